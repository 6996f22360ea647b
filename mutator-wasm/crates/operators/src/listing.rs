//! From a program to its list of mutants.

use crate::catalogue::{self, generality};
use crate::change::{Change, Found, MAX_MUTANTS};
use crate::code::Code;
use crate::combine::combine;
use crate::context::Context;
use crate::filter::Filter;
use crate::fingerprint::{Fingerprints, id_text};
use crate::operator::Operator;
use crate::operators::ALL;
use crate::selection::{Standing, is_named};
use mutator_model::{FileId, FileReport, ListOptions, Mutant, Skipped, Span};
use mutator_syntax::Program;
use mutator_syntax::ast::MemberId;
use mutator_types::Resolution;
use std::collections::BTreeSet;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ListError {
    #[error("`{code}` is not an operator; choose from {}", codes())]
    UnknownOperator { code: String },
    #[error("no method or function is named `{name}`{}", choices(.known))]
    NoSuchMember { name: String, known: Vec<String> },
    #[error("a mutant needs at least one mutation, so the number of mutations must be 1 or more")]
    NoMutations,
    #[error(
        "the program has more than {MAX_MUTANTS} mutants, or very long ones; \
         list one method or a few operators at a time"
    )]
    TooLarge,
}

fn codes() -> String {
    ALL.iter().map(|operator| operator.info.code).collect::<Vec<_>>().join(", ")
}

fn choices(known: &[String]) -> String {
    const SHOWN: usize = 10;
    match known.len() {
        0 => String::new(),
        1..=SHOWN => format!("; choose from {}", known.join(", ")),
        count => format!("; choose from {} and {} more", known[..SHOWN].join(", "), count - SHOWN),
    }
}

/// The mutants of a program's first file. For several files, use a [`Lister`].
pub fn list(
    program: &Program,
    resolution: &Resolution,
    options: &ListOptions,
) -> Result<FileReport, ListError> {
    Lister::new(program, resolution).list(FileId::FIRST, options)
}

/// What is worked out once for all the files of a program.
pub struct Lister<'a> {
    context: Context<'a>,
    fingerprints: Fingerprints<'a>,
}

impl<'a> Lister<'a> {
    pub fn new(program: &'a Program, resolution: &'a Resolution) -> Self {
        Self {
            context: Context::new(program, resolution),
            fingerprints: Fingerprints::new(program),
        }
    }

    /// One file's mutants in text order, with the members that were skipped. The options count
    /// lines and offsets in the file as it was saved. The report has positions, and no path.
    pub fn list(&self, file: FileId, options: &ListOptions) -> Result<FileReport, ListError> {
        let Self { context, fingerprints } = self;
        let program = context.program;
        let position = |saved| file.position(program.file(file).upgraded_offset(saved));
        let span = |saved: Span| Span::new(position(saved.start), position(saved.end));
        let (range, within) = (options.range.map(span), options.within.map(span));
        let options = &ListOptions { range, within, ..options.clone() };
        let operators = chosen_operators(options)?;
        let (mut codes, mut skipped) = (Vec::new(), Vec::new());
        for id in chosen_members(program, file, options)? {
            let member = program.member(id).qualified_name.clone();
            match context.selection.standing(id) {
                Standing::Mutable => codes.push(Code::new(context, id)),
                Standing::Skipped(reason) => skipped.push(Skipped { member, reason }),
                Standing::Ghost if options.method.is_some() => {
                    let reason = "it is ghost, so it is specification".into();
                    skipped.push(Skipped { member, reason });
                }
                Standing::Ghost | Standing::NoCode => {}
            }
        }
        let found = Filter::new(context, file, options, fingerprints).run(&operators, &codes);
        let mut found = found.ok_or(ListError::TooLarge)?;
        if options.num_mutations > 1 {
            found = combine(program, fingerprints, found, options);
        }
        let mutants: Vec<Mutant> = found.into_iter().map(|found| mutant(program, found)).collect();
        Ok(report(program, file, options, mutants, skipped))
    }

    /// The mutants of a function that [`Self::list`] leaves alone because it is specification.
    pub fn definition_mutants(&self, id: MemberId) -> Vec<Mutant> {
        let Self { context, fingerprints } = self;
        let member = context.program.member(id);
        let options = ListOptions { method: Some(member.name.text.clone()), ..Default::default() };
        let find = || {
            let operators = chosen_operators(&options).ok()?;
            let filter = Filter::new(context, member.span.file(), &options, fingerprints);
            filter.run(&operators, &[Code::new(context, id)])
        };
        let found = context.selection.is_definition(id).then(find).flatten().unwrap_or_default();
        found.into_iter().map(|found| mutant(context.program, found)).collect()
    }
}

fn chosen_operators(options: &ListOptions) -> Result<Vec<&'static Operator>, ListError> {
    if options.num_mutations == 0 {
        return Err(ListError::NoMutations);
    }
    let named = |code: &String| match catalogue::find(code) {
        Some(operator) => Ok(operator.info.code),
        None => Err(ListError::UnknownOperator { code: code.clone() }),
    };
    let codes: Vec<&str> = options.operators.iter().map(named).collect::<Result<_, _>>()?;
    let mut operators = ALL.to_vec();
    operators.retain(|operator| codes.is_empty() || codes.contains(&operator.info.code));
    operators.sort_by_key(|operator| generality(operator.info.code));
    Ok(operators)
}

fn chosen_members(
    program: &Program,
    file: FileId,
    options: &ListOptions,
) -> Result<Vec<MemberId>, ListError> {
    let is_inside =
        |&id: &MemberId| options.within.is_none_or(|part| part.covers(program.member(id).span));
    let inside: Vec<MemberId> = program.members_in(file).filter(is_inside).collect();
    let Some(name) = &options.method else { return Ok(inside) };
    let (named, others): (Vec<_>, Vec<_>) =
        inside.into_iter().partition(|&id| is_named(program.member(id), name));
    if named.is_empty() {
        let with_code =
            others.iter().map(|&id| program.member(id)).filter(|it| it.body.is_some() && !it.ghost);
        let known = with_code.map(|member| member.qualified_name.clone()).collect();
        return Err(ListError::NoSuchMember { name: name.clone(), known });
    }
    Ok(named)
}

pub(crate) fn mutant(program: &Program, found: Found) -> Mutant {
    let Change { at, edits, description, .. } = found.change;
    let member = edits.first().and_then(|edit| program.member_edited(edit));
    Mutant {
        id: id_text(found.fingerprint),
        operator: found.operator,
        member: member.map_or_else(String::new, |id| program.member(id).qualified_name.clone()),
        line: program.line(at),
        edits,
        description,
        judgement: None,
    }
}

fn report(
    program: &Program,
    file: FileId,
    options: &ListOptions,
    mutants: Vec<Mutant>,
    skipped: Vec<Skipped>,
) -> FileReport {
    let edits = mutants.iter().flat_map(|mutant| &mutant.edits);
    let touched: BTreeSet<MemberId> =
        edits.filter_map(|edit| program.member_edited(edit)).collect();
    let line_span = |line| file.span(program.file(file).lines.span(line));
    let is_inside = |line| options.within.is_none_or(|part| part.overlaps(line_span(line)));
    FileReport {
        skipped,
        mutants,
        members: touched.into_iter().map(|id| program.member_report(id)).collect(),
        diagnostics: program
            .diagnostics
            .iter()
            .filter(|it| it.span.file() == file)
            .cloned()
            .collect(),
        unproved: program
            .unproved_in_file(file)
            .into_iter()
            .filter(|it| is_inside(it.line))
            .collect(),
        ..FileReport::default()
    }
}
