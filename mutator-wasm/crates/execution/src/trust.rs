//! Which members Dafny really proves, and which proofs may rest on something unproved.

use mutator_model::{KilledBy, Span, Values};
use mutator_syntax::Program;
use mutator_syntax::ast::{Attribute, Member, MemberId, MemberKind, StmtKind};
use mutator_syntax::visit::{Node, member_nodes, walk};
use mutator_types::{Dependencies, Resolution};
use std::collections::{BTreeMap, HashSet};
use std::sync::{Mutex, OnceLock, PoisonError};

/// What runs show about an assumption.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trial {
    /// It was seen to hold on every input that was tried.
    Held,
    Refuted(Refutation),
    Open {
        /// Whether some run came to it.
        is_reached: bool,
        /// The simplest inputs on which it was not seen to hold.
        suspects: Vec<Suspect>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suspect {
    pub inputs: Values,
    /// Whether its run came to the assumption.
    pub is_reached: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Refutation {
    pub inputs: Values,
    /// The postcondition that is false.
    pub clause: Option<Span>,
    /// What the code gives, if it was run to its end.
    pub results: Values,
    /// Why the code does not come to its end.
    pub crash: Option<&'static str>,
}

/// Every user of an assumption asks about it, so each is tried once.
#[derive(Default)]
pub(crate) struct Trials(Mutex<BTreeMap<(MemberId, Option<Span>), Trial>>);

impl Trials {
    pub fn once(&self, key: (MemberId, Option<Span>), find: impl FnOnce() -> Trial) -> Trial {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier = known().get(&key).cloned();
        earlier.unwrap_or_else(|| {
            let trial = find();
            known().insert(key, trial.clone());
            trial
        })
    }
}

pub struct Trust<'p> {
    proved: Vec<bool>,
    doubtful: Vec<bool>,
    doubtful_names: HashSet<String>,
    graph: &'p Dependencies,
    pub trials: Trials,
    /// By member.
    pub broken_checks: Vec<OnceLock<Option<KilledBy>>>,
}

/// Words that can make Dafny take something on trust, wherever in a member they stand.
const TRUSTING_WORDS: [&str; 3] = ["assume", "expect", "axiom"];

impl<'p> Trust<'p> {
    pub fn new(program: &Program, resolution: &'p Resolution, unverified: &[MemberId]) -> Self {
        let is_proved = |id| !unverified.contains(&id) && is_checked(program, program.member(id));
        let proved: Vec<bool> = program.member_ids().map(is_proved).collect();
        let mut trust = Self {
            doubtful: vec![false; proved.len()],
            proved,
            doubtful_names: HashSet::new(),
            graph: resolution.dependencies(program),
            trials: Trials::default(),
            broken_checks: program.member_ids().map(|_| OnceLock::new()).collect(),
        };
        let leaning = |id: &MemberId| !trust.is_proved(*id) || leans(program, program.member(*id));
        let roots: Vec<MemberId> = program.member_ids().filter(leaning).collect();
        for id in trust.graph.with_users(&roots) {
            trust.doubtful[id.0] = true;
            trust.doubtful_names.insert(program.member(id).name.text.clone());
        }
        trust
    }

    /// Whether Dafny proves the checks in this member.
    pub fn is_proved(&self, id: MemberId) -> bool {
        self.proved[id.0]
    }

    /// Whether its proof may use something that nobody proved.
    pub fn is_doubtful(&self, id: MemberId) -> bool {
        self.doubtful[id.0]
    }

    /// Whether a piece of proof, which no run looks into, may bring in something unproved.
    pub fn is_doubtful_text(&self, program: &Program, span: Span) -> bool {
        let is_doubtful = |word| {
            TRUSTING_WORDS.contains(&word) || word == "forall" || self.doubtful_names.contains(word)
        };
        let in_doubtful_member =
            program.member_at(span.start).is_none_or(|id| self.is_doubtful(id));
        in_doubtful_member && program.words(span).any(is_doubtful)
    }
}

fn switches_off(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| match attribute.name.to_lowercase().as_str() {
        "verify" => attribute.args != "true" && !attribute.args.is_empty(),
        name => matches!(name, "axiom" | "selective_checking" | "assumecrossmoduletermination"),
    })
}

fn is_checked(program: &Program, member: &Member) -> bool {
    let mut modules = std::iter::successors(Some(member.module), |id| program.module(*id).parent);
    let body: Vec<&str> = member.body.iter().flat_map(|body| program.words(body.span())).collect();
    // `assert {:only}` turns the member's other checks into assumptions.
    let narrowed = body.windows(2).any(|pair| pair[0].ends_with(':') && pair[1] == "only");
    let is_data = matches!(member.kind, MemberKind::Field | MemberKind::Const);
    (member.body.is_some() || is_data)
        && !narrowed
        && !switches_off(&member.attributes)
        && !member.owner.is_some_and(|owner| switches_off(&program.type_decl(owner).attributes))
        && !modules.any(|id| switches_off(&program.module(id).attributes))
}

fn leans(program: &Program, member: &Member) -> bool {
    let mut bodiless = false;
    for root in member_nodes(member) {
        walk(root, &mut |node| {
            if let Node::Stmt(stmt) = node {
                bodiless |= match &stmt.kind {
                    StmtKind::While { body, .. } | StmtKind::Forall { body, .. } => body.is_none(),
                    StmtKind::For(each) => each.body.is_none(),
                    _ => false,
                };
            }
            !bodiless
        });
    }
    bodiless || program.words(member.span).any(|word| TRUSTING_WORDS.contains(&word))
}
