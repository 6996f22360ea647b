mod access;
mod grades;
mod rules;

const LESSON: &str = "03-one-way";
