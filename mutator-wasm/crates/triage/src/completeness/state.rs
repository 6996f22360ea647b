//! What makes up the outcome of a call: its results, and what its frame lets it change.

use super::{SIDES, side_name};
use crate::Questions;
use crate::lemma::{Lemma, angled, type_text};
use mutator_syntax::ast::*;
use mutator_types::{ConstructorId, Target, Ty};

/// What a function's result is called when it has no name.
pub(super) const UNNAMED_RESULT: &str = "result";

pub(super) struct State<'a> {
    pub questions: Questions<'a>,
    pub id: MemberId,
    pub member: &'a Member,
    /// The other members that can see its body.
    pub dependents: Vec<MemberId>,
    /// The parameters, and `this`, that are modified.
    pub modified: Vec<Holder>,
    pub parts: Vec<Part>,
    params: Vec<String>,
    facts: Vec<String>,
    /// Pairs of inputs that the model keeps apart, so they must be proved different.
    pub distinct: Vec<String>,
}

/// A parameter, or `this`.
#[derive(Clone)]
pub(super) struct Holder {
    pub name: String,
    pub ty: Ty,
    type_text: String,
}

/// A value to compare between the outcomes.
pub(super) struct Part {
    pub sides: [String; 2],
    pub ty: Ty,
    pub ghost: bool,
}

impl Part {
    /// Arrays are compared by what they hold.
    pub fn sameness(&self) -> String {
        let [a, b] = &self.sides;
        let Ty::Array { dimensions, nullable, .. } = self.ty else { return format!("{a} == {b}") };
        let contents = match dimensions {
            1 => format!("{a}[..] == {b}[..]"),
            2 => format!(
                "{a}.Length0 == {b}.Length0 && {a}.Length1 == {b}.Length1 && forall row_, column_ :: \
                 0 <= row_ < {a}.Length0 && 0 <= column_ < {a}.Length1 ==> {a}[row_, column_] == {b}[row_, column_]"
            ),
            _ => format!("{a} == {b}"),
        };
        if nullable {
            format!("if {a} == null || {b} == null then {a} == {b} else {contents}")
        } else {
            contents
        }
    }
}

impl<'a> State<'a> {
    pub fn of(questions: Questions<'a>, id: MemberId) -> Option<Self> {
        let member = questions.program.member(id);
        let (modified, parts, params, facts, distinct) = Default::default();
        let dependents = questions.layout.dependents(id);
        let mut state =
            Self { questions, id, member, dependents, modified, parts, params, facts, distinct };
        state.add_results();
        let holders = state.holders();
        for (holder, fields) in state.frames(&holders)? {
            state.add_modified(holder, fields.as_deref())?;
        }
        if !state.modified.is_empty() {
            state.keep_apart(&holders)?;
        }
        Some(state)
    }

    pub fn declare(&self, lemma: &mut Lemma<'_>) {
        lemma.params.extend_from_slice(&self.params);
        lemma.requires.extend_from_slice(&self.facts);
        lemma.steps.extend(self.distinct.iter().map(|claim| format!("assert {claim};")));
    }

    fn add_pair(&mut self, name: &str, type_text: &str) -> [String; 2] {
        let sides = SIDES.map(|side| side_name(name, side));
        self.params.extend(sides.iter().map(|side| format!("{side}: {type_text}")));
        sides
    }

    fn add_results(&mut self) {
        let Questions { program, resolution, .. } = self.questions;
        let member = self.member;
        for (index, ty) in resolution.signature(self.id).results.iter().enumerate() {
            let (name, written, ghost) = match member.results.get(index) {
                Some(var) => (var.name.text.as_str(), type_text(program, var), var.ghost),
                None => (
                    UNNAMED_RESULT,
                    member.ty.as_ref().map_or("bool", |ty| program.text(ty.span)),
                    false,
                ),
            };
            let sides = self.add_pair(name, written);
            self.parts.push(Part { sides, ty: resolution.base(ty), ghost });
        }
    }

