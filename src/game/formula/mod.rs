//! Games written as formulas.

mod barrier;
mod dense;
mod derivative;
mod expression;
mod kkt;
pub mod oracle;
mod parse;
mod program;
pub mod survey;
#[cfg(test)]
mod tests;
mod token;
mod walls;

use derivative::{At, Side};
use expression::Expression;
use program::{Goal, Program};
use walls::Walls;

use super::{Game, Shape};
use crate::error::{Result, refuse};
use crate::limits::{CONSTRAINTS, VARIABLES};
use crate::text::{excerpt, short};

/// A gradient that is not finite at a bound is taken this share of the box inside it.
const EDGE_GUARD: f64 = 0.005;

#[derive(Debug, Clone, PartialEq)]
pub struct Variable {
    pub name: String,
    pub low: f64,
    pub high: f64,
}

/// A game as its author wrote it.
#[derive(Debug, Clone, PartialEq)]
pub struct Statement {
    pub objective: String,
    pub constraints: Vec<String>,
    pub outer: Vec<Variable>,
    pub inner: Vec<Variable>,
    /// λ*, when the author gives it.
    pub multipliers: Option<Vec<f64>>,
}

#[derive(Debug, Clone)]
pub struct FormulaGame {
    pub statement: Statement,
    objective: Expression,
    constraints: Vec<Expression>,
    walls: Walls,
    /// What sampling found. Without concavity a best response needs several starts.
    pub concavity: survey::Concavity,
}

impl FormulaGame {
    pub fn new(statement: Statement) -> Result<Self> {
        statement.check()?;
        let [outer, inner] = [&statement.outer, &statement.inner]
            .map(|side| side.iter().map(|variable| variable.name.as_str()).collect::<Vec<_>>());
        let names = parse::Names { outer: &outer, inner: &inner };
        let objective = parse::objective(&statement.objective, names).map_err(|error| error.at("objective"))?;
        let constraints = (1..).zip(&statement.constraints).map(|(number, formula)| {
            parse::constraint(formula, names).map_err(|error| error.at(format_args!("constraint {number}")))
        });
        let constraints: Vec<Expression> = constraints.collect::<Result<_>>()?;
        let mut game = Self {
            statement,
            objective,
            constraints,
            walls: Walls::default(),
            concavity: survey::Concavity::default(),
        };
        game.walls = Walls::new(&game.objective, &game.constraints, &survey::samples(&game));
        game.concavity = survey::concavity(&game)?;
        Ok(game)
    }

    fn lagrangian_gradient(&self, at: At, multipliers: &[f64], side: Side, gradient: &mut [f64]) {
        gradient.fill(0.0);
        self.objective.add_gradient(at, 1.0, side, gradient);
        for (constraint, &multiplier) in self.constraints.iter().zip(multipliers) {
            if multiplier != 0.0 {
                constraint.add_gradient(at, multiplier, side, gradient);
            }
        }
    }
}

impl Statement {
    fn check(&self) -> Result<()> {
        for (key, side) in [("outer", &self.outer), ("inner", &self.inner)] {
            if !(1..=VARIABLES).contains(&side.len()) {
                refuse!("{key}: {} variables; each player needs from 1 to the limit of {VARIABLES}", side.len());
            }
            for variable in side {
                variable.check().map_err(|error| error.at(format_args!("{key}.{}", excerpt(&variable.name))))?;
            }
        }
        if let Some(shared) = self.outer.iter().find(|a| self.inner.iter().any(|b| a.name == b.name)) {
            refuse!("`{}` is in both outer and inner; a variable belongs to one player", shared.name);
        }
        let count = self.constraints.len();
        if count > CONSTRAINTS {
            refuse!("constraints: there are {count}; the limit is {CONSTRAINTS}");
        }
        match &self.multipliers {
            Some(given) => check_multipliers(given, count, "constraint").map_err(|error| error.at("multipliers")),
            None => Ok(()),
        }
    }
}

/// Checks that there is one multiplier, at least 0, for each of `count` constraints or buyers.
pub fn check_multipliers(given: &[f64], count: usize, noun: &str) -> Result<()> {
    if given.len() != count {
        refuse!("{} given for {}", given.len(), crate::text::counted(count, noun));
    }
    match given.iter().find(|value| !(value.is_finite() && **value >= 0.0)) {
        Some(value) => refuse!("each must be a finite number, at least 0, not {value}"),
        None => Ok(()),
    }
}

impl Variable {
    /// Squares of distances across the box must stay finite.
    const REACH: f64 = 1e100;

    fn check(&self) -> Result<()> {
        if !(self.name.starts_with(token::starts_name) && self.name.chars().all(token::continues_name)) {
            refuse!("a name is letters, digits and `_`, and does not start with a digit");
        }
        if parse::is_function(&self.name) {
            refuse!("this is the name of a function");
        }
        if !(self.low.abs() <= Self::REACH && self.high.abs() <= Self::REACH) {
            refuse!("the bounds must be finite numbers, at most {} in size", short(Self::REACH));
        }
        if self.low >= self.high {
            refuse!("the lower bound, {}, must be below the upper, {}", short(self.low), short(self.high));
        }
        Ok(())
    }

    pub fn width(&self) -> f64 {
        self.high - self.low
    }
}

impl Game for FormulaGame {
    fn shape(&self) -> Shape {
        let Statement { outer, inner, .. } = &self.statement;
        Shape { outer: outer.len(), inner: inner.len(), constraints: self.constraints.len() }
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
        self.objective.value(At::exactly(x, y))
    }

    fn constraints(&self, x: &[f64], y: &[f64], slack: &mut [f64]) {
        for (slack, constraint) in slack.iter_mut().zip(&self.constraints) {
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
            let reach = 1e9 * variable.width();
            *value = value.clamp(variable.low - reach, variable.high + reach);
        }
        self.project_inner(y);
        let nearest = Program::new(self, x, Goal::Approach(&target)).nearest(y);
        y.copy_from_slice(&nearest[..y.len()]);
    }

    fn best_response(&self, x: &[f64], y: &mut [f64], multipliers: &mut [f64]) -> u64 {
        let program = Program::new(self, x, Goal::Objective);
        let best = program.maximise();
        y.copy_from_slice(&best.y[..y.len()]);
        multipliers.copy_from_slice(&best.multipliers[..multipliers.len()]);
        program.evaluations()
    }
}
