//! Measures at steps spaced evenly in log t. That bounds both their memory and their share of the time,
//! and which steps are measured never depends on how a run was paced.

use super::setup::Units;
use super::{Measures, Reading, Yardstick};
use crate::algorithm::Stepper;

#[derive(Debug, Clone, Copy)]
pub struct Sample<T> {
    pub step: u64,
    pub evaluations: u64,
    pub last: T,
    pub average: T,
}

impl Sample<Reading> {
    pub fn of(stepper: &mut Stepper, units: &Units) -> Self {
        let game = stepper.game.clone();
        let last = Reading::of(&*game, &stepper.point, units);
        Self {
            step: stepper.steps,
            evaluations: stepper.evaluations,
            last,
            average: Reading::of(&*game, stepper.mean(), units),
        }
    }

    pub fn measured(&self, yardstick: &Yardstick) -> Sample<Measures> {
        let Self { step, evaluations, last, average } = *self;
        Sample { step, evaluations, last: yardstick.measures(last), average: yardstick.measures(average) }
    }
}

impl Sample<Measures> {
    /// The error of the better of the two answers.
    pub fn error(&self) -> f64 {
        self.last.error.min(self.average.error)
    }
}

/// The sampled step after `step`: every one at first, then about 17 to each doubling. Strides are odd, so
/// that both halves of a 2-cycle are seen.
pub fn step_after(step: u64) -> u64 {
    step.saturating_add((step / 24) | 1)
}

#[derive(Debug, Clone)]
pub struct History {
    samples: Vec<Sample<Reading>>,
}

impl History {
    pub fn new(start: Reading) -> Self {
        Self { samples: vec![Sample { step: 0, evaluations: 0, last: start, average: start }] }
    }

    pub fn next_step(&self) -> u64 {
        self.samples.last().map_or(0, |sample| step_after(sample.step))
    }

    pub fn push(&mut self, sample: Sample<Reading>) {
        self.samples.push(sample);
    }

    fn before(&self, step: u64) -> impl DoubleEndedIterator<Item = &Sample<Reading>> {
        self.samples.iter().filter(move |sample| sample.step < step)
    }

    /// Whether to look for a cycle. On a large market that is costly, so V must first have repeated.
    pub fn may_repeat(&self, now: &Sample<Reading>, cells: usize) -> bool {
        let same =
            |earlier: &Sample<Reading>| (earlier.last.value - now.last.value).abs() <= 1e-12 * now.last.value.abs();
        cells <= 1024 || self.before(now.step).rev().take(24).any(same)
    }

    pub fn measured(&self, now: Sample<Reading>, yardstick: &Yardstick) -> Vec<Sample<Measures>> {
        self.before(now.step).chain([&now]).map(|sample| sample.measured(yardstick)).collect()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_longest_run_keeps_under_a_thousand_samples() {
        let steps = std::iter::successors(Some(0), |&step| Some(super::step_after(step)));
        assert!(steps.take_while(|&step| step <= crate::limits::STEPS).count() < 1000);
    }
}
