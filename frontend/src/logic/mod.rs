//! What the page works out, with no browser in sight.

pub mod annotations;
pub mod changes;
pub mod clauses;
pub mod diff;
pub mod preview;
pub mod prose;
pub mod route;
pub mod rows;
pub mod run;
pub mod screen;
pub mod text;
pub mod words;

#[cfg(test)]
mod testing;
