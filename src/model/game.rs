//! A game, once it has been solved.

use std::sync::Arc;

use super::interface::{Curvature, Model, RateScales, RawMeasures, Start};
use crate::game::{Game, GameSolution, Point, boxes, shortfalls};
use crate::kernel::{at_least, distance, largest, max_pairs, norm};
use crate::seed::{Dice, Stream};

/// Enough for the quantiles below, and few enough to take at every start of a basin map.
const SAMPLES: usize = 48;
/// Slopes may be unbounded at an edge, so a high quantile stands in for the largest.
const HIGH: f64 = 0.9;
const MEDIAN: f64 = 0.5;
/// A step at a typical slope should cross no more than this share of the box.
const STRIDE: f64 = 0.25;
/// The curvature at the equilibrium may slow the follower by this factor at most.
const MOST_SLOWING: f64 = 100.0;
/// A step may need a numerical projection or best response.
const BURST: u64 = 64;

pub struct GameModel {
    pub game: Arc<dyn Game>,
    pub solution: Arc<GameSolution>,
}

impl Model for GameModel {
    fn game(&self) -> &dyn Game {
        &*self.game
    }

    fn start(&self, start: &Start, _: u64) -> Point {
        Point { multipliers: self.solution.oracle.multipliers.clone(), ..start.in_game(&*self.game) }
    }

    fn constraint_scales(&self) -> Option<&[f64]> {
        Some(&self.solution.constraint_scales)
    }

    /// Each player's unit is the smaller of 1/curvature and the rate that makes a [`STRIDE`].
    fn rate_scales(&self) -> RateScales {
        let samples = self.gradient_samples();
        let quantile = |share: f64, measure: &dyn Fn(&Probe, &Probe) -> f64| {
            let mut values: Vec<f64> = samples.windows(2).map(|pair| measure(&pair[0], &pair[1])).collect();
            values.retain(|value| value.is_finite());
            values.sort_by(f64::total_cmp);
            values.get((share * values.len() as f64) as usize).copied().unwrap_or(0.0)
        };
        let or_one = |rate: f64| if rate.is_normal() { rate } else { 1.0 };
        let [outer, inner] = [0, 1].map(|part| {
            let width = quantile(HIGH, &|a, b| distance(a.point.parts()[part], b.point.parts()[part]));
            let slope = quantile(MEDIAN, &|a, _| norm(a.gradient.parts()[part]));
            let change = quantile(HIGH, &|a, b| distance(a.gradient.parts()[part], b.gradient.parts()[part]));
            or_one(width / change.max(slope / STRIDE))
        });
        let multiplier = or_one(STRIDE / quantile(MEDIAN, &|a, _| norm(&a.gradient.multipliers)));
        // In a box much wider than it need be, f bends far more at the equilibrium than at most samples.
        let local = self.follower_curvature(&samples[0].point.inner).recip();
        let inner = local.clamp(inner / MOST_SLOWING, inner);
        RateScales { units: [outer, inner, multiplier], curvature: Curvature::Sampled, free_step: 1.0 }
    }

    fn short_burst(&self) -> u64 {
        BURST
    }

    fn value_scale(&self) -> f64 {
        self.solution.value_scale
    }

    fn measure(&self, Point { outer: x, inner: y, .. }: &Point) -> RawMeasures {
        let value = self.value(x);
        let shortfalls = shortfalls(&*self.game, x, y);
        let relative = max_pairs(&shortfalls, &self.solution.constraint_scales, |shortfall, scale| shortfall / scale);
        RawMeasures {
            value,
            regret: value - self.game.objective(x, y),
            violation: largest(&shortfalls),
            relative_violation: at_least(relative, 0.0),
            clearing_error: None,
        }
    }
}

/// A point, with ∇x L, ∇y f and g in the places of x, y and λ.
struct Probe {
    point: Point,
    gradient: Point,
}

impl GameModel {
    fn gradient_samples(&self) -> Vec<Probe> {
        let (game, boxes) = (&self.game, boxes(&*self.game));
        // A multiplier is in units of V over those of its constraint.
        let typical: Vec<f64> =
            self.solution.constraint_scales.iter().map(|scale| self.value_scale() / scale).collect();
        let mut dice = Dice::new(6, Stream::Sampling);
        let sample = |_| {
            let (point, mut gradient) = (boxes.random(&mut dice), Point::zeros(game.shape()));
            game.outer_gradient(&point.outer, &point.inner, &typical, &mut gradient.outer);
            game.inner_gradient(&point.outer, &point.inner, &point.multipliers, &mut gradient.inner);
            game.constraints(&point.outer, &point.inner, &mut gradient.multipliers);
            Probe { point, gradient }
        };
        (0..SAMPLES).map(sample).collect()
    }

    /// How fast ∇y f changes a little way from the equilibrium towards `other`. Taken on one side, it ignores a corner.
    fn follower_curvature(&self, other: &[f64]) -> f64 {
        let point = &self.solution.point;
        let zeros = vec![0.0; point.multipliers.len()];
        let [(near, near_slope), (far, far_slope)] = [1e-4, 2e-4].map(|share| {
            let y: Vec<f64> = point.inner.iter().zip(other).map(|(from, to)| from + share * (to - from)).collect();
            let mut slope = y.clone();
            self.game.inner_gradient(&point.outer, &y, &zeros, &mut slope);
            (y, slope)
        });
        at_least(distance(&near_slope, &far_slope) / distance(&near, &far), 0.0)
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
