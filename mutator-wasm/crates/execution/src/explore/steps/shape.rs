//! Tells the steps of a state machine from other relations, by their text and their users.

use crate::inputs::input_types;
use crate::runner::Runner;
use mutator_syntax::ast::{
    BinaryOp, ClauseKind, Expr, ExprKind, MemberId, MemberKind, clause_exprs,
};
use mutator_syntax::visit::{Node, walk, walk_member};
use mutator_types::{Item, Target, Ty};

const MAX_FAMILY: usize = 30;
/// What two states are often called, apart from `s` and `s'`.
const STATE_NAMES: [(&str, &str); 5] =
    [("pre", "post"), ("before", "after"), ("old", "new"), ("", "next"), ("prev", "cur")];
const STEP_NAMES: [&str; 3] = ["next", "step", "transition"];

/// Where a step has its two states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The positions among its inputs, where 0 is `this`, of each variable before and after. A
    /// `twostate` predicate has none, since its states are the old heap and the new.
    pub(super) pairs: Vec<[usize; 2]>,
}

/// What one part of a step says about the next state.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Claim {
    /// `t.open == s.open`
    Keeps,
    /// `t.count == s.count + 1`, or `!t.open`
    Sets,
    /// `t == s.(open := true)`
    Replaces,
    /// It only mentions a field, as in `t.count > 0`.
    Reads,
    /// It hands both states to another predicate.
    Delegates,
}