    pub fn holders(&self) -> Vec<Holder> {
        let Questions { program, resolution, .. } = self.questions;
        let params = self.member.params.iter().zip(&resolution.signature(self.id).params);
        let param = |(var, ty): (&Var, &Ty)| Holder {
            name: var.name.text.clone(),
            ty: resolution.base(ty),
            type_text: type_text(program, var).to_owned(),
        };
        let this = self.member.owner.filter(|_| !self.member.is_static()).map(|id| {
            let owner = program.type_decl(id);
            let type_params: Vec<_> =
                owner.type_params.iter().map(|it| it.name.text.as_str()).collect();
            let type_text = format!("{}{}", owner.name.text, angled(&type_params));
            Holder {
                name: "this".into(),
                ty: Ty::Named { id, args: Vec::new(), nullable: false },
                type_text,
            }
        });
        params.map(param).chain(this).collect()
    }

    /// Each modified holder, with its fields where the frame names only some.
    fn frames(&self, holders: &[Holder]) -> Option<Vec<(Holder, Option<Vec<String>>)>> {
        let mut named: Vec<(&str, Option<&str>)> = Vec::new();
        named.extend((self.member.kind == MemberKind::Constructor).then_some(("this", None)));
        for frame in clause_exprs(&self.member.clauses, ClauseKind::Modifies) {
            self.frame(frame, &mut named)?;
        }
        let entry = |holder: &Holder| {
            let own: Vec<_> = named.iter().filter(|(name, _)| *name == holder.name).collect();
            let fields = own.iter().map(|(_, field)| field.map(str::to_owned)).collect();
            (!own.is_empty()).then(|| (holder.clone(), fields))
        };
        Some(holders.iter().filter_map(entry).collect())
    }

