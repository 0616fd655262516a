//! A game's formulas, parsed.

use super::point::Point;
use super::statement::Statement;
use crate::error::Result;
use crate::formula::{Expression, parse};
use crate::seed::{Dice, Stream};

/// How many points are looked at to test an assumption.
pub const SAMPLES: usize = 200;

#[derive(Debug, Clone)]
pub struct Formulas {
    pub objective: Expression,
    pub constraints: Vec<Expression>,
    /// Seeded points of the boxes, half of them corners.
    pub samples: Vec<Point>,
}

impl Formulas {
    pub fn new(statement: &Statement) -> Result<Self> {
        statement.check()?;
        let [outer, inner] = [&statement.outer, &statement.inner]
            .map(|side| side.iter().map(|variable| variable.name.as_str()).collect::<Vec<_>>());
        let scope = parse::Scope { outer: &outer, inner: &inner };
        let objective = parse::objective(&statement.objective, scope).map_err(|error| error.at("objective"))?;
        let mut constraints = Vec::new();
        for (number, text) in (1..).zip(&statement.constraints) {
            constraints
                .push(parse::constraint(text, scope).map_err(|error| error.at(format_args!("constraint {number}")))?);
        }
        let samples = statement.boxes().samples(Dice::new(2, Stream::Sampling)).take(SAMPLES).collect();
        Ok(Self { objective, constraints, samples })
    }

    /// The objective, and then the constraints.
    pub fn all(&self) -> impl Iterator<Item = &Expression> {
        std::iter::once(&self.objective).chain(&self.constraints)
    }
}
