//! Games written as formulas.

use super::concavity::Concavity;
use super::follower::{Domain, Goal, Program};
use super::formulas::Formulas;
use super::interface::Game;
use super::point::{Point, Shape};
use super::statement::Statement;
use crate::dense;
use crate::error::{Result, refuse};
use crate::formula::{At, Expression, Side};

/// A gradient that is not finite at a bound is taken this share of the box inside it.
const EDGE_GUARD: f64 = 0.005;
/// In widths of the box. Further out than this, only the direction of a point to be projected matters.
const FURTHEST_TARGET: f64 = 1e9;

#[derive(Debug, Clone)]
pub struct FormulaGame {
    pub statement: Statement,
    pub(super) formulas: Formulas,
    pub(super) domain: Domain,
    /// What sampling found. Without concavity a best response needs several starts.
    pub concavity: Concavity,
}

impl FormulaGame {
    pub fn new(statement: Statement) -> Result<Self> {
        let formulas = Formulas::new(&statement)?;
        let (domain, concavity) = (Domain::new(&formulas), Concavity::of(&formulas, &statement.boxes()));
        let game = Self { statement, formulas, domain, concavity };
        game.check_defined()?;
        Ok(game)
    }

    /// The follower's problem at `x`.
    pub(super) fn program<'a>(&'a self, x: &'a [f64], goal: Goal<'a>) -> Program<'a> {
        Program::new(&self.statement.inner, &self.domain, x, goal)
    }

    /// Refuses a formula that is undefined wherever it is sampled or sought.
    fn check_defined(&self) -> Result<()> {
        const SOUGHT_FROM: usize = 16;
        let samples = &self.formulas.samples;
        let is_undefined = |formula: &Expression| {
            !samples.iter().any(|point| formula.value(At::exactly(&point.outer, &point.inner)).is_finite())
        };
        let has_start = |point: &Point| self.program(&point.outer, self.goal()).starts().next().is_some();
        if let Some(index) = self.formulas.all().position(is_undefined)
            && !samples.iter().take(SOUGHT_FROM).any(has_start)
        {
            let place = if index == 0 { "objective".into() } else { format!("constraint {index}") };
            refuse!("{place}: no point was found within the bounds at which it has a finite value");
        }
        Ok(())
    }

    pub(super) fn goal(&self) -> Goal<'_> {
        Goal::Objective(&self.formulas.objective)
    }

    fn lagrangian_gradient(&self, at: At, multipliers: &[f64], side: Side, gradient: &mut [f64]) {
        gradient.fill(0.0);
        self.formulas.objective.add_gradient(at, 1.0, side, gradient);
        for (constraint, &multiplier) in self.formulas.constraints.iter().zip(multipliers) {
            if multiplier != 0.0 {
                constraint.add_gradient(at, multiplier, side, gradient);
            }
        }
    }
}

impl Game for FormulaGame {
    fn shape(&self) -> Shape {
        let Statement { outer, inner, .. } = &self.statement;
        Shape { outer: outer.len(), inner: inner.len(), constraints: self.formulas.constraints.len() }
    }

    fn outer_bounds(&self, index: usize) -> (f64, f64) {
        let variable = &self.statement.outer[index];
        (variable.low, variable.high)
    }

    fn inner_bounds(&self, index: usize) -> (f64, f64) {
        let variable = &self.statement.inner[index];
        (variable.low, variable.high)
    }

    fn objective(&self, x: &[f64], y: &[f64]) -> f64 {
        self.formulas.objective.value(At::exactly(x, y))
    }

    fn constraints(&self, x: &[f64], y: &[f64], slack: &mut [f64]) {
        for (slack, constraint) in slack.iter_mut().zip(&self.formulas.constraints) {
            *slack = constraint.value(At::exactly(x, y));
        }
    }

    fn outer_gradient(&self, x: &[f64], y: &[f64], multipliers: &[f64], gradient: &mut [f64]) {
        self.lagrangian_gradient(At::exactly(x, y), multipliers, Side::Outer, gradient);
    }

    fn inner_gradient(&self, x: &[f64], y: &[f64], multipliers: &[f64], gradient: &mut [f64]) {
        self.lagrangian_gradient(At::exactly(x, y), multipliers, Side::Inner, gradient);
        // The infinite slope of a log or a root at a bound would throw y from corner to corner for ever.
        if gradient.iter().any(|slope| !slope.is_finite()) {
            let mut inside = dense::vector(y);
            for (value, variable) in inside.iter_mut().zip(&self.statement.inner) {
                *value += EDGE_GUARD
                    * variable.width()
                    * (f64::from(*value == variable.low) - f64::from(*value == variable.high));
            }
            self.lagrangian_gradient(At::exactly(x, &inside[..y.len()]), multipliers, Side::Inner, gradient);
        }
    }

    fn project_feasible(&self, x: &[f64], y: &mut [f64]) {
        if y.iter().any(|value| value.is_nan()) {
            return;
        }
        // An infinite slope, as of sqrt at 0, still has a direction.
        let mut target = dense::vector(y);
        for (value, variable) in target.iter_mut().zip(&self.statement.inner) {
            let reach = FURTHEST_TARGET * variable.width();
            *value = value.clamp(variable.low - reach, variable.high + reach);
        }
        self.project_inner(y);
        let nearest = self.program(x, Goal::Approach(&target)).nearest(y, self.concavity.bent_constraint.is_none());
        y.copy_from_slice(&nearest[..y.len()]);
    }

    fn best_response(&self, x: &[f64], y: &mut [f64], multipliers: &mut [f64]) -> u64 {
        let program = self.program(x, self.goal());
        let best = program.maximise(self.concavity.in_follower());
        y.copy_from_slice(&best.y[..y.len()]);
        multipliers.copy_from_slice(&best.multipliers[..multipliers.len()]);
        program.evaluations()
    }
}
