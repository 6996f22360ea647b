//! Classes: what a teacher sets, what a student may see of it, and what their hand-ins add up to.

pub mod exercise;
pub mod export;
pub mod gaps;
pub mod guesses;
pub mod hand_ins;
pub mod names;
pub mod progress;
