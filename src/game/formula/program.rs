//! The follower's problem at one x: maximise a concave goal over the box and the constraints.
//!
//! Best responses and projections are both such programs. The barrier method finds the neighbourhood of the
//! answer from anywhere, and Newton's method on the KKT conditions then makes it exact.

use std::cell::Cell;

use super::dense::{Matrix, Vector, ZERO, vector};
use super::derivative::{At, Side};
use super::{FormulaGame, Variable, barrier, kkt};
use crate::kernel::distance;
use crate::limits::CONSTRAINTS;
use crate::seed::{Dice, Stream};

pub type Multipliers = [f64; CONSTRAINTS];

#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// f(x, y).
    Objective,
    /// −‖y − target‖² / 2.
    Approach(&'a Vector),
}

#[derive(Debug, Clone, Copy)]
pub struct Solution {
    pub y: Vector,
    pub multipliers: Multipliers,
}

impl Solution {
    pub fn at(y: Vector) -> Self {
        Self { y, multipliers: [0.0; CONSTRAINTS] }
    }
}

pub struct Program<'a> {
    game: &'a FormulaGame,
    x: &'a [f64],
    goal: Goal<'a>,
    evaluations: Cell<u64>,
}

impl<'a> Program<'a> {
    pub fn new(game: &'a FormulaGame, x: &'a [f64], goal: Goal<'a>) -> Self {
        Self { game, x, goal, evaluations: Cell::new(0) }
    }

    pub fn variables(&self) -> &[Variable] {
        &self.game.statement.inner
    }

    pub fn constraint_count(&self) -> usize {
        self.game.constraints.len()
    }

    /// How often the goal's gradient has been taken.
    pub fn evaluations(&self) -> u64 {
        self.evaluations.get()
    }

    fn at<'b>(&'b self, y: &'b Vector, smoothing: f64) -> At<'b> {
        At { x: self.x, y: &y[..self.variables().len()], smoothing }
    }

    /// The goal's value and gradient.
    pub fn goal(&self, y: &Vector, smoothing: f64) -> (f64, Vector) {
        self.evaluations.set(self.evaluations.get() + 1);
        let (at, mut gradient) = (self.at(y, smoothing), ZERO);
        let value = match self.goal {
            Goal::Objective => {
                self.game.objective.add_gradient(at, 1.0, Side::Inner, &mut gradient)
            }
            Goal::Approach(target) => {
                (0..at.y.len()).for_each(|index| gradient[index] = target[index] - y[index]);
                -distance(at.y, target).powi(2) / 2.0
            }
        };
        (value, gradient)
    }

    /// One constraint's value and gradient. One on the leader alone is no concern of the follower's, and is slack.
    pub fn constraint(&self, index: usize, y: &Vector, smoothing: f64) -> (f64, Vector) {
        if !self.game.on_follower[index] {
            return (1.0, ZERO);
        }
        let mut gradient = ZERO;
        let constraint = &self.game.constraints[index];
        (constraint.add_gradient(self.at(y, smoothing), 1.0, Side::Inner, &mut gradient), gradient)
    }

    /// Adds minus the Hessian of `goal_weight · goal + multipliers · g`, which concavity makes positive.
    pub fn add_stiffness(
        &self,
        point: &Solution,
        goal_weight: f64,
        smoothing: f64,
        stiffness: &mut Matrix,
    ) {
        let at = self.at(&point.y, smoothing);
        match self.goal {
            _ if goal_weight == 0.0 => {}
            Goal::Objective => self.game.objective.add_hessian(at, -goal_weight, stiffness),
            Goal::Approach(_) => {
                (0..at.y.len()).for_each(|index| stiffness[index][index] += goal_weight)
            }
        }
        for (constraint, &multiplier) in self.game.constraints.iter().zip(&point.multipliers) {
            if multiplier != 0.0 {
                constraint.add_hessian(at, -multiplier, stiffness);
            }
        }
    }

