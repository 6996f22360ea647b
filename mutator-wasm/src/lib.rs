//! The engine as the page's Web Worker calls it: text in, plain data out.

mod bindings;

use mutator_execution::{Answer as Outcome, Fields, Options, Runner};
use mutator_messages::{Answer, Kill, Listing, Operator, Question, Signature, Slot};
use mutator_model::{FileReport, ListOptions};
use mutator_operators::{ListError, OperatorInfo};
use mutator_syntax::Program;
use mutator_syntax::ast::MemberId;
use mutator_types::Resolution;

/// Every mutant of a program, with what the page shows beside them.
pub fn list(source: &str) -> Result<Listing, ListError> {
    let engine = Engine::new(source);
    let (file, runner) = (engine.list()?, engine.runner());
    let signature = |name: &str| {
        let (inputs, results) = runner.answer_form(engine.member(name)?)?;
        Some(Signature { member: name.to_owned(), inputs: slots(inputs), results: slots(results) })
    };
    let signatures = file.members.iter().filter_map(|member| signature(&member.name)).collect();
    let operators = mutator_operators::catalogue().iter().map(describe).collect();
    Ok(Listing { file, signatures, operators })
}

/// Runs each mutant in turn, and reports at once whether that killed it.
pub fn kills(source: &str, mut report: impl FnMut(Option<Kill>)) -> Result<(), ListError> {
    let engine = Engine::new(source);
    let runner = engine.runner();
    for mutant in engine.list()?.mutants {
        report(runner.try_kill(&mutant.edits).map(|killed_by| Kill { id: mutant.id, killed_by }));
    }
    Ok(())
}

pub fn try_answer(source: &str, question: &Question) -> Answer {
    let engine = Engine::new(source);
    let Some(member) = engine.member(&question.member) else {
        return Answer::Unknown { reason: format!("there is no member `{}`", question.member) };
    };
    match engine.runner().try_answer(member, &question.inputs, &question.results) {
        Outcome::Accepted => Answer::Accepted,
        Outcome::Rejected { line, clause } => Answer::Rejected { line, clause },
        Outcome::PreconditionFalse { line, clause } => Answer::PreconditionFalse { line, clause },
        Outcome::Unknown { reason } => Answer::Unknown { reason },
        Outcome::BadValue { name, message } => {
            Answer::BadValue { reason: format!("for `{name}`, {message}") }
        }
    }
}

struct Engine {
    program: Program,
    resolution: Resolution,
}

impl Engine {
    fn new(source: &str) -> Self {
        let program = mutator_syntax::parse(source);
        Self { resolution: mutator_types::resolve(&program), program }
    }

    fn list(&self) -> Result<FileReport, ListError> {
        mutator_operators::list(&self.program, &self.resolution, &ListOptions::default())
    }

    /// A browser's call stack is much smaller than a native one, and overflowing it loses the
    /// worker, so runs give up sooner here.
    fn runner(&self) -> Runner<'_> {
        Runner::new(&self.program, &self.resolution, Options { depth: 400, ..Options::default() })
    }

    fn member(&self, name: &str) -> Option<MemberId> {
        self.program.member_ids().find(|&id| self.program.member(id).qualified_name == name)
    }
}

fn slots(fields: Fields) -> Vec<Slot> {
    fields.into_iter().map(|(name, ty)| Slot { name, ty }).collect()
}

fn describe(info: &OperatorInfo) -> Operator {
    Operator { code: info.code.into(), name: info.name.into(), lesson: info.lesson.into() }
}