    fn frame(&self, frame: &'a Expr, named: &mut Vec<(&'a str, Option<&'a str>)>) -> Option<()> {
        let holder =
            |expr: &'a Expr| match self.questions.resolution.member(self.id).target(expr.id) {
                _ if expr.kind == ExprKind::This => Some("this"),
                Some(Target::Local(_)) => expr.as_name(),
                _ => None,
            };
        match &frame.without_parens().kind {
            ExprKind::Display { elements, .. } => {
                elements.iter().try_for_each(|it| self.frame(it, named))?
            }
            ExprKind::FrameField { receiver, field } => {
                named.push((receiver.as_deref().map_or(Some("this"), holder)?, Some(&field.text)));
            }
            _ => named.push((holder(frame.without_parens())?, None)),
        }
        Some(())
    }

    fn add_modified(&mut self, holder: Holder, only_fields: Option<&[String]>) -> Option<()> {
        let sides = self.add_pair(&holder.name, &holder.type_text);
        let name = &holder.name;
        match holder.ty {
            Ty::Array { dimensions, nullable, .. } => {
                let length = |axis| {
                    if dimensions == 1 { "Length".to_owned() } else { format!("Length{axis}") }
                };
                for side in &sides {
                    let lengths =
                        (0..dimensions).map(length).map(|it| format!("{side}.{it} == {name}.{it}"));
                    let same = lengths.collect::<Vec<_>>().join(" && ");
                    let or_null = format!(
                        "if {name} == null then {side} == null else {side} != null && {same}"
                    );
                    self.facts.push(if nullable { or_null } else { same });
                }
                self.parts.push(Part { sides, ty: holder.ty.clone(), ghost: false });
            }
            Ty::Named { id, nullable: false, .. } => self.add_fields(id, name, &sides, only_fields),
            _ => return None,
        }
        self.modified.push(holder);
        Some(())
    }

    fn add_fields(
        &mut self,
        class: TypeId,
        name: &str,
        sides: &[String; 2],
        only: Option<&[String]>,
    ) {
        let is_new = name == "this" && self.member.kind == MemberKind::Constructor;
        for (field, ty) in self.fields(class) {
            let of = |holder: &str| format!("{holder}.{}", field.name.text);
            let may_change = field.kind == MemberKind::Field
                && only.is_none_or(|only| only.contains(&field.name.text));
            if is_new || may_change {
                self.parts.push(Part {
                    sides: sides.each_ref().map(|side| of(side)),
                    ty,
                    ghost: field.ghost,
                });
            } else {
                self.facts.extend(sides.iter().map(|side| format!("{} == {}", of(side), of(name))));
            }
        }
    }

    fn fields(&self, class: TypeId) -> Vec<(&'a Member, Ty)> {
        let Questions { program, resolution, .. } = self.questions;
        let members =
            resolution.family(class).into_iter().flat_map(|id| &program.type_decl(id).members);
        let field = |&id: &MemberId| {
            let member = program.member(id);
            let holds_state =
                matches!(member.kind, MemberKind::Field | MemberKind::Const) && !member.is_static();
            let ty = resolution
                .signature(id)
                .results
                .first()
                .map_or(Ty::Unknown, |ty| resolution.base(ty));
            holds_state.then_some((member, ty))
        };
        members.filter_map(field).collect()
    }

    /// A stand-in is right only if nothing else leads to the object that it stands for.
    fn keep_apart(&mut self, holders: &[Holder]) -> Option<()> {
        let is_constructor = self.member.kind == MemberKind::Constructor;
        let mut claims = Vec::new();
        for other in holders {
            let is_flat = match &other.ty {
                Ty::Array { element, .. } => self.is_value(element),
                Ty::Named { id, args, .. }
                    if self.questions.program.type_decl(*id).kind == TypeDeclKind::Class =>
                {
                    args.iter()
                        .chain(self.fields(*id).iter().map(|(_, ty)| ty))
                        .all(|ty| self.is_value(ty))
                }
                ty => self.is_value(ty),
            };
            is_flat.then_some(())?;
            let is_new = |holder: &Holder| is_constructor && holder.name == "this";
            for changed in self
                .modified
                .iter()
                .filter(|it| it.name != other.name && !is_new(it) && !is_new(other))
            {
                let is_generic = |ty: &Ty| ty.any(&mut |part| matches!(part, Ty::Param(_)));
                let may_alias = match (&changed.ty, &other.ty) {
                    (Ty::Named { id: a, .. }, Ty::Named { id: b, .. }) => a == b,
                    (Ty::Array { element: a, .. }, Ty::Array { element: b, .. }) => {
                        let canonical = |ty| self.questions.resolution.canonical(ty);
                        (a == b || !(is_generic(a) || is_generic(b))).then_some(())?;
                        canonical(a) == canonical(b)
                    }
                    _ => false,
                };
                claims.extend(may_alias.then(|| format!("{} != {}", changed.name, other.name)));
            }
        }
        self.distinct = claims;
        Some(())
    }

    /// Whether no value of the type leads into the heap.
    pub fn is_value(&self, ty: &Ty) -> bool {
        self.is_value_besides(ty, &mut Vec::new())
    }

    fn is_value_besides(&self, ty: &Ty, seen: &mut Vec<TypeId>) -> bool {
        let Questions { program, resolution, .. } = self.questions;
        let ty = resolution.base(ty);
        let own_parts_are_values = match &ty {
            Ty::Unknown
            | Ty::Object { .. }
            | Ty::Array { .. }
            | Ty::Arrow { arrow: Arrow::General, .. } => false,
            Ty::Named { id, .. } if seen.contains(id) => true,
            Ty::Named { id, .. } => {
                seen.push(*id);
                let TypeDeclKind::Datatype { constructors, .. } = &program.type_decl(*id).kind
                else {
                    return false;
                };
                let mut fields = (0..constructors.len())
                    .flat_map(|index| resolution.fields(ConstructorId { ty: *id, index }));
                seen.len() < mutator_syntax::MAX_NESTING
                    && fields.all(|field| self.is_value_besides(field, seen))
            }
            _ => true,
        };
        own_parts_are_values && ty.parts().all(|part| self.is_value_besides(part, seen))
    }
}
