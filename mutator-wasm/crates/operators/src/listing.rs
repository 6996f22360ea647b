//! From a program to its list of mutants.

use crate::catalogue::{self, Finder, Operator, generality};
use crate::change::{Change, Changes};
use crate::code::Code;
use crate::combine::combine;
use crate::context::Context;
use crate::fingerprint::{Fingerprints, id_text};
use crate::layout::tidy;
use crate::operators::ALL;
use crate::selection::{Standing, is_named};
use mutator_model::{Edit, FileReport, ListOptions, Mutant, Skipped, Span};
use mutator_syntax::Program;
use mutator_syntax::ast::MemberId;
use mutator_types::Resolution;
use std::collections::{BTreeSet, HashSet};

/// The most mutants that one listing may propose.
pub const MAX_MUTANTS: usize = 250_000;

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

/// A change that passed the filters.
#[derive(Clone)]
pub(crate) struct Found {
    pub operator: String,
    pub change: Change,
    pub fingerprint: u64,
}

/// The mutants in text order, with the members that were skipped. The report has no path.
pub fn list(
    program: &Program,
    resolution: &Resolution,
    options: &ListOptions,
) -> Result<FileReport, ListError> {
    let operators = chosen_operators(options)?;
    let members = chosen_members(program, options)?;
    let context = Context::new(program, resolution);
    let (mut codes, mut skipped) = (Vec::new(), Vec::new());
    for id in members {
        let member = program.member(id).qualified_name.clone();
        match context.selection.standing(id) {
            Standing::Mutable => codes.push(Code::new(&context, id)),
            Standing::Skipped(reason) => skipped.push(Skipped { member, reason }),
            Standing::Ghost if options.method.is_some() => {
                skipped
                    .push(Skipped { member, reason: "it is ghost, so it is specification".into() });
            }
            Standing::Ghost | Standing::NoCode => {}
        }
    }
    let fingerprints = Fingerprints::new(program);
    let mut found = Filter::new(&context, options, &fingerprints).run(&operators, &codes)?;
    if options.num_mutations > 1 {
        found = combine(&program.source, &fingerprints, found, options);
    }
    let mutants: Vec<Mutant> = found.into_iter().map(|found| mutant(program, found)).collect();
    Ok(report(program, options, mutants, skipped))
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

fn chosen_members(program: &Program, options: &ListOptions) -> Result<Vec<MemberId>, ListError> {
    let is_inside =
        |&id: &MemberId| options.within.is_none_or(|file| file.covers(program.member(id).span));
    let inside: Vec<MemberId> = program.member_ids().filter(is_inside).collect();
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

struct Filter<'a> {
    context: &'a Context<'a>,
    options: &'a ListOptions,
    fingerprints: &'a Fingerprints<'a>,
    /// The offsets of `#if`, `#else` and the like. No edit may carry one off.
    directives: Vec<usize>,
    seen: HashSet<u64>,
}

impl<'a> Filter<'a> {
    fn new(
        context: &'a Context<'a>,
        options: &'a ListOptions,
        fingerprints: &'a Fingerprints<'a>,
    ) -> Self {
        let source = &context.program.source;
        let starts_line = |&offset: &usize| {
            source[..offset].trim_end_matches([' ', '\t']).ends_with(['\n', '\r'])
        };
        let directives =
            source.match_indices('#').map(|(offset, _)| offset).filter(starts_line).collect();
        Self { context, options, fingerprints, directives, seen: HashSet::new() }
    }

    /// Operators come least general first, so the first to find a mutant keeps it.
    fn run(mut self, operators: &[&Operator], codes: &[Code<'a>]) -> Result<Vec<Found>, ListError> {
        let options = self.options;
        let is_narrowed =
            options.method.is_some() || options.line.is_some() || options.range.is_some();
        let (mut changes, mut found) = (Changes::default(), Vec::new());
        for operator in operators {
            for finder in operator.finders {
                match finder {
                    Finder::Program(find) if !is_narrowed => find(codes, &mut changes),
                    _ => codes.iter().for_each(|code| self.search(finder, code, &mut changes)),
                }
            }
            if changes.is_full() {
                return Err(ListError::TooLarge);
            }
            found.extend(
                changes.take().into_iter().filter_map(|change| self.admit(operator, change)),
            );
        }
        found.sort_by_key(|found| found.change.at);
        Ok(found)
    }

    fn search(&self, finder: &Finder, code: &Code<'a>, changes: &mut Changes) {
        match finder {
            Finder::Expr(find) => {
                for site in code.exprs.iter().filter(|site| !site.frozen) {
                    if !changes.is_full() && self.may_hold_a_choice(site.expr.span) {
                        find(code, site, changes);
                    }
                }
            }
            Finder::Stmt(find) => {
                for site in &code.stmts {
                    if !changes.is_full() {
                        find(code, site, changes);
                    }
                }
            }
            Finder::Member(find) => find(code, changes),
            Finder::Program(_) => {}
        }
    }

    fn may_hold_a_choice(&self, span: Span) -> bool {
        let line = self.options.line.map(|line| self.context.program.lines.span(line));
        let mut limits = self.options.range.or(line).into_iter();
        limits.all(|limit| span.start <= limit.end && limit.start <= span.end)
    }

    fn admit(&mut self, operator: &Operator, mut change: Change) -> Option<Found> {
        let program = self.context.program;
        let is_skipped = self.context.selection.comments.skips_line(program.line(change.at));
        if is_skipped
            || !self.is_chosen(change.construct)
            || change.edits.iter().any(|it| self.moves_a_directive(it))
        {
            return None;
        }
        change.edits = tidy(&program.source, change.edits)?;
        let fingerprint = self.fingerprints.of_edits(&change.edits)?;
        let operator = operator.info.code.to_owned();
        self.seen.insert(fingerprint).then_some(Found { operator, change, fingerprint })
    }

    /// As in MutDafny, a range overrides a line.
    fn is_chosen(&self, construct: Span) -> bool {
        let program = self.context.program;
        match (self.options.range, self.options.line) {
            (Some(range), _) => {
                let last =
                    program.tokens_in(construct).last().map_or(construct.start, |it| it.span.start);
                range.start <= construct.start && last <= range.end
            }
            (None, Some(line)) => {
                program.line(construct.start) == line && program.line(construct.end) == line
            }
            (None, None) => true,
        }
    }

    fn moves_a_directive(&self, edit: &Edit) -> bool {
        let next = self.directives.partition_point(|&offset| offset < edit.start);
        self.directives.get(next).is_some_and(|&offset| offset < edit.end)
    }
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
    options: &ListOptions,
    mutants: Vec<Mutant>,
    skipped: Vec<Skipped>,
) -> FileReport {
    let edits = mutants.iter().flat_map(|mutant| &mutant.edits);
    let touched: BTreeSet<MemberId> =
        edits.filter_map(|edit| program.member_edited(edit)).collect();
    let is_inside =
        |line: usize| options.within.is_none_or(|file| file.overlaps(program.lines.span(line)));
    FileReport {
        skipped,
        mutants,
        members: touched.into_iter().map(|id| program.member_report(id)).collect(),
        diagnostics: program.diagnostics.clone(),
        unproved: program.unproved().into_iter().filter(|it| is_inside(it.line)).collect(),
        ..FileReport::default()
    }
}
