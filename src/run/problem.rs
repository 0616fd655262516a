//! A market or a game, with its reference solution found once and shared.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use super::bounds::Lipschitz;
use crate::error::{Error, Result, refuse};
use crate::game::formula::oracle::{self, Oracle, Source};
use crate::game::formula::{FormulaGame, survey};
use crate::game::{Game, Point, search};
use crate::market::{CERTIFIED_GAP, Equilibrium, Market};
use crate::text::magnitude;

pub struct Problem {
    pub subject: Subject,
    reference: OnceLock<Result<Reference, String>>,
}

pub enum Subject {
    Market(Market),
    Game(Arc<dyn Game>),
}

pub enum Reference {
    Market(Equilibrium),
    Game(GameSolution),
}

/// The best that global search found. Nothing certifies it.
pub struct GameSolution {
    pub point: Point,
    pub value: f64,
    pub oracle: Oracle,
    pub lipschitz: Lipschitz,
    pub slater_holds: bool,
    warnings: Vec<String>,
}

impl Problem {
    pub fn of_market(market: Market) -> Arc<Self> {
        Arc::new(Self { subject: Subject::Market(market), reference: OnceLock::new() })
    }

    pub fn of_game(game: Arc<dyn Game>) -> Arc<Self> {
        Arc::new(Self { subject: Subject::Game(game), reference: OnceLock::new() })
    }

    pub fn market(&self) -> Option<&Market> {
        if let Subject::Market(market) = &self.subject { Some(market) } else { None }
    }

    pub fn formula(&self) -> Option<&FormulaGame> {
        if let Subject::Game(game) = &self.subject { (&**game as &dyn Any).downcast_ref() } else { None }
    }

    /// Solves on first use, which may take seconds.
    pub fn reference(&self) -> Result<&Reference> {
        // Not `get_or_init`: a pool thread that waits inside the search may pick up a task that asks again.
        if self.reference.get().is_none() {
            let _ = self.reference.set(self.solve().map_err(|error| error.to_string()));
        }
        self.reference.wait().as_ref().map_err(|cause| Error::Input(cause.clone()))
    }

    pub fn known_reference(&self) -> Option<&Reference> {
        self.reference.get()?.as_ref().ok()
    }

    fn solve(&self) -> Result<Reference> {
        let game = match &self.subject {
            Subject::Market(market) => return Ok(Reference::Market(market.equilibrium())),
            Subject::Game(game) => &**game,
        };
        check_boxes(game)?;
        let search::Probe { point, value, .. } = search::minimise(game)?;
        let (oracle, slater_holds, mut warnings) = match self.formula() {
            Some(formula) => {
                let room = survey::room(formula, &point.outer);
                (oracle::consult(formula, &point), room.slater_holds(), survey::warnings(formula, &room))
            }
            None => (
                Oracle { multipliers: point.multipliers.clone(), source: Source::Numerical, warning: None },
                true,
                Vec::new(),
            ),
        };
        warnings.extend(oracle.warning.clone());
        let lipschitz = Lipschitz::sample(game, &oracle.multipliers);
        Ok(Reference::Game(GameSolution { point, value, oracle, lipschitz, slater_holds, warnings }))
    }
}

fn check_boxes(game: &dyn Game) -> Result<()> {
    let shape = game.shape();
    let mut boxes = (0..shape.outer)
        .map(|index| game.outer_bounds(index))
        .chain((0..shape.inner).map(|index| game.inner_bounds(index)));
    if shape.outer == 0 || shape.inner == 0 || !boxes.all(|(low, high)| low < high && (high - low).is_finite()) {
        refuse!(
            "each player needs at least one variable, and each variable finite bounds with the lower below the upper"
        );
    }
    Ok(())
}

impl Reference {
    pub fn warnings(&self) -> Vec<String> {
        match self {
            Self::Game(solution) => solution.warnings.clone(),
            Self::Market(found) if found.is_certified() => Vec::new(),
            Self::Market(found) => vec![format!(
                "the reference equilibrium is not certified: its gap is {} of the total budget, above {}",
                magnitude(found.gap / found.total_budget),
                magnitude(CERTIFIED_GAP)
            )],
        }
    }
}
