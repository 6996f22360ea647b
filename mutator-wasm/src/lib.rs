//! The engine as the page's Web Worker calls it: text in, plain data out.

mod bindings;

use mutator_analysis::{Analysis, Job, ListError, OperatorInfo};
use mutator_messages::{Listing, Operator, Question};
use mutator_model::editing::Acceptance;
use mutator_model::{Event, ListOptions};
use mutator_presentation::Rules;

/// Every mutant of a program, with what the page shows beside them.
pub fn list(source: &str) -> Result<Listing, ListError> {
    let analysis = Analysis::new(source);
    let mut file = analysis.list(&ListOptions::default())?;
    file.members = analysis.outline();
    file.diagnostics.extend(match analysis.dafny_3_errors() {
        errors if errors.is_empty() => analysis.likely_type_errors(),
        errors => errors,
    });
    Ok(Listing {
        file,
        fix: analysis.quick_fix(),
        signatures: analysis.signatures(),
        operators: mutator_analysis::operators().iter().map(describe).collect(),
        rules: Rules::all(),
    })
}

/// Reports the findings, and then the kills, that the interpreter alone can show.
pub fn preview(source: &str, report: impl FnMut(Event)) -> Result<(), ListError> {
    let analysis = Analysis::new(source);
    let listing = analysis.list(&ListOptions::default())?;
    Job::new(analysis, listing).preview().run_without_verifier(report);
    Ok(())
}

pub fn try_answer(source: &str, question: &Question) -> Acceptance {
    Analysis::new(source).try_answer(&question.member, &question.inputs, &question.results)
}

fn describe(info: &OperatorInfo) -> Operator {
    Operator { code: info.code.into(), name: info.name.into(), lesson: info.lesson.into() }
}
