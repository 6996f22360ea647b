mod declarations;
mod errors;
mod expressions;
mod mutants;
mod rare;

/// One of everything, in Dafny 4.
const TOUR: &str = include_str!("tour.dfy");
