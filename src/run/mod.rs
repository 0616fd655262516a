//! One run: its iterates, their measures, and the verdict on them.

mod advice;
pub(crate) mod bounds;
pub(crate) mod diagnosis;
pub(crate) mod history;
mod measures;
pub(crate) mod problem;
mod rhythm;
pub(crate) mod sentence;
pub(crate) mod settings;
pub(crate) mod setup;
#[cfg(test)]
mod tests;
pub(crate) mod trail;
mod trend;
mod verdict;

use std::sync::Arc;

pub use measures::Measures;
pub(crate) use measures::{Reading, Yardstick};
pub use settings::Settings;
pub(crate) use trend::fitted_exponent;
pub use verdict::Verdict;

use crate::algorithm::{Plan, Stepper};
use crate::choice::choice;
use crate::error::Result;
use crate::game::{Game, Point};
use crate::market::Market;
use crate::seed::{Dice, Stream};
use advice::{Advice, Adviser};
use diagnosis::Cause;
use history::{History, Sample};
use problem::{Problem, Reference};
use setup::{Setup, Start, Units};
use trail::Trail;

choice! {
    /// The three points that a run can offer as its answer.
    pub(crate) enum Iterate as "iterate" {
        Last = "last",
        Average = "average",
        Drawn = "drawn",
    }
}

/// An algorithm at work on a problem. The same problem and settings always give the same run.
#[derive(Clone)]
pub struct Run {
    problem: Arc<Problem>,
    stepper: Stepper,
    units: Units,
    drawn: Reservoir,
    history: History,
    trail: Option<Trail>,
    adviser: Arc<Adviser>,
}

/// Where a run stands.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// How many updates have been made.
    pub steps: u64,
    /// What the run's errors show.
    pub verdict: Verdict,
    /// 1 at rest, k in a k-cycle.
    pub period: Option<u64>,
    /// The latest iterate.
    pub last: Assessed,
    /// The mean of iterates 1 to `steps`.
    pub average: Assessed,
    /// One of iterates 1 to `steps`, drawn uniformly: GDALO's output in the paper.
    pub drawn: Assessed,
    pub(crate) drawn_step: u64,
    pub(crate) cause: Cause,
    pub(crate) advice: Option<Advice>,
    pub(crate) plan: Plan,
    pub(crate) scaled: bool,
    /// The measures at steps spaced evenly in log t, ending with this one.
    pub(crate) curve: Vec<Sample<Measures>>,
    /// The total budget of a market; 1 for a game.
    pub(crate) money: f64,
    pub(crate) trail: Option<Trail>,
}

/// A point with its measures.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Assessed {
    /// The point. In a quasi-linear market, money is a last good whose price is 1.
    pub point: Arc<Point>,
    /// How far it is from equilibrium.
    pub measures: Measures,
}

impl Outcome {
    pub(crate) fn iterate(&self, which: Iterate) -> &Assessed {
        match which {
            Iterate::Last => &self.last,
            Iterate::Average => &self.average,
            Iterate::Drawn => &self.drawn,
        }
    }
}

/// Reservoir sampling that skips ahead: after keeping iterate t, the next kept is ⌊t/U⌋ + 1.
#[derive(Clone)]
struct Reservoir {
    point: Arc<Point>,
    reading: Reading,
    step: u64,
    next: u64,
    dice: Dice,
}

