//! The solver's reply to a request: everything that the Live tab draws.

use std::sync::Arc;

use crate::algorithm::Update;
use crate::run::Outcome;
use crate::run::problem::Reference;
use crate::scenario::Scenario;
use crate::study::slice::ValueSlice;

pub struct Snapshot {
    /// Of the seek that this follows.
    pub serial: u64,
    pub scenario: Arc<Scenario>,
    pub outcome: Outcome,
    /// For each of the scenario's pins.
    pub pinned: Vec<Outcome>,
    /// The step that a replay is heading for; otherwise the outcome's.
    pub goal: u64,
    /// The outcome was measured against the reference.
    pub solved: bool,
    pub warnings: Vec<String>,
    pub game: Option<(Arc<ValueSlice>, Update)>,
}

impl Snapshot {
    pub fn is_replaying(&self) -> bool {
        self.outcome.steps < self.goal
    }

    pub fn reference(&self) -> Option<&Reference> {
        self.scenario.problem.known_reference().filter(|_| self.solved)
    }
}
