//! Turns requests into snapshots.

use std::sync::Arc;

use super::replay::Replay;
use crate::error::Result;
use crate::run::problem::Reference;
use crate::scenario::Scenario;
use crate::tui::state::clock::{Request, Seek};
use crate::tui::state::{Snapshot, ValueSlices};

pub struct Solver {
    scenario: Arc<Scenario>,
    seek: Seek,
    pub replay: Replay,
    warnings: Vec<String>,
    slices: Option<Arc<ValueSlices>>,
}

impl Solver {
    /// A solver for `request`, keeping whatever of the `previous` one still serves.
    pub fn serving(request: &Request, previous: Option<Self>) -> Result<Self> {
        let Request { scenario, seek, .. } = request.clone();
        let mut slices = None;
        if let Some(mut solver) = previous {
            if Arc::ptr_eq(&solver.scenario, &scenario) && (solver.seek == seek || solver.replay.rewind(seek.step)) {
                return Ok(Self { seek, ..solver });
            }
            slices = solver.slices.filter(|_| Arc::ptr_eq(&solver.scenario.problem, &scenario.problem));
        }
        let replay = Replay::new(scenario.run()?);
        if let (None, Some(Reference::Game(solution))) = (&slices, scenario.problem.known_reference()) {
            slices = Some(Arc::new(ValueSlices::new(replay.run.stepper().game(), &solution.point)));
        }
        Ok(Self { warnings: scenario.warnings(), scenario, seek, replay, slices })
    }

    pub fn snapshot(&mut self) -> Arc<Snapshot> {
        let reference = self.scenario.problem.known_reference();
        let mut warnings: Vec<String> = reference.into_iter().flat_map(Reference::warnings).collect();
        warnings.extend_from_slice(&self.warnings);
        let outcome = self.replay.run.outcome_so_far();
        Arc::new(Snapshot {
            serial: self.seek.serial,
            scenario: self.scenario.clone(),
            goal: outcome.steps.max(self.seek.step),
            solved: reference.is_some(),
            warnings,
            game: self.slices.clone().map(|slices| (slices, self.replay.run.stepper().preview())),
            outcome,
        })
    }
}
