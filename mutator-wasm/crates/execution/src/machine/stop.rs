//! The ways in which a run can end early.

use mutator_model::{CheckKind, Span};
use mutator_syntax::ast::MemberId;

pub type Run<T> = Result<T, Stop>;

#[derive(Clone, Debug)]
pub enum Stop {
    /// The third truth value. `unknown && false` is still false.
    Unknown(&'static str),
    /// Out of steps or depth. Nothing recovers from it.
    Limit(&'static str),
    /// Something that Dafny has to prove is false.
    Failed(Box<Failure>),
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub fault: Fault,
    pub span: Span,
    /// Whose proof obligation it is.
    pub member: MemberId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Ensures,
    ByMethod,
    InvariantOnEntry,
    InvariantNotKept,
    Assert,
    Requires,
    NoDecrease,
    NoGuessedDecrease,
    Repeats,
    Modifies,
    Reads,
    Index,
    Key,
    NegativeSize,
    Divisor,
    Null,
    Subset,
    Conversion,
    Unassigned,
    NoCase,
    WrongConstructor,
    NoChoice,
    LoopBounds,
    Conflict,
    Shift,
}

impl Fault {
    pub fn kind(self) -> CheckKind {
        match self {
            Self::Ensures | Self::ByMethod => CheckKind::Ensures,
            Self::InvariantOnEntry | Self::InvariantNotKept => CheckKind::Invariant,
            Self::Assert => CheckKind::Assert,
            Self::Requires => CheckKind::Requires,
            Self::NoDecrease | Self::NoGuessedDecrease | Self::Repeats => CheckKind::Decreases,
            Self::Modifies | Self::Reads => CheckKind::Frame,
            Self::Index | Self::Key => CheckKind::Index,
            Self::Divisor => CheckKind::Divisor,
            Self::Null => CheckKind::Null,
            Self::Subset | Self::Conversion => CheckKind::Subset,
            Self::Unassigned => CheckKind::Unassigned,
            _ => CheckKind::Other,
        }
    }

    /// Whether its span is a clause, whose text is the same in every mutant.
    pub fn is_at_clause(self) -> bool {
        use Fault::{Assert, Ensures, InvariantNotKept, InvariantOnEntry, NoDecrease, Requires};
        matches!(
            self,
            Ensures | InvariantOnEntry | InvariantNotKept | Assert | Requires | NoDecrease
        )
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Ensures => "the postcondition is false",
            Self::ByMethod => "the function and its `by method` body give different results",
            Self::InvariantOnEntry => "the loop invariant is false on entry",
            Self::InvariantNotKept => "the loop invariant is false after an iteration",
            Self::Assert => "the assertion is false",
            Self::Requires => "a call breaks the precondition",
            Self::NoDecrease => "the termination measure does not go down",
            Self::NoGuessedDecrease => {
                "the termination measure that Dafny guesses does not go down"
            }
            Self::Repeats => "it comes back to the same state, so it never ends",
            Self::Modifies => "it changes an object that `modifies` does not allow",
            Self::Reads => "it reads an object that `reads` does not allow",
            Self::Index => "an index is out of range",
            Self::Key => "a key is not in the map",
            Self::NegativeSize => "a length or count is negative, or does not match the elements",
            Self::Divisor => "it divides by zero",
            Self::Null => "it uses `null` as an object",
            Self::Subset => "a value is outside its declared type",
            Self::Conversion => "a value does not fit the type that it is converted to",
            Self::Unassigned => "a variable is used or returned before it is assigned",
            Self::NoCase => "no case applies",
            Self::WrongConstructor => "it uses a field that the value's constructor does not have",
            Self::NoChoice => "no value meets the condition of `:|`",
            Self::LoopBounds => "the bounds of a `for` loop are the wrong way round",
            Self::Conflict => "one place is given two different values",
            Self::Shift => "a shift is negative or wider than the bit-vector",
        }
    }
}

impl Stop {
    /// For values of a shape that well-typed Dafny cannot produce.
    pub const MISMATCH: Self = Self::Unknown("a value of an unexpected type");

    pub fn reason(&self) -> &'static str {
        match self {
            Self::Unknown(reason) | Self::Limit(reason) => reason,
            Self::Failed(failure) => failure.fault.description(),
        }
    }
}

/// For attempts that may come to nothing: only a limit is passed on.
pub fn attempt<T>(result: Run<T>) -> Run<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(limit @ Stop::Limit(_)) => Err(limit),
        Err(_) => Ok(None),
    }
}

/// Turns a failure into unknown, where Dafny may not have to prove the check.
pub fn excused<T>(result: Run<T>, reason: &'static str) -> Run<T> {
    result
        .map_err(|stop| if matches!(stop, Stop::Failed(_)) { Stop::Unknown(reason) } else { stop })
}
