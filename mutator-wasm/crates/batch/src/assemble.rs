//! Writes plans into one file.

use crate::layout::has_proof;
use crate::outline::PieceKind;
use crate::writer::Writer;
use crate::{ANONYMOUS, Isolation, Layout, Members, Obligation, Omission, Plan, ProbeMember};
use mutator_model::{Edit, Span, apply_edits};
use mutator_syntax::ast::{Body, Member, MemberId};
use mutator_syntax::{Token, tokenize};
use mutator_types::{Item, Items};
use std::collections::{HashMap, HashSet};

pub struct Batch {
    writer: Writer,
    targets: Vec<BatchTarget>,
}

/// A member of the batch that Dafny is asked to verify.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BatchTarget {
    /// Qualified, as Dafny will call it.
    pub name: String,
    pub span: Span,
    /// The index of its plan.
    pub plan: usize,
    /// The member of the program that it is, copies, or stands beside.
    pub member: MemberId,
}

impl Batch {
    pub fn text(&self) -> &str {
        &self.writer.text
    }

    pub fn targets(&self) -> &[BatchTarget] {
        &self.targets
    }

    /// For a byte of the text: the plan that alone put it there, and its position in the source.
    pub fn locate(&self, offset: usize) -> (Option<usize>, usize) {
        self.writer.locate(offset)
    }
}

/// How to write one member.
#[derive(Clone, Copy, Default)]
struct Treatment<'a> {
    /// The plan whose edits and names it takes.
    owner: Option<(usize, &'a Plan)>,
    /// The plan that wants it verified.
    checked_for: Option<usize>,
}

struct Assembly<'a> {
    layout: &'a Layout<'a>,
    batch: Batch,
    /// The wrapper module being written, with its dot.
    prefix: String,
}

impl Layout<'_> {
    /// # Panics
    /// If a plan that needs a file of its own is not the only one.
    pub fn assemble(&self, plans: &[&Plan]) -> Batch {
        let batch = Batch { writer: Writer::default(), targets: Vec::new() };
        let mut assembly = Assembly { layout: self, batch, prefix: String::new() };
        let numbered = || plans.iter().copied().enumerate();
        if let [plan] = plans
            && plan.isolation >= Isolation::Alone
        {
            assembly.in_place(0, plan);
            return assembly.batch;
        }
        assert!(plans.iter().all(|plan| plan.isolation < Isolation::Alone));
        assembly.shared(
            &numbered().filter(|(_, plan)| plan.isolation == Isolation::Copies).collect::<Vec<_>>(),
        );
        for (index, plan) in numbered().filter(|(_, plan)| plan.isolation == Isolation::Module) {
            assembly.wrapped(index, plan);
        }
        assembly.batch
    }
}

