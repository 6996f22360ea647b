//! The server over real HTTP. A scripted verifier holds runs still where timing matters.

mod classroom;
mod client;
mod harness;

mod classes;
mod fairness;
mod first_release;
mod guards;
mod limits;
mod operations;
mod real_dafny;
mod runs;
mod shares;
mod submissions;
