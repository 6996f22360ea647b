//! Checks a mutant that came from outside, such as from a browser.

use crate::catalogue;
use crate::change::{Change, Found};
use crate::fingerprint::Fingerprints;
use crate::layout::{quote, quote_text};
use crate::listing::mutant;
use crate::selection::{Selection, Standing};
use mutator_model::{Edit, Mutant, Span, apply_edits};
use mutator_syntax::Program;
use mutator_syntax::ast::{Body, ExprKind, Member, MemberId, MemberKind, StmtKind};
use mutator_syntax::visit::{Node, member_nodes};
use mutator_types::{MutatedMember, Resolution, Tables};
use std::collections::HashMap;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RefusedEdits {
    #[error("`{0}` is not an operator")]
    UnknownOperator(String),
    #[error("the edits do not leave a readable program: {0}")]
    Unreadable(String),
    #[error("the edits change no token")]
    NoChange,
    #[error("`{member}` is not mutated: {reason}")]
    NotMutable { member: String, reason: String },
    #[error("the edits change the heading or the specification of `{member}`")]
    ChangesSpecification { member: String },
}

/// Checks one mutant. For many of one program, [`EditChecker`] is faster.
pub fn check_edits(
    program: &Program,
    resolution: &Resolution,
    operator: &str,
    edits: &[Edit],
) -> Result<Mutant, RefusedEdits> {
    EditChecker::new(program, resolution).check(operator, edits)
}

pub struct EditChecker<'a> {
    program: &'a Program,
    resolution: &'a Resolution,
    selection: Selection<'a>,
    fingerprints: Fingerprints<'a>,
}

impl<'a> EditChecker<'a> {
    pub fn new(program: &'a Program, resolution: &'a Resolution) -> Self {
        let (selection, fingerprints) =
            (Selection::new(program, resolution), Fingerprints::new(program));
        Self { program, resolution, selection, fingerprints }
    }

    /// The mutant, if the edits change nothing but code that may be mutated. It has the id that a
    /// listing gives it, and a line and a description that are worked out from the edits alone.
    pub fn check(&self, operator: &str, edits: &[Edit]) -> Result<Mutant, RefusedEdits> {
        let program = self.program;
        let code = |code: &str| {
            catalogue::find(code)
                .map(|it| it.info.code)
                .ok_or_else(|| RefusedEdits::UnknownOperator(code.chars().take(20).collect()))
        };
        let operator = operator.split('+').map(code).collect::<Result<Vec<_>, _>>()?.join("+");
        let mut edits = edits.to_vec();
        edits.sort_by_key(|edit| (edit.start, edit.end));
        let mut texts = Vec::new();
        let members = self.resolution.mutated(program, &edits).map_err(RefusedEdits::Unreadable)?;
        for &MutatedMember { id, member: ref mutated, .. } in members.iter() {
            let own: Vec<Edit> =
                edits.iter().filter(|it| program.member_edited(it) == Some(id)).cloned().collect();
            self.check_member(id, mutated, &own)?;
            let text =
                apply_edits(program.text(program.member(id).span), &program.edits_in(id, &own));
            texts.push((id, text.map_err(|error| RefusedEdits::Unreadable(error.to_string()))?));
        }
        let fingerprint = self.fingerprints.of_texts(&texts).ok_or(RefusedEdits::NoChange)?;
        let first = edits.iter().find(|edit| !is_parenthesis(edit)).unwrap_or(&edits[0]).span();
        let at = program.tokens_in(first).first().map_or(first.start, |token| token.span.start);
        let description = describe(program, &edits);
        Ok(mutant(
            program,
            Found { operator, fingerprint, change: Change::new(first, edits, description).at(at) },
        ))
    }

    fn check_member(
        &self,
        id: MemberId,
        mutated: &Member,
        edits: &[Edit],
    ) -> Result<(), RefusedEdits> {
        let original = self.program.member(id);
        let member = original.qualified_name.clone();
        let reason = match self.selection.standing(id) {
            Standing::Mutable if self.keeps_specification(id, mutated, edits) => return Ok(()),
            Standing::Mutable => return Err(RefusedEdits::ChangesSpecification { member }),
            Standing::Skipped(reason) => reason,
            Standing::Ghost => "it is ghost".into(),
            Standing::NoCode => "it has no code".into(),
        };
        Err(RefusedEdits::NotMutable { member, reason })
    }

    fn keeps_specification(&self, id: MemberId, mutated: &Member, edits: &[Edit]) -> bool {
        let (program, original) = (self.program, self.program.member(id));
        if !edits.iter().all(|edit| is_in_body(original, edit))
            || has_second_body(original) != has_second_body(mutated)
        {
            return false;
        }
        // Parsed again on its own, so that its spans point at its own text.
        let Ok(text) = apply_edits(program.text(original.span), &program.edits_in(id, edits))
        else {
            return false;
        };
        let alone = mutator_syntax::parse(&if original.owner.is_some() {
            format!("class C {{ {text}\n}}")
        } else {
            text
        });
        let [reparsed] = &alone.members[..] else { return false };
        let before = specification(program, original, self.resolution.member(id));
        let after =
            specification(&alone, reparsed, &self.resolution.resolve_member(program, id, reparsed));
        let may_go = |item: &Item| {
            item.holder.is_none_or(|holder| edits.iter().any(|edit| self.removes(edit, holder)))
        };
        let mut missing: HashMap<&str, usize> = HashMap::new();
        for item in &before {
            *missing.entry(&item.text).or_default() += usize::from(!may_go(item));
        }
        for item in &after {
            let Some(count) = missing.get_mut(item.text.as_str()) else { return false };
            *count = count.saturating_sub(1);
        }
        missing.values().all(|&count| count == 0)
    }

