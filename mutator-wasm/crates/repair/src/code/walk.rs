//! Runs a member on symbols, to find each way through its body and through each of its loops.

use super::{Code, End, Loop, Path};
use crate::term::{Op, Substitution, Term};
use mutator_execution::{LoopScope, loops};
use mutator_syntax::ast::*;
use mutator_types::{Tables, Target, Ty};

const MAX_PATHS: usize = 24;

pub(super) fn of_member(code: &Code) -> (Vec<Path>, Vec<Loop>) {
    let scopes = loops(code.member);
    let loops = scopes.iter().map(|_| Loop::default()).collect();
    let mut walker =
        Walker { code, tables: code.runner.resolution().member(code.id), scopes, loops };
    let paths = code.member.block().map(|block| walker.block(block, Path::default()));
    (paths.unwrap_or_default(), walker.loops)
}

struct Walker<'w> {
    code: &'w Code<'w>,
    tables: &'w Tables,
    scopes: Vec<LoopScope<'w>>,
    loops: Vec<Loop>,
}

impl Walker<'_> {
    fn block(&mut self, block: &Block, start: Path) -> Vec<Path> {
        block.stmts.iter().fold(vec![start], |paths, stmt| {
            let step =
                |path: Path| if path.end == End::Next { self.stmt(stmt, path) } else { vec![path] };
            paths.into_iter().flat_map(step).take(MAX_PATHS).collect()
        })
    }

    fn stmt(&mut self, stmt: &Stmt, mut path: Path) -> Vec<Path> {
        let code = self.code;
        match &stmt.kind {
            StmtKind::Block(block) => return self.block(block, path),
            StmtKind::Labeled { stmt, .. } => return self.stmt(stmt, path),
            StmtKind::If { guard, then, otherwise } => {
                let mut paths = self.guarded(guard, then, path.clone());
                let rest = self.test(guard).iter().fold(path, |path, it| path.tested(it, false));
                match otherwise {
                    Some((_, stmt)) => paths.extend(self.stmt(stmt, rest)),
                    None => paths.push(rest),
                }
                return paths;
            }
            StmtKind::IfCase { alternatives } => {
                return alternatives
                    .iter()
                    .flat_map(|it| self.guarded(&it.guard, &it.body, path.clone()))
                    .collect();
            }
            StmtKind::Match { scrutinee, cases } => {
                let case = |it: &Case<Block>| {
                    self.block(&it.body, self.matched(scrutinee, &it.pattern, path.clone()))
                };
                return cases.iter().flat_map(case).collect();
            }
            StmtKind::While { .. } | StmtKind::For(_) => return self.any_loop(stmt, path),
            StmtKind::VarDecl { vars, init: Some(init), .. } if init.op == AssignOp::Becomes => {
                self.assign(
                    vars.iter().map(|it| Term::name(&it.name.text)).collect(),
                    &init.values,
                    &mut path,
                )
            }
            StmtKind::Assign { targets, assignment } if assignment.op == AssignOp::Becomes => self
                .assign(
                    targets.iter().map(|it| code.term(it)).collect(),
                    &assignment.values,
                    &mut path,
                ),
            StmtKind::Call { call, .. } => {
                self.assign(Vec::new(), std::slice::from_ref(call), &mut path)
            }
            StmtKind::Return(values) => {
                self.assign(code.results(), values, &mut path);
                path.end = End::Return;
            }
            StmtKind::Jump { kind: JumpKind::Break, .. } => path.end = End::Break,
            StmtKind::Jump { kind: JumpKind::Continue, .. } => path.end = End::Continue,
            StmtKind::Forall { binders, body: Some(body), .. } => {
                let (names, range) = Term::read_binders(code.runner.program(), binders);
                let all =
                    |body| Term::new(Op::Quantifier(Quantifier::Forall, names.clone()), [body]);
                for inner in self.block(body, Path::default()) {
                    let premise = code.aged(&range.and(&Term::all(inner.conditions())));
                    let written =
                        inner.values.iter().map(|(place, value)| place.equals(&code.aged(value)));
                    path.facts.extend(written.map(|it| all(premise.implies(&it))));
                }
            }
            _ => {}
        }
        vec![path]
    }

    fn test(&self, guard: &Guard) -> Option<Term> {
        match guard {
            Guard::Expr(test) if test.without_parens().kind != ExprKind::Wildcard => {
                Some(self.code.term(test))
            }
            _ => None,
        }
    }

    fn guarded(&mut self, guard: &Guard, body: &Block, path: Path) -> Vec<Path> {
        let path = self.test(guard).iter().fold(path, |path, it| path.tested(it, true));
        self.block(body, path)
    }

    fn matched(&self, scrutinee: &Expr, pattern: &Pattern, path: Path) -> Path {
        let (value, resolution) = (self.code.term(scrutinee), self.code.runner.resolution());
        let (name, parts) = match &pattern.kind {
            PatternKind::Literal(literal) => {
                return path.tested(&value.equals(&self.code.term(literal)), true);
            }
            PatternKind::Constructor { name, args } => (name, &args[..]),
            PatternKind::Name(var) => (&var.name, &[][..]),
            _ => return path,
        };
        let Ty::Named { id, .. } = resolution.base(self.tables.ty(scrutinee.id)) else {
            return path;
        };
        let Some(constructor) = resolution.find_constructor(id, &name.text) else { return path };
        let mut path = path.tested(&value.field(&format!("{}?", name.text)), true);
        for (part, field) in
            parts.iter().zip(&constructor.declaration(self.code.runner.program()).fields)
        {
            if let PatternKind::Name(var) = &part.kind {
                path.set(
                    Term::name(&var.name.text),
                    Some(path.eval(&value.field(&field.name.text))),
                );
            }
        }
        path
    }

    fn assign(&self, targets: Vec<Term>, values: &[Expr], path: &mut Path) {
        let places: Vec<Term> = targets.iter().map(|it| path.place(it)).collect();
        if let [value] = values
            && let Some(facts) = self.promises(value, &places, path)
        {
            for place in places {
                let sides = facts
                    .iter()
                    .filter_map(|it| it.as_binary(BinaryOp::Eq).or(it.as_binary(BinaryOp::Iff)));
                let mut equal = sides.flat_map(|(left, right)| [(left, right), (right, left)]);
                let known = equal.find(|(left, right)| **left == place && !right.mentions(&place));
                path.set(place, known.map(|it| it.1.clone()));
            }
            return path.facts.extend(facts);
        }
        let before = path.clone();
        for (place, value) in places.into_iter().zip(values) {
            let eval = |expr| before.eval(&self.code.term(expr));
            if let ExprKind::NewArray { lengths, .. } = &value.kind {
                path.facts
                    .extend(lengths.first().map(|it| place.field("Length").equals(&eval(it))));
            }
            let is_new = matches!(
                value.kind,
                ExprKind::NewArray { .. } | ExprKind::NewObject { .. } | ExprKind::Wildcard
            );
            path.set(place, (!is_new).then(|| eval(value)));
        }
    }

    /// The postconditions of a method that is called, in the caller's words.
    fn promises(&self, call: &Expr, places: &[Term], path: &Path) -> Option<Vec<Term>> {
        let (ExprKind::Call { args, .. }, Some(Target::Member(id))) =
            (&call.kind, self.tables.target(call.id))
        else {
            return None;
        };
        let program = self.code.runner.program();
        let callee = Some(program.member(id)).filter(|it| it.is_method_like())?;
        let name = |var: &Var| Term::name(&var.name.text);
        let arguments = args.iter().map(|arg| path.eval(&self.code.term(&arg.value)));
        let params = callee.params.iter().map(name).zip(arguments);
        let words: Substitution =
            params.chain(callee.results.iter().map(name).zip(places.iter().cloned())).collect();
        let promised = clause_exprs(&callee.clauses, ClauseKind::Ensures)
            .filter(|_| callee.kind != MemberKind::Lemma);
        Some(
            promised
                .flat_map(|it| Term::read(program, it).substitute(&words).conjuncts())
                .collect(),
        )
    }

    fn any_loop(&mut self, stmt: &Stmt, path: Path) -> Vec<Path> {
        let Some(at) = self.scopes.iter().position(|it| std::ptr::eq(it.stmt, stmt)) else {
            return vec![path];
        };
        if self.loops[at].paths.is_empty() {
            let turns = self.block(self.scopes[at].body, Loop::start_of_turn(stmt));
            self.loops[at] = Loop::new(self.code, &self.scopes, at, &path, turns);
        }
        self.loops[at].exits(path)
    }
}
