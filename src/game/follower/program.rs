//! The follower's problem at one x: maximise a concave goal over the box and the constraints.

use std::cell::Cell;

use super::domain::{Domain, Limits, MOST_LIMITS};
use crate::dense::{Square, Vector, ZERO};
use crate::formula::{At, Expression, Side};
use crate::game::statement::Variable;
use crate::kernel::distance;

#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// f(x, y).
    Objective(&'a Expression),
    /// −‖y − target‖² / 2.
    Approach(&'a Vector),
}

#[derive(Debug, Clone, Copy)]
pub struct Solution {
    pub y: Vector,
    pub multipliers: [f64; MOST_LIMITS],
}

impl Solution {
    pub fn at(y: Vector) -> Self {
        Self { y, multipliers: [0.0; MOST_LIMITS] }
    }
}

pub struct Program<'a> {
    variables: &'a [Variable],
    x: &'a [f64],
    goal: Goal<'a>,
    limits: Limits<'a>,
    evaluations: Cell<u64>,
}

impl<'a> Program<'a> {
    pub fn new(variables: &'a [Variable], domain: &'a Domain, x: &'a [f64], goal: Goal<'a>) -> Self {
        let limits = match goal {
            Goal::Objective(_) => domain.all(),
            Goal::Approach(_) => domain.feasible_set(),
        };
        Self { variables, x, goal, limits, evaluations: Cell::new(0) }
    }

    /// The program of getting inside the edges of the formulas' domains, whatever the constraints.
    pub fn of_edges(&self) -> Self {
        Self { goal: Goal::Approach(&ZERO), limits: self.limits.edges(), evaluations: Cell::new(0), ..*self }
    }

    pub fn variables(&self) -> &[Variable] {
        self.variables
    }

    /// Counts the edges of the domain as constraints too.
    pub fn constraint_count(&self) -> usize {
        self.limits.formulas.len()
    }

    pub fn is_domain_edge(&self, index: usize) -> bool {
        index >= self.limits.soft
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
            Goal::Objective(objective) => objective.add_gradient(at, 1.0, Side::Inner, &mut gradient),
            Goal::Approach(target) => {
                for index in 0..at.y.len() {
                    gradient[index] = target[index] - y[index];
                }
                -distance(at.y, target).powi(2) / 2.0
            }
        };
        (value, gradient)
    }

    /// One constraint's value and gradient.
    pub fn constraint(&self, index: usize, y: &Vector, smoothing: f64) -> (f64, Vector) {
        let mut gradient = ZERO;
        let constraint = &self.limits.formulas[index];
        (constraint.add_gradient(self.at(y, smoothing), 1.0, Side::Inner, &mut gradient), gradient)
    }

    /// Adds minus the Hessian of `goal_weight · goal + multipliers · g`, which concavity makes positive.
    pub fn add_stiffness(&self, point: &Solution, goal_weight: f64, smoothing: f64, stiffness: &mut Square) {
        let at = self.at(&point.y, smoothing);
        match self.goal {
            _ if goal_weight == 0.0 => {}
            Goal::Objective(objective) => objective.add_hessian(at, -goal_weight, stiffness),
            Goal::Approach(_) => (0..at.y.len()).for_each(|index| stiffness[index][index] += goal_weight),
        }
        for (constraint, &multiplier) in self.limits.formulas.iter().zip(&point.multipliers) {
            if multiplier != 0.0 {
                constraint.add_hessian(at, -multiplier, stiffness);
            }
        }
    }

    /// The smallest slack, or −∞ where a constraint is undefined.
    pub fn margin(&self, y: &Vector, smoothing: f64) -> f64 {
        let slacks =
            self.limits.formulas[..self.limits.soft].iter().map(|constraint| constraint.value(self.at(y, smoothing)));
        slacks.fold(f64::INFINITY, |least, g| if g.is_nan() { f64::NEG_INFINITY } else { least.min(g) })
    }
}
