//! Every algorithm that applies, and every rule that is loaded, on one problem from one start.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Board, Progress, Study, affordable_steps};
use crate::algorithm::{Character, Follower, Multipliers, Plan, Procedure};
use crate::choice::choice;
use crate::error::Result;
use crate::run::history::{Sample, step_after};
use crate::run::{Measures, Outcome, Run, Settings, Trajectory, Verdict};
use crate::scenario::Scenario;

choice! {
    pub enum RateSource as "source of rates" {
        /// Each algorithm gets its own auto rates.
        Auto = "auto",
        /// All get the scenario's.
        Given = "given",
    }
}

/// Most methods here are sublinear, and would never reach a run's default tolerance.
const DEFAULT_FINISH: f64 = 1e-3;

/// Results are posted this many times, so that long lanes are seen to grow.
const STAGES: u64 = 10;

pub struct Race {
    pub scenario: Arc<Scenario>,
    pub rates: RateSource,
    pub steps: u64,
    /// The error that counts as finishing.
    pub finish: f64,
    pub entrants: Vec<Procedure>,
    /// Those that do not apply, and why.
    pub excused: Vec<(Procedure, String)>,
    lanes: Board<Lane>,
    progress: Progress,
}

pub struct Lane {
    /// Its place among the entrants.
    pub entrant: usize,
    pub plan: Plan,
    /// What opens this lane in Live.
    pub settings: Settings,
    pub verdict: Verdict,
    pub curve: Vec<Sample<Measures>>,
    /// On a game.
    pub trajectory: Option<Trajectory>,
    /// The first sample from which the error stays within the finish, for at least as many steps again.
    pub finished: Option<Sample<Measures>>,
}

impl Lane {
    pub fn now(&self) -> &Sample<Measures> {
        self.curve.last().expect("a curve has at least its start")
    }
}

/// A lane with its places, counted from 1, among those that finished.
pub struct Standing {
    pub lane: Arc<Lane>,
    pub by_steps: Option<usize>,
    pub by_evaluations: Option<usize>,
}

impl Race {
    pub fn new(scenario: Arc<Scenario>, rates: RateSource) -> Self {
        let (mut entrants, mut excused) = (Vec::new(), Vec::new());
        for procedure in scenario.settings.procedures() {
            match procedure.check_applies(scenario.on_market()) {
                Ok(()) => entrants.push(procedure),
                Err(reason) => excused.push((procedure, reason.to_string())),
            }
        }
        let steps = affordable_steps(&scenario, 300_000_000, 10_000);
        Self {
            finish: scenario.settings.tolerance.unwrap_or(DEFAULT_FINISH),
            lanes: Board::new(entrants.len()),
            progress: Progress::new((steps + 1) * entrants.len() as u64),
            scenario,
            rates,
            steps,
            entrants,
            excused,
        }
    }

    /// Finishers first, by gradient evaluations; then the rest, by their error.
    pub fn standings(&self) -> Vec<Standing> {
        let mut lanes: Vec<Arc<Lane>> = (0..self.entrants.len()).filter_map(|index| self.lanes.get(index)).collect();
        let cost = |lane: &Lane| lane.finished.map_or(u64::MAX, |sample| sample.evaluations);
        let error = |lane: &Lane| {
            if lane.finished.is_some() { 0.0 } else { crate::text::rounded(lane.now().error(), 6) }
        };
        lanes.sort_by(|a, b| cost(a).cmp(&cost(b)).then(error(a).total_cmp(&error(b))));
        let place = |lane: &Lane, measure: fn(Sample<Measures>) -> u64| {
            let own = measure(lane.finished?);
            Some(1 + lanes.iter().filter_map(|other| other.finished).filter(|&other| measure(other) < own).count())
        };
        let standing = |lane: &Arc<Lane>| Standing {
            lane: lane.clone(),
            by_steps: place(lane, |sample| sample.step),
            by_evaluations: place(lane, |sample| sample.evaluations),
        };
        lanes.iter().map(standing).collect()
    }

    fn shared_settings(&self) -> Result<Settings> {
        let mut settings = Settings { steps: Some(self.steps), ..self.scenario.settings.clone() };
        match self.rates {
            RateSource::Auto => settings.forget_rates(),
            RateSource::Given => {
                let plan = self.scenario.plan()?;
                settings.fix_auto_choices(&plan);
                settings = settings.outer_rate(plan.outer.rate).inner_rate(plan.inner.rate);
            }
        }
        Ok(settings)
    }

    fn run_lane(&self, index: usize, mut settings: Settings) -> Result<()> {
        settings.choose(self.entrants[index].clone());
        // λ* = 1 is the multiplier of log utility only.
        let Character { follower, multipliers, .. } = *self.entrants[index].character();
        let needs_log_utility = follower == Follower::ClimbsLagrangian || multipliers == Multipliers::Projected;
        if self.rates == RateSource::Auto && needs_log_utility {
            settings.ascent = None;
        }
        let mut run = Scenario::clone(&self.scenario).with_settings(settings.clone()).run()?;
        for stage in 1..=STAGES {
            let whole = self.progress.advance(&mut run, self.steps * stage / STAGES, |steps| self.progress.add(steps));
            let Outcome { plan, verdict, curve, trajectory, .. } = run.plain_outcome();
            let mut finished = self.entry(&curve);
            if let Some(entry) = finished.filter(|entry| run.steps() < held_until(entry)) {
                let holds = stage == STAGES && self.stays_within(run.clone(), &entry);
                finished = holds.then_some(entry);
            }
            self.lanes.post(
                index,
                Lane { entrant: index, plan, settings: settings.clone(), verdict, finished, curve, trajectory },
            );
            if whole.is_none() {
                return Ok(());
            }
        }
        self.progress.add(1);
        Ok(())
    }

    /// The first sample from which the error is within the finish to the end of the curve.
    fn entry(&self, curve: &[Sample<Measures>]) -> Option<Sample<Measures>> {
        curve.iter().rev().take_while(|sample| sample.error() <= self.finish).last().copied()
    }

    /// Runs on past the end of the race, to tell a late finish from a lucky dip.
    fn stays_within(&self, mut run: Run, entry: &Sample<Measures>) -> bool {
        let whole = self.progress.advance(&mut run, held_until(entry), drop).is_some();
        whole && self.entry(&run.plain_outcome().curve).is_some_and(|later| later.step <= step_after(entry.step))
    }
}

/// A lane must stay within the finish for as long as it took to get there, and for a few steps at least.
fn held_until(entry: &Sample<Measures>) -> u64 {
    2 * entry.step.max(8)
}

impl Study for Race {
    fn work(&self) -> Result<()> {
        self.scenario.problem.reference()?;
        let settings = self.shared_settings()?;
        let lanes = (0..self.entrants.len()).into_par_iter().with_max_len(1);
        lanes.try_for_each(|index| self.run_lane(index, settings.clone()))
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }
}
