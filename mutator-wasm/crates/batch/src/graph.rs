//! Which members mention which, by bare name.

use mutator_syntax::ast::{Member, MemberId, Span};
use mutator_syntax::{Program, Token, TokenKind};
use std::collections::{BTreeSet, HashMap, HashSet};

pub(crate) type Members = BTreeSet<MemberId>;

pub(crate) const ANONYMOUS: &str = "_ctor";

/// Members that Dafny calls without their name being written: for `:-`, and `{:autocontracts}`.
const IMPLICIT: [&str; 4] = ["IsFailure", "PropagateFailure", "Extract", "Valid"];

pub(crate) struct Graph<'p> {
    /// An unnamed constructor goes by `new ` and the name of its class.
    by_name: HashMap<String, Vec<MemberId>>,
    uses: Vec<Vec<MemberId>>,
    /// Each user, and whether its own users can see the use.
    users: Vec<Vec<(MemberId, bool)>>,
    /// Words outside all members: names of types, constraints, exports, attributes of modules.
    outside: HashSet<&'p str>,
    has_implicit_calls: bool,
}

impl<'p> Graph<'p> {
    pub fn new(program: &'p Program) -> Self {
        let count = program.members.len();
        let mut graph = Self {
            by_name: HashMap::new(),
            uses: vec![Vec::new(); count],
            users: vec![Vec::new(); count],
            outside: gaps(program).flat_map(|gap| program.words(gap)).collect(),
            has_implicit_calls: false,
        };
        graph.has_implicit_calls =
            program.members.iter().any(|it| program.has_automatic_contract(it))
                || program.tokens.iter().any(|token| token.text(&program.source) == ":-");
        for id in program.member_ids() {
            graph.by_name.entry(key(program, program.member(id))).or_default().push(id);
        }
        program.member_ids().for_each(|id| graph.link(program, id));
        graph
    }

    fn link(&mut self, program: &Program, id: MemberId) {
        let member = program.member(id);
        let hidden_from = match member.block() {
            Some(block) if member.is_method_like() => block.span.start,
            _ => member.span.end,
        };
        let part =
            |start, end| self.mentions(&program.source, program.tokens_in(Span::new(start, end)));
        let mut visible = part(member.span.start, member.name.span.start);
        visible.extend(part(member.name.span.end, hidden_from));
        let hidden = part(hidden_from, member.span.end);
        if program.has_automatic_contract(member) {
            visible.extend(self.named("Valid"));
        }
        for &used in visible.union(&hidden) {
            self.uses[id.0].push(used);
            self.users[used.0].push((id, visible.contains(&used)));
        }
    }

    pub fn named(&self, name: &str) -> &[MemberId] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// The members that some tokens may refer to.
    pub fn mentions(&self, text: &str, tokens: &[Token]) -> Members {
        let mut found = Members::new();
        let mut after_new = false;
        for token in tokens {
            let word = token.text(text);
            found.extend(self.named(word));
            found.extend(word.strip_prefix("reveal_").map_or(&[][..], |name| self.named(name)));
            if after_new && token.kind == TokenKind::Word {
                found.extend(self.named(&format!("new {word}")));
            }
            if word == ":-" {
                found.extend(IMPLICIT.iter().flat_map(|name| self.named(name)));
            }
            after_new =
                word == "new" || (after_new && (word == "." || token.kind == TokenKind::Word));
        }
        found
    }

    pub fn mentioned_outside(&self) -> Members {
        self.outside.iter().flat_map(|word| self.named(word)).copied().collect()
    }

    /// Whether something that cannot be copied may refer to this name.
    pub fn is_pinned(&self, name: &str) -> bool {
        self.outside.contains(name) || (self.has_implicit_calls && IMPLICIT.contains(&name))
    }

    pub fn uses(&self, id: MemberId) -> &[MemberId] {
        &self.uses[id.0]
    }

    /// The roots and all that they mention, directly or not.
    pub fn needed_by(&self, roots: impl IntoIterator<Item = MemberId>) -> Members {
        closure(roots, |id| self.uses[id.0].clone())
    }

    /// The members on a path of mentions from `from` to `to`, with both ends left to the caller.
    pub fn between(&self, from: &Members, to: &Members) -> Members {
        let below = self.needed_by(from.iter().copied());
        let users_below = |id: MemberId| {
            self.users[id.0]
                .iter()
                .map(|&(user, _)| user)
                .filter(|user| below.contains(user))
                .collect()
        };
        closure(to.iter().copied(), users_below)
    }

    /// Of the members that can tell when the bodies of `changed` change: those whose users can
    /// tell too, and all of them.
    pub fn affected_by(&self, program: &Program, changed: &[MemberId]) -> (Members, Members) {
        let visible_bodies =
            changed.iter().copied().filter(|&id| !program.member(id).is_method_like());
        let exposed = closure(visible_bodies, |id| {
            self.users[id.0].iter().filter(|(_, visible)| *visible).map(|&(user, _)| user).collect()
        });
        let users = exposed.iter().flat_map(|id| &self.users[id.0]).map(|&(user, _)| user);
        let all = users.chain(changed.iter().copied()).collect();
        (exposed, all)
    }
}

fn key(program: &Program, member: &Member) -> String {
    match member.owner {
        Some(owner) if member.name.text == ANONYMOUS => {
            format!("new {}", program.type_decl(owner).name.text)
        }
        _ => member.name.text.clone(),
    }
}

/// The stretches of text before, between and after the members.
pub(crate) fn gaps(program: &Program) -> impl Iterator<Item = Span> {
    let starts = std::iter::once(0).chain(program.members.iter().map(|member| member.span.end));
    let ends = program.members.iter().map(|member| member.span.start).chain([program.source.len()]);
    starts.zip(ends).map(|(start, end)| Span::new(start, end.max(start)))
}

fn closure(
    roots: impl IntoIterator<Item = MemberId>,
    next: impl Fn(MemberId) -> Vec<MemberId>,
) -> Members {
    let mut found = Members::new();
    let mut pending: Vec<MemberId> = roots.into_iter().collect();
    while let Some(id) = pending.pop() {
        if found.insert(id) {
            pending.extend(next(id));
        }
    }
    found
}
