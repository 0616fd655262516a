//! The settings of a run, with nothing left to choose.

use super::auto::Schedule;
use super::procedure::Procedure;
use super::step::{Order, Rates};
use crate::market::Ascent;

/// One player's rate and schedule.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pace {
    pub rate: f64,
    pub schedule: Schedule,
    /// The rate was chosen, not given.
    pub auto: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    pub procedure: Procedure,
    pub outer: Pace,
    pub inner: Pace,
    pub multiplier: Pace,
    pub horizon: u64,
    pub order: Order,
    pub ascent: Ascent,
    pub delta: f64,
    pub inner_steps: u64,
    /// Whether the method changes its rates as it goes, and restarts.
    pub is_adaptive: bool,
    pub seed: u64,
    pub tolerance: f64,
    /// Whether the problem is stepped in scaled units.
    pub scaled: bool,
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
        let [outer, inner, multiplier] = self.procedure.rates_used();
        [outer.then_some(self.outer), inner.then_some(self.inner), multiplier.then_some(self.multiplier)]
    }
}
