//! The engine as the page's Web Worker calls it: text in, plain data out.

mod bindings;

use mutator_analysis::{Analysis, Job};
use mutator_execution::{Answer as Outcome, Fields, Options, Runner};
use mutator_messages::{Acceptance, Listing, Operator, Question, Signature, Slot};
use mutator_model::{Event, FileReport, ListOptions};
use mutator_operators::{ListError, OperatorInfo};
use mutator_presentation::Rules;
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
    Ok(Listing { file, fix: None, signatures, operators, rules: Rules::all() })
}

/// Reports the findings, and then the kills, that the interpreter alone can show.
pub fn preview(source: &str, report: impl FnMut(Event)) -> Result<(), ListError> {
    let analysis = Analysis::new(source);
    let listing = analysis.list(&ListOptions::default())?;
    Job::new(analysis, listing).preview().run_without_verifier(report);
    Ok(())
}

pub fn try_answer(source: &str, question: &Question) -> Acceptance {
    let engine = Engine::new(source);
    let Some(member) = engine.member(&question.member) else {
        return Acceptance::Unknown { reason: format!("there is no member `{}`", question.member) };
    };
    match engine.runner().try_answer(member, &question.inputs, &question.results) {
        Outcome::Accepted => Acceptance::Accepted,
        Outcome::Rejected { line, clause } => Acceptance::Rejected { line, clause },
        Outcome::PreconditionFalse { line, clause } => {
            Acceptance::PreconditionFalse { line, clause }
        }
        Outcome::Unknown { reason } => Acceptance::Unknown { reason },
        Outcome::BadValue { name, message } => {
            Acceptance::BadValue { reason: format!("for `{name}`, {message}") }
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
