//! Runs the operators over a file's code, and keeps each change that the options ask for once.

use crate::change::{Change, Changes, Found};
use crate::code::Code;
use crate::context::Context;
use crate::fingerprint::Fingerprints;
use crate::layout::tidy;
use crate::operator::{Finder, Operator};
use mutator_model::{Edit, FileId, ListOptions, Span};
use std::collections::HashSet;

pub(crate) struct Filter<'a> {
    context: &'a Context<'a>,
    file: FileId,
    options: &'a ListOptions,
    fingerprints: &'a Fingerprints<'a>,
    /// The offsets of `#if`, `#else` and the like. No edit may carry one off.
    directives: Vec<usize>,
    seen: HashSet<u64>,
}

impl<'a> Filter<'a> {
    pub fn new(
        context: &'a Context<'a>,
        file: FileId,
        options: &'a ListOptions,
        fingerprints: &'a Fingerprints<'a>,
    ) -> Self {
        let source = &context.program.file(file).text;
        let starts_line = |&offset: &usize| {
            source[..offset].trim_end_matches([' ', '\t']).ends_with(['\n', '\r'])
        };
        let directives = source.match_indices('#').map(|(offset, _)| offset).filter(starts_line);
        let directives = directives.map(|offset| file.position(offset)).collect();
        Self { context, file, options, fingerprints, directives, seen: HashSet::new() }
    }

    /// Operators come least general first, so the first to find a mutant keeps it.
    /// `None` if there are too many.
    pub fn run(mut self, operators: &[&Operator], codes: &[Code<'a>]) -> Option<Vec<Found>> {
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
                return None;
            }
            found.extend(
                changes.take().into_iter().filter_map(|change| self.admit(operator, change)),
            );
        }
        found.sort_by_key(|found| found.change.at);
        Some(found)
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
        let lines = &self.context.program.file(self.file).lines;
        let line = self.options.line.map(|line| self.file.span(lines.span(line)));
        let mut limits = self.options.range.or(line).into_iter();
        limits.all(|limit| span.start <= limit.end && limit.start <= span.end)
    }

    fn admit(&mut self, operator: &Operator, mut change: Change) -> Option<Found> {
        let program = self.context.program;
        let is_skipped = self.context.selection.comments.skips(program, change.at);
        if is_skipped
            || !self.is_chosen(change.construct)
            || change.edits.iter().any(|it| self.moves_a_directive(it))
        {
            return None;
        }
        change.edits = tidy(program, change.edits)?;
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
