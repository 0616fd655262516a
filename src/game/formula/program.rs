//! The follower's problem at one x: maximise a concave goal over the box and the constraints.
//!
//! Best responses and projections are both such programs. The barrier method finds the neighbourhood of the
//! answer from anywhere, and Newton's method on the KKT conditions then makes it exact.

use std::cell::Cell;

use super::dense::{Matrix, Vector, ZERO, vector};
use super::derivative::{At, Side};
use super::walls::{Enclosure, MOST_WALLS};
use super::{FormulaGame, Variable, barrier, kkt};
use crate::kernel::distance;
use crate::seed::{Dice, Stream};

pub type Multipliers = [f64; MOST_WALLS];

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
        Self { y, multipliers: [0.0; MOST_WALLS] }
    }
}

pub struct Program<'a> {
    game: &'a FormulaGame,
    x: &'a [f64],
    goal: Goal<'a>,
    enclosure: Enclosure<'a>,
    evaluations: Cell<u64>,
}

impl<'a> Program<'a> {
    pub fn new(game: &'a FormulaGame, x: &'a [f64], goal: Goal<'a>) -> Self {
        let enclosure = match goal {
            Goal::Objective => game.walls.all(),
            Goal::Approach(_) => game.walls.feasible_set(),
        };
        Self { game, x, goal, enclosure, evaluations: Cell::new(0) }
    }

    pub fn variables(&self) -> &[Variable] {
        &self.game.statement.inner
    }

    /// Counts the edges of the domain as constraints too.
    pub fn constraint_count(&self) -> usize {
        self.enclosure.walls.len()
    }

    pub fn is_domain_edge(&self, index: usize) -> bool {
        index >= self.enclosure.soft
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
            Goal::Objective => self.game.objective.add_gradient(at, 1.0, Side::Inner, &mut gradient),
            Goal::Approach(target) => {
                (0..at.y.len()).for_each(|index| gradient[index] = target[index] - y[index]);
                -distance(at.y, target).powi(2) / 2.0
            }
        };
        (value, gradient)
    }

    /// One constraint's value and gradient.
    pub fn constraint(&self, index: usize, y: &Vector, smoothing: f64) -> (f64, Vector) {
        let mut gradient = ZERO;
        let constraint = &self.enclosure.walls[index];
        (constraint.add_gradient(self.at(y, smoothing), 1.0, Side::Inner, &mut gradient), gradient)
    }

    /// Adds minus the Hessian of `goal_weight · goal + multipliers · g`, which concavity makes positive.
    pub fn add_stiffness(&self, point: &Solution, goal_weight: f64, smoothing: f64, stiffness: &mut Matrix) {
        let at = self.at(&point.y, smoothing);
        match self.goal {
            _ if goal_weight == 0.0 => {}
            Goal::Objective => self.game.objective.add_hessian(at, -goal_weight, stiffness),
            Goal::Approach(_) => (0..at.y.len()).for_each(|index| stiffness[index][index] += goal_weight),
        }
        for (constraint, &multiplier) in self.enclosure.walls.iter().zip(&point.multipliers) {
            if multiplier != 0.0 {
                constraint.add_hessian(at, -multiplier, stiffness);
            }
        }
    }

    /// The smallest slack, or −∞ where a constraint is undefined.
    pub fn margin(&self, y: &Vector, smoothing: f64) -> f64 {
        let slacks = self.enclosure.walls[..self.enclosure.soft]
            .iter()
            .map(|constraint| constraint.value(self.at(y, smoothing)));
        slacks.fold(f64::INFINITY, |least, g| if g.is_nan() { f64::NEG_INFINITY } else { least.min(g) })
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
        let Some(first) = self.first_start() else {
            return Solution::at(self.placed(|_| 0.5));
        };
        let mut best = self.climb(first, barrier::Reach::Global);
        if !concave {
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
        ((self.margin(y, 0.0) + crate::game::FEASIBILITY).min(0.0), self.goal(y, 0.0).0)
    }

    fn better(&self, a: Vector, b: Vector) -> Vector {
        if self.merit(&b) > self.merit(&a) { b } else { a }
    }

    /// Points where every formula is defined: one by the centre of the box, where symmetry puts no corner;
    /// one well inside the domain; and then seeded ones.
    pub fn starts(&self) -> impl Iterator<Item = Vector> {
        let by_centre = self.placed(|index| 0.5 + 0.0137 / (1.0 + index as f64));
        let in_domain = std::iter::once_with(move || {
            let domain = Program {
                enclosure: self.enclosure.domain(),
                ..Program::new(self.game, self.x, Goal::Approach(&ZERO))
            };
            barrier::find_interior(&domain, by_centre).y
        });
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
