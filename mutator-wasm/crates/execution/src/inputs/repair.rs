//! Draws inputs, and repairs them one false conjunct of the precondition at a time.

use super::constants::Constants;
use super::{Generator, Input, build, input_types};
use crate::code::{Code, Expr, Op};
use crate::library::Library;
use crate::machine::{Machine, Stop};
use crate::value::{Heap, Int, Plan, Value, collections};
use mutator_syntax::ast::{BinaryOp, MemberId};
use mutator_types::{Builtin, Ty};

const REPAIRS: usize = 24;
const MAX_LENGTH: usize = 64;

pub struct Source<'a> {
    library: &'a Library<'a>,
    member: MemberId,
    code: &'a Code,
    types: Vec<Ty>,
    conjuncts: Vec<&'a Expr>,
    generator: Generator<'a>,
    /// Roughly the steps spent so far.
    pub spent: u64,
    /// Why the last input that could not be judged was not.
    pub obstacle: Option<&'static str>,
}

/// How far an input got.
enum Miss {
    Unbuilt(usize),
    /// With the values of its two sides, if it is a comparison.
    Conjunct(usize, [Option<Value>; 2]),
}

impl Miss {
    fn progress(&self) -> (bool, usize) {
        match self {
            Self::Unbuilt(position) => (false, *position),
            Self::Conjunct(position, _) => (true, *position),
        }
    }
}

/// The conditions, split at each outermost `&&`.
pub fn conjuncts(conditions: &[Expr]) -> Vec<&Expr> {
    fn split(condition: &Expr) -> Vec<&Expr> {
        match &condition.op {
            Op::Shortcut { left, stop: false, result: false, right } => {
                [split(left), split(right)].concat()
            }
            _ => vec![condition],
        }
    }
    conditions.iter().flat_map(split).collect()
}

impl<'a> Source<'a> {
    pub fn new(library: &'a Library<'a>, member: MemberId, seed: u64) -> Self {
        let code = library.code(member);
        let conjuncts = conjuncts(&code.requires);
        let mut generator = Generator::of_plans(library, member, fastrand::Rng::with_seed(seed));
        generator.constants = Constants::of(library, member, false);
        generator.required = Constants::of(library, member, true);
        let types = input_types(library, member);
        Self { library, member, code, types, conjuncts, generator, spent: 0, obstacle: None }
    }

    /// Draws near these as well.
    pub fn add_constants(&mut self, more: &Constants) {
        let Constants { numbers, characters, strings } = &mut self.generator.constants;
        numbers.extend(&more.numbers);
        characters.extend(&more.characters);
        strings.extend_from_slice(&more.strings);
    }

    /// An input of about this size that satisfies the precondition, if this attempt finds one.
    pub fn draw(&mut self, size: usize) -> Option<Input> {
        self.generator.size = size;
        self.generator.restyle();
        let mut plans = Vec::new();
        for position in 0..self.types.len() {
            let plan = self.plan(position, &plans);
            if plan.is_none() {
                self.obstacle = Some("a parameter of a type whose values cannot be made");
            }
            plans.push(plan?);
        }
        let mut miss = match self.judge(&plans) {
            Ok(input) => return Some(input),
            Err(miss) => miss,
        };
        let give_up = self.spent + self.library.options.steps / 8;
        for _ in 0..REPAIRS {
            let mut repaired = plans.clone();
            let Some((position, plan)) =
                self.repair(&plans, &miss).filter(|_| self.spent < give_up)
            else {
                continue;
            };
            repaired[position] = plan;
            match self.judge(&repaired) {
                Ok(input) => return Some(input),
                Err(new) if new.progress() >= miss.progress() || self.generator.chance(25) => {
                    (plans, miss) = (repaired, new)
                }
                Err(_) => {}
            }
        }
        None
    }

    fn plan(&mut self, position: usize, earlier: &[Value]) -> Option<Value> {
        if position == 0 && (self.code.is_static || self.code.is_constructor) {
            return Some(Value::Null);
        }
        let ty = &self.types[position];
        let alike =
            (0..position).filter(|at| self.types[*at] == *ty && earlier[*at] != Value::Null);
        match self.generator.one_of(&alike.collect::<Vec<_>>()) {
            Some(other) if self.library.resolution.is_reference(ty) && self.generator.chance(6) => {
                Some(Value::plan(Plan::Alias(other)))
            }
            Some(other) if self.generator.chance(10) => Some(earlier[other].clone()),
            // A key that is in the collection searched for it.
            _ if matches!(ty, Ty::Int | Ty::Char | Ty::Param(_)) && self.generator.chance(30) => {
                let holds = |other: &Ty| self.library.resolution.base(other).parts().eq([ty]);
                let holders = earlier.iter().zip(&self.types).filter(|(_, other)| holds(other));
                let parts = holders.flat_map(|(plan, _)| plan.parts());
                let is_alike = |part: &Value| {
                    if *ty == Ty::Char {
                        matches!(part, Value::Char(_))
                    } else {
                        matches!(part, Value::Int(_))
                    }
                };
                let scalars: Vec<Value> = parts.filter(is_alike).collect();
                self.generator.one_of(&scalars).or_else(|| self.generator.value(ty))
            }
            _ => self.generator.value(ty),
        }
    }

