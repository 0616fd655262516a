//! The solver's reply to a request: everything that the Live tab draws.

use std::sync::Arc;

use crate::algorithm::Update;
use crate::game::{Game, Point, respond};
use crate::run::Outcome;
use crate::run::problem::Reference;
use crate::scenario::Scenario;

pub struct Snapshot {
    /// Of the seek that this follows.
    pub serial: u64,
    pub scenario: Arc<Scenario>,
    pub outcome: Outcome,
    /// The step that a replay is heading for; otherwise the outcome's.
    pub goal: u64,
    /// The outcome was measured against the reference.
    pub solved: bool,
    pub warnings: Vec<String>,
    pub game: Option<(Arc<ValueSlices>, Update)>,
}

impl Snapshot {
    pub fn is_replaying(&self) -> bool {
        self.outcome.steps < self.goal
    }

    pub fn reference(&self) -> Option<&Reference> {
        self.scenario.problem.known_reference().filter(|_| self.solved)
    }
}

/// A game apart from any run: V and the best response along each of the leader's variables.
pub struct ValueSlices {
    /// For each of the leader's variables, the response and V as it crosses its range with the others at
    /// the equilibrium.
    pub along: Vec<Vec<(Point, f64)>>,
}

impl ValueSlices {
    pub fn new(game: &dyn Game, equilibrium: &Point) -> Self {
        // Each tick is a solve: a small game can afford one for every dot across a wide panel.
        let ticks = if game.shape().outer + game.shape().inner <= 6 { 160 } else { 32 };
        let slice = |variable: usize| {
            let (low, high) = game.outer_bounds(variable);
            let mut x = equilibrium.outer.clone();
            let probe = |tick: i32| {
                x[variable] = low + (high - low) * f64::from(tick) / f64::from(ticks);
                respond(game, &x)
            };
            (0..=ticks).map(probe).collect()
        };
        Self { along: (0..equilibrium.outer.len()).map(slice).collect() }
    }

    /// The first of the plane's axes that is the leader's, or else the leader's first variable.
    pub fn leader_among(&self, axes: [usize; 2]) -> usize {
        axes.into_iter().find(|&axis| axis < self.along.len()).unwrap_or(0)
    }
}
