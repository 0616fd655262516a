//! An algorithm under way: its iterate and the sum of its iterates, and nothing that costs more.

use std::sync::Arc;

use super::turn::{Turn, Workspace};
use super::{Plan, Rates};
use crate::game::{Game, Point};
use crate::kernel::accumulate;

#[derive(Clone)]
pub struct Stepper {
    pub game: Arc<dyn Game>,
    pub plan: Plan,
    pub point: Point,
    pub steps: u64,
    /// Gradients taken so far, counting each player's as one.
    pub evaluations: u64,
    /// The sum of iterates 1 to `steps`.
    total: Point,
    work: Workspace,
}

/// One update, with what went into it.
#[derive(Debug, Clone)]
pub struct Update {
    pub rates: Rates,
    /// The gradients used and g, in the places of x, y and λ. Only those that the algorithm reads are set.
    pub gradient: Point,
    pub result: Point,
}

impl Stepper {
    pub fn new(game: Arc<dyn Game>, plan: Plan, start: Point) -> Self {
        let (total, work) = (Point::zeros(game.shape()), Workspace::new(&*game, plan.algorithm));
        Self { game, plan, point: start, steps: 0, evaluations: 0, total, work }
    }

    #[inline]
    pub fn step(&mut self) {
        self.steps += 1;
        let mut turn = Turn {
            game: &*self.game,
            plan: &self.plan,
            rates: self.plan.rates(self.steps),
            point: &mut self.point,
            work: &mut self.work,
            evaluations: self.evaluations,
        };
        (self.plan.algorithm.method().step)(&mut turn);
        self.evaluations = turn.evaluations;

        accumulate(self.total.parts_mut(), self.point.parts());
    }

    pub fn step_to(&mut self, steps: u64) {
        while self.steps < steps {
            self.step();
        }
    }

    /// A number of steps that takes some milliseconds at most.
    pub fn short_burst(&self) -> u64 {
        match crate::market::FisherGame::behind(&*self.game) {
            Some(_) => ((1 << 22) / self.point.inner.len() as u64).clamp(1, 1 << 14),
            None => 64,
        }
    }

    /// The next update, without making it.
    pub fn preview(&self) -> Update {
        let mut copy = self.clone();
        copy.step();
        Update { rates: self.plan.rates(copy.steps), gradient: copy.work.gradient, result: copy.point }
    }

    /// The mean of iterates 1 to `steps`, or the start before any step. It is written over a buffer that is
    /// free between steps, since a large market cannot spare the time for a new one.
    pub fn mean(&mut self) -> &Point {
        match self.steps {
            0 => self.work.gradient.assign(&self.point),
            steps => self.work.gradient.assign_mean(&self.total, steps),
        }
        &self.work.gradient
    }

    pub fn mean_outer(&self) -> Vec<f64> {
        match self.steps {
            0 => self.point.outer.clone(),
            steps => self.total.outer.iter().map(|sum| sum / steps as f64).collect(),
        }
    }
}
