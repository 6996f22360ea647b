//! A class in the page: joining, a student's exercises, and the teacher's views.
//!
//! These screens stand in for the playground. An exercise itself opens in the playground, as a
//! document with a [`Seat`].

mod attempts;
mod exercise_form;
mod grid;
mod home;
mod membership;
mod projector;
mod requests;
mod rules_form;
mod screens;
mod seat;
mod student;
mod teacher;
mod widgets;
mod words;

pub use membership::opened_exercises;
pub use screens::{Props as ScreensProps, Screens};
pub use seat::{Seat, SeatBanner};
