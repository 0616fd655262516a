//! The settings of a run, with nothing left to choose.

use super::{Algorithm, Follower, Leader, Multipliers};
use crate::choice::choice;
use crate::market::Ascent;

choice! {
    /// How a rate η changes with the update t.
    #[non_exhaustive]
    pub enum Schedule as "schedule" {
        /// η.
        Constant = "constant",
        /// η/√t.
        Sqrt = "sqrt",
        /// η/√T, for a fixed horizon T.
        Horizon = "horizon",
    }
}

choice! {
    /// Who sees whose new move.
    #[non_exhaustive]
    pub enum Order as "order" {
        /// Every update uses the old iterate.
        Simultaneous = "simultaneous",
        /// The follower moves first, and the leader and the multipliers see its new move.
        Alternating = "alternating",
    }
}

/// One player's rate and schedule.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pace {
    pub rate: f64,
    pub schedule: Schedule,
    /// The rate was chosen, not given.
    pub auto: bool,
}

/// The rates of one update.
#[derive(Debug, Clone, Copy)]
pub struct Rates {
    pub outer: f64,
    pub inner: f64,
    pub multiplier: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Plan {
    pub algorithm: Algorithm,
    pub outer: Pace,
    pub inner: Pace,
    pub multiplier: Pace,
    pub horizon: u64,
    pub order: Order,
    pub ascent: Ascent,
    pub delta: f64,
    pub inner_steps: u64,
    pub seed: u64,
    pub tolerance: f64,
}

impl Plan {
    /// The rates at update `t`, counted from 1.
    #[inline]
    pub fn rates(&self, t: u64) -> Rates {
        let (by_step, by_horizon) = ((t as f64).sqrt(), (self.horizon as f64).sqrt());
        let at = |pace: Pace| match pace.schedule {
            Schedule::Constant => pace.rate,
            Schedule::Sqrt => pace.rate / by_step,
            Schedule::Horizon => pace.rate / by_horizon,
        };
        Rates { outer: at(self.outer), inner: at(self.inner), multiplier: at(self.multiplier) }
    }

    /// Whether every rate in use shrinks with t.
    pub fn decays(&self) -> bool {
        self.paces_used().iter().flatten().all(|pace| pace.schedule == Schedule::Sqrt)
    }

    /// The outer, inner and multiplier paces, each only if the algorithm uses it.
    pub fn paces_used(&self) -> [Option<Pace>; 3] {
        let method = self.algorithm.method();
        [
            (method.leader == Leader::Descends).then_some(self.outer),
            (method.follower != Follower::Responds).then_some(self.inner),
            (method.multipliers == Multipliers::Learned).then_some(self.multiplier),
        ]
    }
}
