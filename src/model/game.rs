//! A game, once it has been solved.

use std::sync::Arc;

use super::interface::{Model, RateScales, RawMeasures, Start};
use super::multipliers::balance;
use super::slopes;
use crate::dense::Vector;
use crate::game::{FormulaGame, Game, GameSolution, Point, RowKind, Structured, boxes};
use crate::kernel::{at_least, largest, max_pairs};

/// A step may need a numerical projection or best response.
const BURST: u64 = 64;

pub struct GameModel {
    structure: Arc<dyn Structured>,
    solution: Arc<GameSolution>,
    paces: Option<Point>,
}

impl GameModel {
    pub fn new(structure: Arc<dyn Structured>, solution: Arc<GameSolution>) -> Self {
        Self { structure, solution, paces: None }
    }

    /// In the units that make one rate suit all of a player's variables, and all multipliers if they are `learned`.
    pub fn scaled(game: &FormulaGame, solution: Arc<GameSolution>, learned: bool) -> Self {
        let mut paces = slopes::paces(game);
        if !learned {
            paces.multipliers.fill(1.0);
        }
        let is_even = paces.parts().into_iter().flatten().all(|&pace| pace == 1.0);
        Self { structure: Arc::new(game.with_paces(paces.clone())), solution, paces: (!is_even).then_some(paces) }
    }
}

impl Model for GameModel {
    fn game(&self) -> &dyn Game {
        self.structure.game()
    }

    fn paces(&self) -> Option<&Point> {
        self.paces.as_ref()
    }

    fn row_kind(&self, row: usize) -> RowKind {
        self.structure.row_kind(row)
    }

    fn optimal_multipliers(&self) -> Vec<f64> {
        self.solution.oracle.multipliers.clone()
    }

    fn start(&self, start: &Start, _: u64) -> Point {
        let mut point = Point { multipliers: self.optimal_multipliers(), ..start.in_game(self.game()) };
        self.game().project_outer(&mut point.outer);
        self.game().project_inner(&mut point.inner);
        point
    }

    fn project_with_multipliers(&self, x: &[f64], target: &[f64], nearest: &mut [f64], multipliers: &mut [f64]) {
        nearest.copy_from_slice(target);
        if self.structure.project_with_multipliers(x, nearest, multipliers).is_none() {
            self.game().project_feasible(x, nearest);
            let push = Vector::from_fn(target.len(), |index| target[index] - nearest[index]);
            balance(self, &self.solution.constraint_scales, [x, nearest], &push, multipliers);
        }
    }

    fn constraint_scales(&self) -> Option<&[f64]> {
        Some(&self.solution.constraint_scales)
    }

    fn rate_scales(&self) -> RateScales {
        slopes::rate_scales(self, &self.solution.point)
    }

    fn short_burst(&self) -> u64 {
        BURST
    }

    fn value_scale(&self) -> f64 {
        self.solution.value_scale
    }

    fn measure(&self, Point { outer: x, inner: y, .. }: &Point) -> RawMeasures {
        let value = self.value(x);
        let shortfalls = self.structure.shortfalls(x, y);
        let relative = max_pairs(&shortfalls, &self.solution.constraint_scales, |shortfall, scale| shortfall / scale);
        RawMeasures {
            value,
            regret: value - self.game().objective(x, y),
            violation: largest(&shortfalls),
            relative_violation: at_least(relative, 0.0),
            clearing_error: None,
        }
    }

    fn is_scaled(&self) -> bool {
        self.paces.is_some()
    }
}

impl Start {
    /// By default the middle of both boxes.
    pub fn in_game(&self, game: &dyn Game) -> Point {
        let centre = boxes(game).centre();
        Point {
            outer: self.outer.clone().unwrap_or(centre.outer),
            inner: self.inner.as_deref().map_or(centre.inner, <[f64]>::to_vec),
            multipliers: centre.multipliers,
        }
    }
}
