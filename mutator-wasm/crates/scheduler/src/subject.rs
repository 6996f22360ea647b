//! A program that is read once, and shared by every task and thread that works on it.

use mutator_batch::{Layout, Settings};
use mutator_execution::{Options, Runner};
use mutator_syntax::{Program, ast::MemberId};
use mutator_types::Resolution;
use std::sync::Arc;

#[derive(Debug)]
pub struct Parsed {
    pub program: Program,
    pub resolution: Resolution,
}

impl Parsed {
    pub fn new(program: Program) -> Arc<Self> {
        Arc::new(Self { resolution: mutator_types::resolve(&program), program })
    }
}

struct Views<'p> {
    layout: Layout<'p>,
    runner: Runner<'p>,
}

self_cell::self_cell!(
    struct Cell {
        owner: Arc<Parsed>,
        #[covariant]
        dependent: Views,
    }
);

/// A program that is ready to be run and to be written into batches.
pub struct Subject(Cell);

impl Subject {
    /// The members that Dafny is not asked to verify are added to `options.unverified`.
    pub fn new(parsed: Arc<Parsed>, settings: Settings, mut options: Options) -> Self {
        Self(Cell::new(parsed, |parsed| {
            let Parsed { program, resolution } = &**parsed;
            let layout = Layout::new(program, resolution, settings);
            let is_unverified = |id: &_| {
                program.member(*id).body.is_some()
                    && (!layout.is_checkable(*id) || options.unverified.contains(id))
            };
            options.unverified = program.member_ids().filter(is_unverified).collect();
            Views { layout, runner: Runner::new(program, resolution, options) }
        }))
    }

    pub fn parsed(&self) -> &Arc<Parsed> {
        self.0.borrow_owner()
    }

    pub fn program(&self) -> &Program {
        &self.parsed().program
    }

    pub fn resolution(&self) -> &Resolution {
        &self.parsed().resolution
    }

    /// A loop makes a member's proof both slower and less likely to succeed.
    pub fn has_loop(&self, id: MemberId) -> bool {
        let program = self.program();
        program.words(program.member(id).span).any(|word| matches!(word, "while" | "for"))
    }

    pub fn layout(&self) -> &Layout<'_> {
        &self.0.borrow_dependent().layout
    }

    pub fn runner(&self) -> &Runner<'_> {
        &self.0.borrow_dependent().runner
    }
}
