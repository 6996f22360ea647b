//! Whether an attempt changed only what the student may change.

use super::material::Material;
use super::proofs::Proofs;
use super::sheet::Fault;
use mutator_syntax::ast::{Member, MemberKind, Span, Stmt, StmtKind, TypeDecl};
use mutator_syntax::visit::{Node, walk_member};
use mutator_syntax::{Program, Token};
use std::collections::HashSet;

/// Only specifications and proofs may change.
pub fn same_code(material: &Material, attempt: &Program) -> Result<(), Fault> {
    let given = Given::of(material);
    missing(material, attempt)?;
    let sides = [given.program, attempt].map(|program| (program, given.fixed_tokens(program)));
    unchanged(sides, "The code was changed.")
}

/// Only the bodies of the code may change, and helpers may be added.
pub fn same_spec(material: &Material, attempt: &Program) -> Result<(), Fault> {
    missing(material, attempt)?;
    let start = &material.start.program;
    let taken: HashSet<&str> = start.tokens.iter().map(|token| start.text(token.span)).collect();
    let free = |member: &Member| {
        let is_helper = (may_be_spec(member) || member.kind == MemberKind::Method)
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
    unchanged(sides, "The spec was changed.")
}

/// The hand-in may be the answer to another task, which is best said as such.
fn missing(material: &Material, attempt: &Program) -> Result<(), Fault> {
    let is_there = |name: &&str| attempt.members.iter().any(|it| it.qualified_name == *name);
    material.code_names().find(|name| !is_there(name)).map_or(Ok(()), |name| {
        let message = format!("The task's `{name}` is missing.");
        Err(Fault::new(&message, &message).in_member(name, "missing"))
    })
}

fn unchanged(sides: [(&Program, Vec<&Token>); 2], summary: &str) -> Result<(), Fault> {
    first_change(sides).map_or(Ok(()), |it| Err(Fault::new(format!("{summary} {it}"), summary)))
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
                let advice = match found {
                    "var" => " A variable that only serves a proof must be a `ghost var`.",
                    _ => "",
                };
                return Some(format!(
                    "Line {line} has `{found}` where the task has `{word}`.{advice}"
                ));
            }
            None => return Some(format!("Line {line} adds to it, starting with `{found}`.")),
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
/// these or an assumption mention, directly or not. A function that only contracts use is free,
/// since each side of a comparison has its own.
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
        let is_new = |ty: &&TypeDecl| {
            let name = ty.name.text.as_str();
            !self.mentioned.contains(name)
                && self.program.types.iter().all(|it| it.name.text != name)
        };
        let mut free: Vec<Span> = program.types.iter().filter(is_new).map(|ty| ty.span).collect();
        for member in &program.members {
            let is_given = self.members.contains(member.qualified_name.as_str())
                || self.mentioned.contains(member.name.text.as_str());
            // The given code calls no new method, so a test or a `Main` changes nothing.
            if (may_be_spec(member) || member.kind == MemberKind::Method) && !is_given {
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