impl Runner<'_> {
    /// Whether the predicate is a step of a state machine. Two parameters of one datatype may as
    /// well be an ordering, so it takes a sign: the names, the use, or an update of the state.
    pub fn step(&self, member: MemberId) -> Option<Step> {
        let step = self.states(member)?;
        let names = self.input_names(member);
        let is_named = match step.pairs[..] {
            [[current, next]] => {
                let [current, next] = [current, next].map(|at| names[at].to_lowercase());
                let is_pair = |(a, b): &(&str, &str)| current.contains(a) && next.contains(b);
                self.is_record(&input_types(&self.library, member)[step.pairs[0][0]])
                    && (next.ends_with('\'') || STATE_NAMES.iter().any(is_pair))
            }
            _ => true,
        };
        let shows_it = |id: &MemberId| {
            let name = self.program().member(*id).name.text.to_lowercase();
            STEP_NAMES.iter().any(|word| name.contains(word))
                || self.updates_a_record(*id)
                || self.users(*id).any(|user| self.keeps_an_invariant(user))
        };
        (is_named || self.family(member).iter().any(shows_it)).then_some(step)
    }

    pub(super) fn states(&self, member: MemberId) -> Option<Step> {
        self.contract(member).is_predicate().then_some(())?;
        if self.library.code(member).is_two_state {
            return Some(Step { pairs: Vec::new() });
        }
        let (names, types) = (self.input_names(member), input_types(&self.library, member));
        let primed = (1..names.len()).filter_map(|next| {
            let current =
                names.iter().position(|it| Some(*it) == names[next].strip_suffix('\''))?;
            (types[current] == types[next]).then_some([current, next])
        });
        let mut pairs: Vec<_> = primed.collect();
        if pairs.is_empty() {
            let mut records = (0..types.len()).filter(|at| self.is_record(&types[*at]));
            pairs.push(records.find_map(|current| {
                let alike = (0..types.len()).filter(|at| types[*at] == types[current]);
                alike.collect::<Vec<_>>().try_into().ok()
            })?);
        }
        Some(Step { pairs })
    }

    /// Whether it has to settle the next state itself. A piece that another step completes does
    /// not, nor does a choice among steps, nor a helper of some method's postcondition.
    pub(super) fn is_whole_step(&self, member: MemberId) -> bool {
        let Some(body) = self.program().member(member).expr() else { return false };
        let is_in = |user: MemberId, kind| {
            let mut clauses = clause_exprs(&self.program().member(user).clauses, kind);
            clauses.any(|clause| self.calls(user, clause).iter().any(|it| it.0 == member))
        };
        let is_piece = |user: MemberId| {
            let is_promised = !self.library.code(user).is_lemma && is_in(user, ClauseKind::Ensures);
            user == member || is_promised || self.completes(user, member)
        };
        let is_taken = |user| self.states(user).is_some() || is_in(user, ClauseKind::Requires);
        let claims = self.claims(member, body);
        let speaks = claims.iter().any(|claim| match claim {
            Claim::Sets | Claim::Replaces => true,
            Claim::Keeps | Claim::Reads => self.users(member).any(is_taken),
            Claim::Delegates => false,
        });
        let joins = self.calls(member, body).iter().any(|it| self.completes(member, it.0));
        (speaks || joins) && !self.users(member).any(is_piece)
    }

    fn is_record(&self, ty: &Ty) -> bool {
        let Ty::Named { id, .. } = self.resolution().base(ty) else { return false };
        self.library.constructors(id).iter().any(|it| !it.fields.is_empty())
    }

    fn users(&self, member: MemberId) -> impl Iterator<Item = MemberId> {
        let users = self.resolution().dependencies(self.program()).users(Item::Member(member));
        users.filter(|(_, how)| how.is_semantic()).filter_map(|(user, _)| user.member())
    }

    /// The predicates over two states that use this one, or are used beside it.
    fn family(&self, member: MemberId) -> Vec<MemberId> {
        let (mut family, mut at) = (vec![member], 0);
        while let Some(&id) = family.get(at).filter(|_| at < MAX_FAMILY) {
            let body = self.program().member(id).expr();
            let used = body.iter().flat_map(|body| self.calls(id, body)).map(|it| it.0);
            for other in self.users(id).chain(used) {
                if !family.contains(&other) && self.states(other).is_some() {
                    family.push(other);
                }
            }
            at += 1;
        }
        family
    }

    /// Each call in a part of a member, with what it calls.
    fn calls<'e>(&self, member: MemberId, part: &'e Expr) -> Vec<(MemberId, &'e Expr)> {
        let (tables, mut calls) = (self.resolution().member(member), Vec::new());
        walk(Node::Expr(part), &mut |node| {
            if let Node::Expr(call @ Expr { kind: ExprKind::Call { .. }, .. }) = node
                && let Some(Target::Member(callee)) = tables.target(call.id)
            {
                calls.push((callee, call));
            }
            true
        });
        calls
    }

    /// Whether it is a lemma that says one predicate of each of two states, as in
    /// `Safe(s) && Next(s, t) ==> Safe(t)`.
    fn keeps_an_invariant(&self, member: MemberId) -> bool {
        let clauses = self.program().member(member).clauses.iter().flat_map(|it| &it.exprs);
        let calls: Vec<_> = clauses.flat_map(|clause| self.calls(member, clause)).collect();
        let is_invariant = |id| self.contract(id).is_predicate() && self.states(id).is_none();
        self.library.code(member).is_lemma
            && calls.iter().any(|(id, call)| {
                let text = self.one_line(call.span);
                is_invariant(*id)
                    && calls.iter().any(|it| it.0 == *id && self.one_line(it.1.span) != text)
            })
    }

    /// Whether it makes one record from the other, keeping some fields and changing some.
    fn updates_a_record(&self, member: MemberId) -> bool {
        let (Some(step), Some(body)) = (self.states(member), self.program().member(member).expr())
        else {
            return false;
        };
        let (types, claims) = (input_types(&self.library, member), self.claims(member, body));
        let has = |claim| claims.contains(&claim);
        step.pairs.iter().any(|[_, next]| self.is_record(&types[*next]))
            && (has(Claim::Replaces) || (has(Claim::Keeps) && has(Claim::Sets)))
    }

    /// Whether `user` says more about the same next state, beside its call of `piece`.
    fn completes(&self, user: MemberId, piece: MemberId) -> bool {
        let next_types = |id| {
            let types = input_types(&self.library, id);
            let head = |[_, next]: &[usize; 2]| match self.resolution().base(&types[*next]) {
                Ty::Named { id, .. } => Some(id),
                _ => None,
            };
            Some(self.states(id)?.pairs.iter().map(head).collect::<Vec<_>>())
        };
        let (Some(whole), Some(part)) = (next_types(user), next_types(piece)) else { return false };
        let is_beside = |call: &Expr, rest: &Expr| {
            self.calls(user, call).iter().any(|it| it.0 == piece)
                && !self.claims(user, rest).is_empty()
        };
        let mut is_completed = false;
        walk_member(self.program().member(user), |node| {
            if let Node::Expr(Expr { kind: ExprKind::Binary { op, left, right, .. }, .. }) = node
                && matches!(op, BinaryOp::And | BinaryOp::Implies)
            {
                is_completed |= is_beside(left, right) || is_beside(right, left);
            }
            !is_completed
        });
        is_completed && part.iter().all(|ty| whole.contains(ty))
    }

    /// What a part of a step says about its next state.
    fn claims(&self, member: MemberId, part: &Expr) -> Vec<Claim> {
        let Some(Step { pairs }) = self.states(member) else { return Vec::new() };
        let (names, tables) = (self.input_names(member), self.resolution().member(member));
        let types = input_types(&self.library, member);
        let pair_of = |name: &str| pairs.iter().find(|[_, next]| names[*next] == name);
        let is_whole = |expr: &Expr| {
            let ExprKind::Name { name, .. } = &expr.without_parens().kind else { return false };
            pair_of(&name.text).is_some_and(|[_, next]| self.is_record(&types[*next]))
        };
        let is_variable = |expr: &Expr| match (&expr.kind, tables.target(expr.id)) {
            (_, Some(Target::Member(id))) if pairs.is_empty() => {
                self.program().member(id).kind == MemberKind::Field
            }
            (ExprKind::Member { receiver, .. }, _) => is_whole(receiver),
            (ExprKind::Name { name, .. }, _) => pair_of(&name.text).is_some() && !is_whole(expr),
            _ => false,
        };
        let is_about_next = |expr: &Expr| {
            let mut is_found = false;
            walk(Node::Expr(expr), &mut |node| {
                let Node::Expr(expr) = node else { return true };
                is_found |= is_variable(expr) || is_whole(expr);
                !matches!(expr.kind, ExprKind::Old { .. })
            });
            is_found
        };
        let in_one_state = |expr: &Expr| {
            let words =
                self.program().words(expr.span).filter(|it| !["old", "(", ")"].contains(it));
            words
                .map(|it| pair_of(it).map_or(it, |[current, _]| names[*current]))
                .collect::<Vec<_>>()
        };
        let mut claims = Vec::new();
        walk(Node::Expr(part), &mut |node| {
            let Node::Expr(expr) = node else { return true };
            let claim = match (&expr.kind, tables.target(expr.id)) {
                (ExprKind::Old { .. }, _) => return false,
                (ExprKind::Unchanged { .. }, _) => Claim::Keeps,
                (ExprKind::Binary { op: BinaryOp::Eq | BinaryOp::Iff, left, right, .. }, _)
                    if is_about_next(left) != is_about_next(right) =>
                {
                    match in_one_state(left) == in_one_state(right) {
                        true => Claim::Keeps,
                        false if is_whole(left) || is_whole(right) => Claim::Replaces,
                        false => Claim::Sets,
                    }
                }
                (ExprKind::Call { .. }, Some(Target::Member(id))) if self.states(id).is_some() => {
                    Claim::Delegates
                }
                (ExprKind::Member { .. } | ExprKind::Name { .. } | ExprKind::Index { .. }, _)
                    if is_about_next(expr) && !is_whole(expr) =>
                {
                    if *tables.ty(expr.id) == Ty::Bool { Claim::Sets } else { Claim::Reads }
                }
                _ => return true,
            };
            claims.push(claim);
            false
        });
        claims
    }
}