impl Run {
    /// Starts a run on a market, from equal spending on each good.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn of_market(market: &Market, settings: &Settings) -> Result<Self> {
        Self::new(Problem::of_market(market.clone()), &Start::default(), settings)
    }

    /// Starts a run on a game, from the middle of its boxes. V* and λ* are first estimated by global search.
    ///
    /// # Errors
    /// If a setting is out of range or does not apply, a box is not finite, or nothing is feasible.
    pub fn of_game(game: impl Game, settings: &Settings) -> Result<Self> {
        Self::new(Problem::of_game(Arc::new(game)), &Start::default(), settings)
    }

    pub(crate) fn new(problem: Arc<Problem>, start: &Start, settings: &Settings) -> Result<Self> {
        let setup = Setup::new(&problem, start, settings)?;
        let adviser = Adviser::new(&problem, start, settings, &setup);
        let Setup { stepper, units } = setup;
        let reading = Reading::of(&*stepper.game, &stepper.point, &units);
        let drawn = Reservoir {
            point: Arc::new(stepper.point.clone()),
            reading,
            step: 0,
            next: 1,
            dice: Dice::new(stepper.plan.seed, Stream::DrawnIterate),
        };
        let trail = problem.formula().map(|_| Trail::new(&stepper.point));
        Ok(Self { problem, stepper, units, drawn, history: History::new(reading), trail, adviser })
    }

    /// Makes `steps` more updates.
    pub fn advance(&mut self, steps: u64) {
        let end = self.steps().saturating_add(steps);
        if crate::kernel::worth_threads(self.stepper.point.inner.len()) {
            // From inside the pool, handing out rows wakes no sleeping caller.
            rayon::scope(|_| self.advance_to(end));
        } else {
            self.advance_to(end);
        }
    }

    fn advance_to(&mut self, end: u64) {
        while self.steps() < end {
            let pause = end.min(self.history.next_step()).min(self.drawn.next);
            match &mut self.trail {
                None => self.stepper.step_to(pause),
                Some(trail) => {
                    while self.stepper.steps < pause {
                        self.stepper.step();
                        trail.follow(&self.stepper);
                    }
                }
            }
            if pause == self.history.next_step() {
                let sample = self.sample();
                self.history.push(sample);
                if let Some(trail) = &mut self.trail {
                    trail.mark(&mut self.stepper);
                }
            }
            if pause == self.drawn.next {
                self.draw();
            }
        }
    }

    fn draw(&mut self) {
        let drawn = &mut self.drawn;
        drawn.point = Arc::new(self.stepper.point.clone());
        drawn.reading = Reading::of(&*self.stepper.game, &drawn.point, &self.units);
        drawn.step = self.stepper.steps;
        drawn.next = ((drawn.step as f64 / (1.0 - drawn.dice.between(0.0, 1.0))) as u64).saturating_add(1);
    }

    pub(crate) fn steps(&self) -> u64 {
        self.stepper.steps
    }

    pub(crate) fn stepper(&self) -> &Stepper {
        &self.stepper
    }

    /// Measures the run. The first call on a market solves for the reference equilibrium.
    pub fn outcome(&mut self) -> Outcome {
        let problem = self.problem.clone();
        self.advised_outcome(problem.reference().ok())
    }

    /// The outcome with no advice, which takes trial runs that a study has no use for.
    pub(crate) fn plain_outcome(&mut self) -> Outcome {
        let problem = self.problem.clone();
        self.outcome_against(problem.reference().ok())
    }

    /// The outcome without waiting for a reference: until there is one, exploitability is unknown.
    pub(crate) fn outcome_so_far(&mut self) -> Outcome {
        let problem = self.problem.clone();
        self.advised_outcome(problem.known_reference())
    }

    fn advised_outcome(&mut self, reference: Option<&Reference>) -> Outcome {
        let mut outcome = self.outcome_against(reference);
        if let Some(reference) = reference.filter(|_| outcome.cause.calls_for_advice()) {
            let present = outcome.last.measures.error.min(outcome.average.measures.error);
            outcome.advice = self.adviser.advise(&self.problem, reference, present);
        }
        outcome
    }

    fn outcome_against(&mut self, reference: Option<&Reference>) -> Outcome {
        let yardstick = self.yardstick(reference);
        let (now, average) = (self.sample(), Arc::new(self.stepper.mean().clone()));
        let last = Arc::new(self.stepper.point.clone());
        let cycle = self.history.may_repeat(&now, last.inner.len()).then(|| rhythm::find(&self.stepper)).flatten();
        let measure = |point: &Point| yardstick.measures(Reading::of(&*self.stepper.game, point, &self.units));
        let curve = self.history.measured(now, &yardstick);

        let evidence = verdict::Evidence {
            curve: &curve,
            finite: last.is_finite(),
            cycle: cycle.as_ref().map(|cycle| (cycle.period, measure(&cycle.mean).error)),
            tolerance: self.stepper.plan.tolerance,
            rates_decay: self.stepper.plan.decays(),
            error_with_follower_frozen: reference
                .and_then(|reference| diagnosis::frozen_end(&self.stepper, &average, reference))
                .map(|end| measure(&end).error),
        };
        let finding = reference.map(|_| verdict::judge(&evidence));
        let cause = reference.zip(finding).map_or(Cause::AwaitingReference, |(reference, finding)| {
            diagnosis::Case { stepper: &self.stepper, average: &average, reference, evidence: &evidence }.cause(finding)
        });

        let assessed = |point: Arc<Point>, reading| Assessed {
            point: self.units.to_given(point),
            measures: yardstick.measures(reading),
        };
        let mut trail = self.trail.clone();
        let (last, average) = (assessed(last, now.last), assessed(average, now.average));
        let drawn = assessed(self.drawn.point.clone(), self.drawn.reading);
        if let Some(trail) = &mut trail {
            trail.mark(&mut self.stepper);
        }
        Outcome {
            steps: self.steps(),
            verdict: finding.map_or(Verdict::Undecided, |finding| finding.verdict()),
            period: cycle.map(|cycle| cycle.period),
            last,
            average,
            drawn,
            drawn_step: self.drawn.step,
            cause,
            advice: None,
            plan: self.stepper.plan,
            scaled: self.units.is_scaled(),
            curve,
            money: yardstick.money,
            trail,
        }
    }

    pub(crate) fn yardstick(&self, reference: Option<&Reference>) -> Yardstick {
        Yardstick::new(&*self.stepper.game, reference, &self.units)
    }

    /// The leader's move, and on a game the follower's and λ, in the given units.
    pub(crate) fn moves(&self) -> Vec<f64> {
        match self.problem.market() {
            Some(market) => self.units.given_prices(&self.stepper.point.outer[..market.goods()]),
            None => self.stepper.point.parts().concat(),
        }
    }

    /// The readings at this step.
    pub(crate) fn sample(&mut self) -> Sample<Reading> {
        Sample::of(&mut self.stepper, &self.units)
    }
}
