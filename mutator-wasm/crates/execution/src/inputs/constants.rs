//! The literals of a program, which are where its behaviour is likely to change.

use crate::library::Library;
use mutator_syntax::ast::{ClauseKind, ExprKind, Literal, MemberId};
use mutator_syntax::visit::{Node, member_nodes, walk};
use mutator_types::Target;
use num_traits::ToPrimitive;

const MAX_MEMBERS: usize = 16;
const MAX_CONSTANTS: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct Constants {
    pub numbers: Vec<i64>,
    pub characters: Vec<char>,
    pub strings: Vec<String>,
}

fn add<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if list.len() < MAX_CONSTANTS && !list.contains(&item) {
        list.push(item);
    }
}

impl Constants {
    /// Those in a member, or only in its precondition, and in whatever that uses.
    pub fn of(library: &Library, member: MemberId, precondition_only: bool) -> Self {
        let mut constants = Self::default();
        let mut members = vec![member];
        let mut next = 0;
        while let Some(&id) = members.get(next).filter(|_| next < MAX_MEMBERS) {
            let is_wanted = |root: &Node| {
                next > 0
                    || !precondition_only
                    || matches!(root, Node::Clause(it) if it.kind == ClauseKind::Requires)
            };
            for root in member_nodes(library.program.member(id)).into_iter().filter(is_wanted) {
                walk(root, &mut |node| {
                    let Node::Expr(expr) = node else { return true };
                    if let ExprKind::Literal(literal) = &expr.kind {
                        constants.note(literal);
                    }
                    if let Some(Target::Member(used)) =
                        library.resolution.member(id).target(expr.id)
                    {
                        add(&mut members, used);
                    }
                    true
                });
            }
            next += 1;
        }
        constants
    }

    fn note(&mut self, literal: &Literal) {
        let number = match literal {
            Literal::Int(number) => number.to_i64(),
            Literal::Real(number) => number.to_integer().to_i64(),
            Literal::Char(character) => return add(&mut self.characters, *character),
            Literal::String(text) if text.len() <= 16 => {
                return add(&mut self.strings, text.clone());
            }
            _ => None,
        };
        number.into_iter().for_each(|number| add(&mut self.numbers, number));
    }
}
