//! Whether an attempt changed only what the student may change.

use super::Material;
use super::proofs::Proofs;
use super::sheet::Fault;
use mutator_syntax::ast::{ClauseKind, Member, MemberKind, Span, Stmt, StmtKind, clause_exprs};
use mutator_syntax::visit::{Node, walk_member};
use mutator_syntax::{Program, Token};
use std::collections::HashSet;

/// Only specifications and proofs may change.
pub fn same_code(material: &Material, attempt: &Program) -> Result<(), Fault> {
    let given = Given::of(material);
    let sides = [given.program, attempt].map(|program| (program, given.fixed_tokens(program)));
    first_change(sides).map_or(Ok(()), |message| Err(Fault::new(message, "The code was changed.")))
}

/// Only the bodies of the code may change, and helpers may be added.
pub fn same_spec(material: &Material, attempt: &Program) -> Result<(), Fault> {
    let start = &material.start.program;
    let taken: HashSet<&str> = start.tokens.iter().map(|token| start.text(token.span)).collect();
    let free = |member: &Member| {
        let is_helper = (member.is_function() || member.is_method_like())
            && !taken.contains(member.name.text.as_str());
        let is_code = material.code_names().any(|name| name == member.qualified_name);
        match &member.body {
            _ if is_helper => Some(member.span),
            Some(body) if is_code => Some(body.span()),
            _ => None,
        }
    };
    let sides = [start, attempt].map(|program| {
        (program, tokens_outside(program, program.members.iter().filter_map(free).collect()))
    });
    first_change(sides).map_or(Ok(()), |message| Err(Fault::new(message, "The spec was changed.")))
}

/// Compares the fixed tokens of the start with those of the attempt.
fn first_change(
    [(start, expected), (attempt, found)]: [(&Program, Vec<&Token>); 2],
) -> Option<String> {
    let mut expected = expected.into_iter();
    for token in found {
        let (line, found) = (attempt.line(token.span.start), attempt.text(token.span));
        match expected.next().map(|token| start.text(token.span)) {
            Some(word) if word == found => {}
            Some(word) => {
                return Some(format!("Line {line} has `{found}` where the task has `{word}`."));
            }
            None => return Some(format!("Line {line} adds code, starting with `{found}`.")),
        }
    }
    let line = start.line(expected.next()?.span.start);
    Some(format!("What the task has from line {line} on is missing."))
}

fn tokens_outside(program: &Program, mut free: Vec<Span>) -> Vec<&Token> {
    free.sort();
    let mut free = free.into_iter().peekable();
    let is_fixed = |token: &&Token| {
        while free.next_if(|span| span.end <= token.span.start).is_some() {}
        free.peek().is_none_or(|span| !span.contains(token.span.start))
    };
    program.tokens.iter().filter(is_fixed).collect()
}

/// The part of a start that a student may not change: the code, the types, and every function that
/// these, a precondition or an assumption mention, directly or not.
pub struct Given<'a> {
    program: &'a Program,
    /// Qualified names.
    members: HashSet<&'a str>,
    /// Every word in the given part. A new member with such a name could change what it means.
    mentioned: HashSet<&'a str>,
    /// The words of each `assume` statement that the reference keeps. The others may be deleted.
    assumptions: Vec<Vec<&'a str>>,
}

impl<'a> Given<'a> {
    pub fn of(material: &'a Material) -> Self {
        let (program, measure) = (&material.start.program, &material.measure().program);
        let others = program.members.iter().filter(|member| !may_be_spec(member));
        let members = others
            .map(|member| member.qualified_name.as_str())
            .chain(material.code_names())
            .collect();
        let mut given =
            Self { program, members, mentioned: HashSet::new(), assumptions: assumptions(measure) };
        let in_code = given.fixed_tokens(program).into_iter().map(|it| program.text(it.span));
        let mut unread: Vec<&str> = in_code.collect();
        unread.extend(given.members().flat_map(|member| precondition_words(program, member)));
        // An axiom says something else once a function in it is redefined.
        let axioms = measure.member_ids().filter(|id| !measure.unproved_in(*id).is_empty());
        let axioms = axioms
            .map(|id| measure.member(id))
            .filter(|it| it.body.is_none() || !it.attributes.is_empty());
        unread.extend(
            axioms.flat_map(|it| &it.clauses).flat_map(|clause| measure.words(clause.span)),
        );
        while let Some(word) = unread.pop() {
            if !given.mentioned.insert(word) {
                continue;
            }
            for member in program.members.iter().filter(|member| member.name.text == word) {
                if given.members.insert(&member.qualified_name) {
                    unread.extend(program.words(member.span));
                }
            }
        }
        given
    }

    pub fn members(&self) -> impl Iterator<Item = &'a Member> {
        let members = self.program.members.iter();
        members.filter(|member| self.members.contains(member.qualified_name.as_str()))
    }

    /// The program's tokens without the parts that a student may write.
    fn fixed_tokens<'p>(&self, program: &'p Program) -> Vec<&'p Token> {
        let mut free = Vec::new();
        for member in &program.members {
            let is_given = self.members.contains(member.qualified_name.as_str())
                || self.mentioned.contains(member.name.text.as_str());
            if may_be_spec(member) && !is_given {
                free.push(member.span);
            } else {
                free.extend(Proofs::new(program, member, &self.assumptions).spans());
            }
        }
        tokens_outside(program, free)
    }
}

fn assumptions(program: &Program) -> Vec<Vec<&str>> {
    let mut found = Vec::new();
    for member in &program.members {
        walk_member(member, |node| {
            if let Node::Stmt(Stmt { kind: StmtKind::Assume(_), span }) = node {
                found.push(program.words(*span).collect());
            }
            true
        });
    }
    found
}

fn may_be_spec(member: &Member) -> bool {
    let is_named_value =
        member.kind == MemberKind::Const && member.is_static() && member.body.is_some();
    member.is_function() || member.kind == MemberKind::Lemma || is_named_value
}

fn precondition_words<'a>(
    program: &'a Program,
    member: &'a Member,
) -> impl Iterator<Item = &'a str> {
    clause_exprs(&member.clauses, ClauseKind::Requires).flat_map(|e| program.words(e.span))
}
