//! Turns the explorer's wish into snapshots. A newer wish simply replaces an older one, so nothing queues.

use std::sync::Arc;

use super::landscape::Landscape;
use super::replay::Replay;
use crate::algorithm::Update;
use crate::choice::Way;
use crate::error::Result;
use crate::run::Outcome;
use crate::run::problem::Reference;
use crate::scenario::Scenario;

#[derive(Clone)]
pub struct Wish {
    pub scenario: Arc<Scenario>,
    pub seek: Seek,
    /// `None` when paused.
    pub speed: Option<Speed>,
    pub hold_at: Option<u64>,
}

/// A jump to a step. The serial tells a new jump from one that has been made.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Seek {
    pub serial: u64,
    pub step: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Speed {
    PerSecond(u64),
    FlatOut,
}

impl Speed {
    const LADDER: [u64; 11] = [1, 2, 5, 10, 30, 60, 200, 1000, 5000, 20_000, 100_000];

    /// A pace at which a run of `steps` steps can be followed.
    pub fn to_watch(on_market: bool, steps: u64) -> Self {
        Self::PerSecond(match steps {
            _ if on_market => 60,
            0..=50 => 2,
            51..=200 => 10,
            _ => 30,
        })
    }

    pub fn stepped(self, way: Way) -> Self {
        let mut rungs = Self::LADDER.into_iter().map(Self::PerSecond).chain([Self::FlatOut]);
        if way == Way::Next { rungs.find(|&rung| rung > self) } else { rungs.rfind(|&rung| rung < self) }
            .unwrap_or(self)
    }
}

impl PartialEq for Wish {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scenario, &other.scenario)
            && (self.seek, self.speed, self.hold_at) == (other.seek, other.speed, other.hold_at)
    }
}

/// Everything that the Live tab draws.
pub struct Snapshot {
    /// Of the seek that this follows.
    pub serial: u64,
    pub scenario: Arc<Scenario>,
    pub outcome: Outcome,
    /// The step that a replay is heading for; otherwise the outcome's.
    pub goal: u64,
    /// Only once the outcome was measured against it.
    solved: bool,
    pub warnings: Vec<String>,
    pub game: Option<(Arc<Landscape>, Update)>,
}

/// A snapshot, or why there is none.
pub type Answer = Result<Arc<Snapshot>, String>;

impl Snapshot {
    pub fn is_replaying(&self) -> bool {
        self.outcome.steps < self.goal
    }

    pub fn reference(&self) -> Option<&Reference> {
        self.scenario.problem.known_reference().filter(|_| self.solved)
    }
}

pub struct Solver {
    scenario: Arc<Scenario>,
    seek: Seek,
    replay: Replay,
    warnings: Vec<String>,
    landscape: Option<Arc<Landscape>>,
}

impl Solver {
    /// A solver for `wish`, keeping whatever of the `previous` one still serves.
    pub fn serving(wish: &Wish, previous: Option<Self>) -> Result<Self> {
        let Wish { scenario, seek, .. } = wish.clone();
        let mut landscape = None;
        if let Some(mut solver) = previous {
            if Arc::ptr_eq(&solver.scenario, &scenario) && (solver.seek == seek || solver.replay.rewind(seek.step)) {
                return Ok(Self { seek, ..solver });
            }
            landscape = solver.landscape.filter(|_| Arc::ptr_eq(&solver.scenario.problem, &scenario.problem));
        }
        let replay = Replay::new(scenario.run()?);
        if let (None, Some(Reference::Game(solution))) = (&landscape, scenario.problem.known_reference()) {
            landscape = Some(Arc::new(Landscape::new(&*replay.run.stepper().game, &solution.point)));
        }
        Ok(Self { warnings: scenario.warnings(), scenario, seek, replay, landscape })
    }

    pub fn step(&self) -> u64 {
        self.replay.run.steps()
    }

    pub fn advance_to(&mut self, step: u64) {
        self.replay.advance_to(step);
    }

    pub fn snapshot(&mut self) -> Arc<Snapshot> {
        let reference = self.scenario.problem.known_reference();
        let solved = reference.is_some();
        let outcome = self.replay.run.outcome_so_far();
        Arc::new(Snapshot {
            serial: self.seek.serial,
            scenario: self.scenario.clone(),
            goal: outcome.steps.max(self.seek.step),
            solved,
            warnings: reference
                .into_iter()
                .flat_map(Reference::warnings)
                .chain(self.warnings.iter().cloned())
                .collect(),
            game: self.landscape.clone().map(|landscape| (landscape, self.replay.run.stepper().preview())),
            outcome,
        })
    }
}