    fn judge(&mut self, plans: &[Value]) -> Result<Input, Miss> {
        let seed = self.generator.rng.u64(..);
        let mut machine = Machine::new(self.library, &[], Heap::default(), seed);
        machine.limit_steps(self.library.options.steps / 4);
        let allowed = machine.steps_left();
        let judged = match build(&mut machine, self.library, self.member, plans, seed) {
            Ok(input) => self.first_miss(&mut machine, &input).map_or(Ok(input), Err),
            Err(position) => Err(Miss::Unbuilt(position)),
        };
        self.spent += 60 + allowed - machine.steps_left();
        judged
    }

    fn first_miss(&mut self, machine: &mut Machine, input: &Input) -> Option<Miss> {
        let miss = machine.before(self.code, &input.values, |machine| {
            for (position, conjunct) in self.conjuncts.iter().enumerate() {
                match machine.holds(conjunct) {
                    Ok(true) => continue,
                    Err(Stop::Unknown(reason)) => self.obstacle = Some(reason),
                    _ => {}
                }
                let sides = match &conjunct.op {
                    Op::Relation(_, left, right) => {
                        [left, right].map(|side| machine.value_of(side).ok())
                    }
                    _ => [None, None],
                };
                return Ok(Some(Miss::Conjunct(position, sides)));
            }
            Ok(None)
        });
        miss.unwrap_or(Some(Miss::Unbuilt(0)))
    }

    /// A new plan for one position.
    fn repair(&mut self, plans: &[Value], miss: &Miss) -> Option<(usize, Value)> {
        self.generator.restyle();
        let position = match miss {
            Miss::Unbuilt(position) => *position,
            Miss::Conjunct(index, sides) => {
                let conjunct = self.conjuncts[*index];
                if let Some(solved) =
                    self.solve(conjunct, sides).filter(|_| self.generator.chance(85))
                {
                    return Some(solved);
                }
                let params = &self.library.program.member(self.member).params;
                let is_named = |at: &usize| {
                    self.library
                        .program
                        .words(conjunct.span)
                        .any(|it| it == params[at - 1].name.text)
                };
                let mut named: Vec<usize> = (1..plans.len()).filter(is_named).collect();
                named.extend((!self.code.is_static).then_some(0));
                self.generator.one_of(&named)?
            }
        };
        let current = &plans[position];
        // Keeping the length keeps the conjuncts about lengths true.
        let is_list = matches!(current, Value::Seq(_))
            || matches!(self.types[position], Ty::Array { dimensions: 1, .. });
        let plan = if is_list && self.generator.chance(50) {
            self.generator.with_length(&self.types[position], Some(current.parts().len()))
        } else {
            self.plan(position, plans)
        };
        Some((position, plan?))
    }

    /// Makes a comparison true by setting a parameter, or its length, from the other side.
    fn solve(&mut self, conjunct: &Expr, sides: &[Option<Value>; 2]) -> Option<(usize, Value)> {
        let Op::Relation(op, left, right) = &conjunct.op else { return None };
        let mut options = [(left, &sides[1], 1), (right, &sides[0], -1)];
        if self.generator.chance(50) {
            options.reverse();
        }
        options.into_iter().find_map(|(side, other, sign)| {
            let (operand, is_length) = match &side.op {
                Op::Cardinality(operand) | Op::Builtin(Builtin::Length(_), _, operand, _) => {
                    (operand, true)
                }
                _ => (side, false),
            };
            let Op::Local(position) = operand.op else { return None };
            let ty = self.types.get(position).filter(|_| position > 0)?.clone();
            let plan = match self.beside(*op, sign, other.as_ref()?)? {
                Value::Int(length) if is_length => {
                    let length = length.index().filter(|length| *length <= MAX_LENGTH)?;
                    self.generator.with_length(&ty, Some(length))
                }
                wanted => Some(wanted).filter(|wanted| !is_length && !holds_reference(wanted)),
            };
            Some((position, plan?))
        })
    }

    /// A value `x` with `x op other`, or for a negative `sign` with `other op x`.
    fn beside(&mut self, op: BinaryOp, sign: i64, other: &Value) -> Option<Value> {
        let gap = self.generator.below(self.generator.size + 1) as i64
            * i64::from(self.generator.chance(70));
        let step = sign
            * match op {
                BinaryOp::Eq => return Some(other.clone()),
                BinaryOp::In if sign > 0 => {
                    return self.generator.one_of(&collections::members(other)?);
                }
                BinaryOp::Lt => -gap - 1,
                BinaryOp::Le => -gap,
                BinaryOp::Gt => gap + 1,
                BinaryOp::Ge => gap,
                _ => return None,
            };
        match other {
            Value::Int(number) => Some(Value::Int(number.add(&Int::Small(step)))),
            Value::Real(number) => Some(Value::real(&**number + num_bigint::BigInt::from(step))),
            _ => None,
        }
    }
}

/// A reference or a closure belongs to one run, so it cannot be part of a plan.
pub fn holds_reference(value: &Value) -> bool {
    matches!(value, Value::Ref(_) | Value::Function(_)) || value.parts().iter().any(holds_reference)
}
