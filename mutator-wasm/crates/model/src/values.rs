//! Concrete inputs and results, as reports show them.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// Names with their values as Dafny expressions, in declaration order.
pub type Values = IndexMap<String, String>;

/// An input on which the original and a mutant differ, while the contract accepts both.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Witness {
    pub inputs: Values,
    pub original: Values,
    pub mutant: Values,
}

/// What a specification means on one input: some results that it accepts, and some that it rejects.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Example {
    pub inputs: Values,
    pub accepts: Vec<Values>,
    pub rejects: Vec<Values>,
}
