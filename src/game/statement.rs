//! A game as its author wrote it.

use super::point::Boxes;
use crate::error::{Result, refuse};
use crate::formula::{is_name, parse};
use crate::limits::{CONSTRAINTS, VARIABLES};
use crate::text::{excerpt, short};

#[derive(Debug, Clone, PartialEq)]
pub struct Variable {
    pub name: String,
    pub low: f64,
    pub high: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Statement {
    pub objective: String,
    pub constraints: Vec<String>,
    pub outer: Vec<Variable>,
    pub inner: Vec<Variable>,
    /// λ*, when the author gives it.
    pub multipliers: Option<Vec<f64>>,
}

impl Statement {
    pub fn boxes(&self) -> Boxes {
        let bounds = |side: &[Variable]| side.iter().map(|variable| (variable.low, variable.high)).collect();
        Boxes { outer: bounds(&self.outer), inner: bounds(&self.inner), constraints: self.constraints.len() }
    }

    pub fn check(&self) -> Result<()> {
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
        if !is_name(&self.name) {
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