impl Assembly<'_> {
    /// Writes the modules, imports and types of a slice, and lets `member` write each member.
    fn program(
        &mut self,
        slice: &Items,
        owner: Option<usize>,
        mut member: impl FnMut(&mut Self, MemberId),
    ) {
        let layout = self.layout;
        let present = layout.present_modules(slice);
        for piece in &layout.pieces {
            let is_kept = match piece.kind {
                PieceKind::Part(Item::Member(id)) => {
                    member(self, id);
                    continue;
                }
                PieceKind::Part(Item::Module(id)) => present.contains(&id),
                PieceKind::Part(item) => slice.contains(&item),
                PieceKind::Import { importer, imported } => {
                    present.contains(&importer) && imported.is_none_or(|it| present.contains(&it))
                }
            };
            if is_kept {
                let text = (layout.text(piece.span), piece.span.start);
                self.batch.writer.splice(text, Vec::new(), |_| Vec::new(), owner);
                self.end_line(piece.span.end, owner);
            }
        }
    }

    fn shared(&mut self, plans: &[(usize, &Plan)]) {
        let mut kept = Items::new();
        let mut originals = HashMap::new();
        let mut guests: HashMap<MemberId, Vec<(usize, &Plan)>> = HashMap::new();
        for &(index, plan) in plans {
            kept.extend(&plan.slice);
            let hosts = match &plan.obligation {
                Obligation::Original(id) => {
                    originals.extend(plan.checked.contains(id).then_some((*id, index)));
                    continue;
                }
                Obligation::Probe { beside, .. } => &Members::from([*beside]),
                _ => &plan.copied,
            };
            hosts.iter().for_each(|&host| guests.entry(host).or_default().push((index, plan)));
        }
        self.program(&kept, None, |this, id| {
            if kept.contains(&Item::Member(id)) {
                this.member(
                    id,
                    Treatment { owner: None, checked_for: originals.get(&id).copied() },
                );
            }
            for &(index, plan) in guests.get(&id).into_iter().flatten() {
                match &plan.obligation {
                    Obligation::Probe { members, .. } => this.probe(id, index, members),
                    _ => this.member(id, Treatment::in_plan(id, index, plan)),
                }
            }
        });
    }

    fn in_place(&mut self, index: usize, plan: &Plan) {
        self.program(&plan.slice, Some(index), |this, id| {
            if plan.slice.contains(&Item::Member(id)) {
                this.member(id, Treatment::in_plan(id, index, plan));
            }
        });
    }

    fn wrapped(&mut self, index: usize, plan: &Plan) {
        let name = format!("Mutant{}{index}", self.layout.tag);
        self.batch.writer.invent(&format!("\nmodule {name} {{\n"), 0, Some(index));
        self.prefix = format!("{name}.");
        self.in_place(index, plan);
        self.batch.writer.invent("\n}\n", 0, Some(index));
    }

    fn end_line(&mut self, origin: usize, owner: Option<usize>) {
        self.batch.writer.invent("\n", origin, owner);
    }

    fn member(&mut self, id: MemberId, treatment: Treatment<'_>) {
        let Layout { program, settings, tag, .. } = self.layout;
        let member = program.member(id);
        let edits = match (settings.omitted.get(&id), treatment.owner) {
            (Some(Omission::Whole), _) => return,
            (Some(Omission::Body), _) => without_body(member),
            (None, Some((_, plan))) => program.edits_in(id, plan.edits()),
            (None, None) => Vec::new(),
        };
        let owner = treatment.owner.map(|(index, _)| index);
        let suffix = owner.map_or_else(String::new, |index| format!("{tag}{index}"));
        let copied = treatment.owner.into_iter().flat_map(|(_, plan)| &plan.copied);
        let renamed: HashSet<&str> =
            copied.map(|&id| program.member(id).name.text.as_str()).collect();
        let mut before_name = treatment.attribute(member);
        let mut name = member.name.text.clone();
        if renamed.contains(name.as_str()) {
            name = format!("{}{suffix}", if name == ANONYMOUS { "New" } else { &name });
            before_name += if member.name.text == ANONYMOUS { &name } else { "" };
        }
        let dress = |edited: &str| {
            let tokens = tokenize(edited);
            let mut edits = renames(edited, &tokens, &renamed, &suffix);
            edits.extend(only_attributes(edited, &tokens));
            edits.push(Edit::insert(member.name.span.start - member.span.start, before_name));
            edits
        };
        let text = (self.layout.text(member.span), member.span.start);
        let span = self.batch.writer.splice(text, edits, dress, owner);
        self.end_line(member.span.end, owner);
        if let Some(plan) = treatment.checked_for {
            self.add_target(id, &name, span, plan);
        }
    }

    fn probe(&mut self, beside: MemberId, plan: usize, members: &[ProbeMember]) {
        let suffix = format!("{}{plan}", self.layout.tag);
        let names = members.iter().map(|member| member.name.as_str()).collect();
        let origin = self.layout.program.member(beside).span.start;
        for ProbeMember { name, text, is_target } in members {
            let text = apply_edits(text, &renames(text, &tokenize(text), &names, &suffix));
            let span = self.batch.writer.invent(
                &text.expect("renames are whole tokens"),
                origin,
                Some(plan),
            );
            self.end_line(origin, Some(plan));
            if *is_target {
                self.add_target(beside, &format!("{name}{suffix}"), span, plan);
            }
        }
    }

    fn add_target(&mut self, id: MemberId, name: &str, span: Span, plan: usize) {
        let member = self.layout.program.member(id);
        let path = &member.qualified_name[..member.qualified_name.len() - member.name.text.len()];
        let name = format!("{}{path}{name}", self.prefix);
        self.batch.targets.push(BatchTarget { name, span, plan, member: id });
    }
}

impl<'a> Treatment<'a> {
    fn in_plan(id: MemberId, index: usize, plan: &'a Plan) -> Self {
        Self {
            owner: Some((index, plan)),
            checked_for: plan.checked.contains(&id).then_some(index),
        }
    }

    fn attribute(self, member: &Member) -> String {
        match self.owner.map(|(_, plan)| &plan.obligation) {
            _ if !has_proof(member) => String::new(),
            _ if self.checked_for.is_none() => " {:verify false} ".into(),
            Some(Obligation::Variant { time_limit_seconds: Some(limit), .. }) => {
                format!(" {{:timeLimit {limit}}} ")
            }
            _ if member.name.text == ANONYMOUS => " ".into(),
            _ => String::new(),
        }
    }
}

fn without_body(member: &Member) -> Vec<Edit> {
    let body = member.body.as_ref().map(Body::span);
    let rest = body.map(|body| Edit::delete(body.to(member.span)).relative_to(member.span.start));
    rest.into_iter().collect()
}

fn renames(text: &str, tokens: &[Token], names: &HashSet<&str>, suffix: &str) -> Vec<Edit> {
    let is_renamed = |&(at, token): &(usize, &Token)| {
        let word = token.text(text);
        let names_attribute = at > 0 && tokens[at - 1].text(text) == "{:";
        !names_attribute
            && names.contains(
                word.strip_prefix("reveal_").filter(|_| !names.contains(word)).unwrap_or(word),
            )
    };
    tokens
        .iter()
        .enumerate()
        .filter(is_renamed)
        .map(|(_, token)| Edit::insert(token.span.end, suffix))
        .collect()
}

/// One `{:only}` would make Dafny skip every other member without a word.
fn only_attributes(text: &str, tokens: &[Token]) -> impl Iterator<Item = Edit> {
    let word = |at: usize| tokens.get(at).map_or("", |token| token.text(text));
    (0..tokens.len()).filter_map(move |at| {
        let last = match [0, 1, 2, 3].map(|ahead| word(at + ahead)) {
            ["{:", "only", "}", _] => 2,
            ["{:", "only", _, "}"] | ["@", "VerifyOnly", "(", ")"] => 3,
            ["@", "VerifyOnly", ..] => 1,
            _ => return None,
        };
        Some(Edit::replace(tokens[at].span.to(tokens[at + last].span), " "))
    })
}
