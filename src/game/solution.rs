//! A game's reference solution.

use serde::Serialize;

use super::interface::{Game, boxes, constraint_scales};
use super::oracle::{self, Oracle, OracleSource};
use super::point::Point;
use super::search::{Minimum, minimise};
use super::survey;
use super::typed::FormulaGame;
use crate::error::{Result, refuse};
use crate::kernel::norm;
use crate::seed::{Dice, Stream};

/// The best that global search found. Nothing certifies it.
pub struct GameSolution {
    pub point: Point,
    pub value: f64,
    pub oracle: Oracle,
    /// What differences in V, and each constraint's violation, are measured against.
    pub value_scale: f64,
    pub constraint_scales: Vec<f64>,
    pub lipschitz: Lipschitz,
    pub slater_holds: bool,
    pub warnings: Vec<String>,
}

impl GameSolution {
    pub fn of_game(game: &dyn Game) -> Result<Self> {
        let boxes = boxes(game);
        let is_sound = |side: &[(f64, f64)]| {
            !side.is_empty() && side.iter().all(|(low, high)| low < high && (high - low).is_finite())
        };
        if !is_sound(&boxes.outer) || !is_sound(&boxes.inner) {
            refuse!(
                "each player needs at least one variable, and each variable finite bounds with the lower below the upper"
            );
        }
        let Minimum { point, value, scale } = minimise(game)?;
        let oracle = Oracle { multipliers: point.multipliers.clone(), source: OracleSource::Numerical, warning: None };
        Ok(Self {
            value_scale: scale,
            constraint_scales: constraint_scales(game, &point),
            lipschitz: Lipschitz::sample(game, &oracle.multipliers),
            slater_holds: true,
            warnings: Vec::new(),
            point,
            value,
            oracle,
        })
    }

    /// The follower's solver works to absolute tolerances, so such a game's scales are 1.
    pub fn of_formulas(game: &FormulaGame) -> Result<Self> {
        let Minimum { point, value, .. } = minimise(game)?;
        let (oracle, room) = (oracle::consult(game, &point), survey::room(game, &point.outer));
        Ok(Self {
            value_scale: 1.0,
            constraint_scales: vec![1.0; point.multipliers.len()],
            lipschitz: Lipschitz::sample(game, &oracle.multipliers),
            slater_holds: room.slater_holds(),
            warnings: survey::warnings(game, &room).into_iter().chain(oracle.warning.clone()).collect(),
            point,
            value,
            oracle,
        })
    }
}

/// The largest gradient norms over X × Y, by sampling corners and interior.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Lipschitz {
    /// L_f.
    pub objective: f64,
    /// L_L, at λ*.
    pub lagrangian: f64,
}

impl Lipschitz {
    fn sample(game: &dyn Game, optimal_multipliers: &[f64]) -> Self {
        const SAMPLES: usize = 4000;
        let boxes = boxes(game);
        let samples = boxes.samples(Dice::new(7, Stream::Sampling)).take(SAMPLES);
        let mut gradient = Point::zeros(game.shape());
        let mut found = Self { objective: 0.0, lagrangian: 0.0 };
        for Point { outer, inner, multipliers: zeros } in samples {
            let defined = game.objective(&outer, &inner).is_finite();
            for (multipliers, most) in
                [(&zeros[..], &mut found.objective), (optimal_multipliers, &mut found.lagrangian)]
            {
                game.outer_gradient(&outer, &inner, multipliers, &mut gradient.outer);
                game.inner_gradient(&outer, &inner, multipliers, &mut gradient.inner);
                let slope = norm(&gradient.outer).hypot(norm(&gradient.inner));
                *most = most.max(if slope > 1e100 || !defined { f64::INFINITY } else { slope });
            }
        }
        found
    }
}