    /// The smallest slack, or −∞ where a constraint is undefined.
    pub fn margin(&self, y: &Vector, smoothing: f64) -> f64 {
        let slacks = self
            .game
            .constraints
            .iter()
            .zip(&self.game.on_follower)
            .filter(|(_, on_follower)| **on_follower)
            .map(|(constraint, _)| constraint.value(self.at(y, smoothing)));
        slacks.fold(
            f64::INFINITY,
            |least, g| if g.is_nan() { f64::NEG_INFINITY } else { least.min(g) },
        )
    }

    /// The projection of the goal's target, given the target clamped to the box.
    pub fn nearest(&self, clamped: &[f64]) -> Vector {
        let clamped = vector(clamped);
        if self.margin(&clamped, 0.0) >= 0.0 {
            return clamped;
        }
        // The clamped target is usually close enough for Newton's method alone.
        kkt::refine(self, Solution::at(clamped), kkt::TOUCHING).unwrap_or_else(|| self.maximise()).y
    }

    /// The best feasible point or, if there is none, the least infeasible.
    pub fn maximise(&self) -> Solution {
        let concave = match self.goal {
            Goal::Objective => self.game.concavity.in_follower(),
            Goal::Approach(_) => self.game.concavity.bent_constraint.is_none(),
        };
        let mut starts = self.starts();
        let Some(first) = starts.next() else {
            return Solution::at(self.placed(|_| 0.5));
        };
        let mut best = self.climb(first, barrier::Reach::Global);
        if !concave {
            const RESTARTS: usize = 6;
            const TRIES_PER_RESTART: usize = 12;
            for _ in 0..RESTARTS {
                let start =
                    starts.by_ref().take(TRIES_PER_RESTART).reduce(|a, b| self.better(a, b));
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
        self.starts().next().is_some_and(|start| barrier::find_interior(self, start).margin > 1e-9)
    }

    fn climb(&self, start: Vector, reach: barrier::Reach) -> Solution {
        let interior = barrier::find_interior(self, start);
        let finish = |rough: Solution, near: f64| {
            let (_, height) = self.merit(&rough.y);
            let no_worse =
                |exact: &Solution| self.merit(&exact.y).1 >= height - 1e-8 * (1.0 + height.abs());
            kkt::refine(self, rough, near).filter(no_worse)
        };
        barrier::maximise(self, &interior, reach, finish).unwrap_or(Solution::at(interior.y))
    }

    /// Orders points by how nearly feasible they are, then by the goal.
    fn merit(&self, y: &Vector) -> (f64, f64) {
        ((self.margin(y, 0.0) + crate::game::FEASIBILITY).min(0.0), self.goal(y, 0.0).0)
    }

    fn better(&self, a: Vector, b: Vector) -> Vector {
        if self.merit(&b) > self.merit(&a) { b } else { a }
    }

    /// A point by the centre of the box, where symmetry puts no corner, then seeded points inside it, keeping those where every formula is defined.
    fn starts(&self) -> impl Iterator<Item = Vector> {
        let mut dice = None;
        let scattered = (0..256).map(move |_| {
            let dice = dice.get_or_insert_with(|| Dice::new(0, Stream::Sampling));
            self.placed(|_| dice.between(0.001, 0.999))
        });
        std::iter::once(self.placed(|index| 0.5 + 0.0137 / (1.0 + index as f64)))
            .chain(scattered)
            .filter(|y| {
                let (value, gradient) = self.goal(y, barrier::FIRST_SMOOTHING);
                let margin = self.margin(y, barrier::FIRST_SMOOTHING);
                value.is_finite()
                    && gradient.iter().all(|slope| slope.is_finite())
                    && margin > f64::NEG_INFINITY
            })
    }

    fn placed(&self, mut fraction: impl FnMut(usize) -> f64) -> Vector {
        let mut y = ZERO;
        for (index, variable) in self.variables().iter().enumerate() {
            y[index] = variable.low + fraction(index) * variable.width();
        }
        y
    }
}
