//! Solves the follower's program. The barrier method finds the neighbourhood of the answer from anywhere, and
//! Newton's method on the KKT conditions then makes it exact.

use super::program::{Program, Solution};
use super::{barrier, kkt};
use crate::dense::{Vector, ZERO, vector};
use crate::game::interface::FEASIBILITY;
use crate::seed::{Dice, Stream};

impl Program<'_> {
    /// The projection of the goal's target, given the target clamped to the box.
    pub fn nearest(&self, clamped: &[f64], is_concave: bool) -> Vector {
        let clamped = vector(clamped);
        if self.margin(&clamped, 0.0) >= 0.0 {
            return clamped;
        }
        // The clamped target is usually close enough for Newton's method alone.
        kkt::refine(self, Solution::at(clamped), kkt::TOUCHING).unwrap_or_else(|| self.maximise(is_concave)).y
    }

    /// The best feasible point or, if there is none, the least infeasible.
    pub fn maximise(&self, is_concave: bool) -> Solution {
        let Some(first) = self.first_start() else {
            return Solution::at(self.placed(|_| 0.5));
        };
        let mut best = self.climb(first, barrier::Reach::Global);
        if !is_concave {
            const RESTARTS: usize = 6;
            const TRIES_PER_RESTART: usize = 12;
            let mut starts = self.starts();
            for _ in 0..RESTARTS {
                let start = starts.by_ref().take(TRIES_PER_RESTART).reduce(|a, b| self.better(a, b));
                let Some(start) = start else { break };
                let other = self.climb(start, barrier::Reach::Local);
                if self.merit(&other.y) > self.merit(&best.y) {
                    best = other;
                }
            }
        }
        best
    }

    /// Whether some point meets every constraint with room to spare: Slater's condition.
    pub fn has_interior(&self) -> bool {
        self.first_start().is_some_and(|start| barrier::find_interior(self, start).margin > 1e-9)
    }

    fn climb(&self, start: Vector, reach: barrier::Reach) -> Solution {
        let interior = barrier::find_interior(self, start);
        let finish = |rough: Solution, near: f64| {
            let (_, height) = self.merit(&rough.y);
            let no_worse = |exact: &Solution| self.merit(&exact.y).1 >= height - 1e-8 * (1.0 + height.abs());
            kkt::refine(self, rough, near).filter(no_worse)
        };
        barrier::maximise(self, &interior, reach, finish).unwrap_or(Solution::at(interior.y))
    }

    /// Orders points by how nearly feasible they are, then by the goal.
    fn merit(&self, y: &Vector) -> (f64, f64) {
        ((self.margin(y, 0.0) + FEASIBILITY).min(0.0), self.goal(y, 0.0).0)
    }

    fn better(&self, a: Vector, b: Vector) -> Vector {
        if self.merit(&b) > self.merit(&a) { b } else { a }
    }

    /// Points where every formula is defined: one by the centre of the box, where symmetry puts no corner;
    /// one well inside the domain; and then seeded ones.
    pub fn starts(&self) -> impl Iterator<Item = Vector> {
        let by_centre = self.placed(|index| 0.5 + 0.0137 / (1.0 + index as f64));
        let in_domain = std::iter::once_with(move || barrier::find_interior(&self.of_edges(), by_centre).y);
        let mut dice = None;
        let scattered = (0..256).map(move |_| {
            let dice = dice.get_or_insert_with(|| Dice::new(0, Stream::Sampling));
            self.placed(|_| dice.between(0.001, 0.999))
        });
        std::iter::once(by_centre).chain(in_domain).chain(scattered).filter(|y| {
            let (value, gradient) = self.goal(y, barrier::FIRST_SMOOTHING);
            let margin = self.margin(y, barrier::FIRST_SMOOTHING);
            value.is_finite() && gradient.iter().all(|slope| slope.is_finite()) && margin > f64::NEG_INFINITY
        })
    }

    /// The first start, unless a formula is so steep that it is a long way down from there.
    fn first_start(&self) -> Option<Vector> {
        let first = self.starts().next()?;
        let (margin, height) = self.merit(&first);
        if margin.min(height) > -1e9 { Some(first) } else { self.starts().reduce(|a, b| self.better(a, b)) }
    }

    fn placed(&self, mut fraction: impl FnMut(usize) -> f64) -> Vector {
        let mut y = ZERO;
        for (index, variable) in self.variables().iter().enumerate() {
            y[index] = variable.low + fraction(index) * variable.width();
        }
        y
    }
}
