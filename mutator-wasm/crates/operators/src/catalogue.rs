//! Finds an operator among all of them.

use crate::operator::{Operator, OperatorInfo};
use crate::operators::ALL;
use std::sync::LazyLock;

/// Every operator, in the order of the reference.
pub fn catalogue() -> &'static [OperatorInfo] {
    static INFOS: LazyLock<Vec<OperatorInfo>> =
        LazyLock::new(|| ALL.iter().map(|operator| operator.info).collect());
    &INFOS
}

pub(crate) fn find(code: &str) -> Option<&'static Operator> {
    ALL.iter().copied().find(|operator| operator.info.code.eq_ignore_ascii_case(code.trim()))
}

/// When two operators give the same mutant, the less general one gets the credit.
pub(crate) fn generality(code: &str) -> usize {
    const GENERAL: [&str; 11] =
        ["MRR", "MVR", "VER", "AOI", "COI", "LOI", "EVR", "CBE", "SDL", "VDL", "ODL"];
    GENERAL.iter().position(|&general| general == code).map_or(0, |position| position + 1)
}