    /// Whether an edit takes a whole block or loop away, and puts at most other code of the
    /// program in its place.
    fn removes(&self, edit: &Edit, holder: Span) -> bool {
        let new = edit.text.trim().trim_start_matches('{').trim_end_matches('}').trim();
        edit.span().covers(holder) && self.program.file_at(edit.start).text.contains(new)
    }
}

fn is_in_body(member: &Member, edit: &Edit) -> bool {
    let Some(body) = member.body.as_ref().map(Body::span) else { return false };
    match member.kind {
        MemberKind::Const if edit.text.trim().is_empty() => body.covers(edit.span()),
        MemberKind::Const => body.start + ":=".len() <= edit.start && edit.end <= body.end,
        _ => body.start < edit.start && edit.end < body.end,
    }
}

fn has_second_body(member: &Member) -> bool {
    matches!(member.body, Some(Body::Expr { by_method: Some(_), .. }))
}

fn describe(program: &Program, edits: &[Edit]) -> String {
    let one = |edit: &Edit| match (program.tokens_in(edit.span()).is_empty(), edit.text.trim()) {
        (true, new) => format!("{} is inserted", quote_text(new)),
        (false, "") => format!("{} is deleted", quote(program, edit.span())),
        (false, new) => format!("{} becomes {}", quote(program, edit.span()), quote_text(new)),
    };
    let telling: Vec<&Edit> = edits.iter().filter(|edit| !is_parenthesis(edit)).collect();
    match telling[..] {
        [] => "parentheses change".into(),
        [only] => one(only),
        [first, ..] => format!("{}, and {} more", one(first), telling.len() - 1),
    }
}

fn is_parenthesis(edit: &Edit) -> bool {
    edit.span().is_empty() && edit.text.chars().all(|c| matches!(c, '(' | ')' | ' '))
}

/// A clause, an assertion, a ghost statement, or a word that asks Dafny for trust.
struct Item {
    text: String,
    /// The block or loop that it may disappear with. Without one, it may simply disappear.
    holder: Option<Span>,
}

fn specification(program: &Program, member: &Member, tables: &Tables) -> Vec<Item> {
    let mut gatherer = Gatherer { program, tables, items: Vec::new() };
    gatherer.gather(&member_nodes(member), Some(member.span));
    for pair in program.tokens_in(member.span).windows(2) {
        match program.text(pair[0].span) {
            "{:" | "@" => gatherer.add(pair[0].span.to(pair[1].span), None),
            "assume" => gatherer.add(pair[0].span, None),
            _ => {}
        }
    }
    gatherer.items
}

struct Gatherer<'a> {
    program: &'a Program,
    tables: &'a Tables,
    items: Vec<Item>,
}

impl Gatherer<'_> {
    fn add(&mut self, span: Span, holder: Option<Span>) {
        self.items
            .push(Item { text: self.program.words(span).collect::<Vec<_>>().join(" "), holder });
    }

    fn gather(&mut self, nodes: &[Node<'_>], parent: Option<Span>) {
        let program = self.program;
        let in_one_block = |a: &Node, b: &Node| {
            program.tokens_in(Span::new(a.span().end, b.span().start)).is_empty()
        };
        for block in nodes.chunk_by(in_one_block) {
            let mut holder = block[0].span().to(block[block.len() - 1].span());
            if block.iter().all(|&node| self.is_specification(node)) {
                // With no code beside them, only removing the block itself counts.
                holder.start = program
                    .tokens_in(Span::new(0, holder.start))
                    .last()
                    .map_or(0, |it| it.span.start);
            }
            for &node in block {
                match node {
                    Node::Clause(clause) => self.add(clause.span, parent),
                    Node::Stmt(stmt) if self.is_specification(node) => {
                        self.add(stmt.span, Some(holder))
                    }
                    Node::Stmt(stmt) => self.gather(&node.children(), Some(stmt.span)),
                    Node::Expr(expr) => {
                        if let ExprKind::WithProof { step_span, .. } = expr.kind {
                            self.add(step_span, None);
                        }
                        self.gather(&node.children(), None);
                    }
                }
            }
        }
    }

    fn is_specification(&self, node: Node<'_>) -> bool {
        matches!(node, Node::Stmt(stmt) if self.tables.is_ghost_stmt(stmt)
            || matches!(stmt.kind, StmtKind::Expect { .. } | StmtKind::Opaque { .. }))
    }
}
