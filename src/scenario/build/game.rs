//! A game's scenario, from its section.

use std::sync::Arc;

use super::Options;
use crate::error::{Result, refuse};
use crate::game::{FormulaGame, Statement, Variable, check_multipliers};
use crate::model::Start;
use crate::run::Settings;
use crate::run::problem::{Problem, Subject};
use crate::scenario::Scenario;
use crate::scenario::schema::{GameSection, Named, StartSection};
use crate::table::ReadOptions;
use crate::text::{excerpt, short};

pub fn game_scenario(section: GameSection, settings: Settings, options: &Options) -> Result<Scenario> {
    let for_markets = ReadOptions { encoding: None, ..options.read.clone() } != ReadOptions::default();
    if for_markets || options.utility.is_some() || options.rho.is_some() {
        refuse!(
            "--utility, --rho, --budgets, --supply and the options for tables apply to markets, and this is a game"
        );
    }
    let variables = |key: &str, Named(entries): Named<Vec<f64>>| -> Result<Vec<Variable>> {
        let variable = |(name, bounds): (String, Vec<f64>)| match bounds[..] {
            [low, high] => Ok(Variable { name, low, high }),
            _ => refuse!("{key}.{}: expected two bounds, as in [-1, 1]", excerpt(&name)),
        };
        entries.into_iter().map(variable).collect()
    };
    let GameSection { objective, constraints, multipliers, outer, inner } = section;
    let statement = Statement {
        objective,
        constraints,
        multipliers,
        outer: variables("outer", outer)?,
        inner: variables("inner", inner)?,
    };
    Ok(Scenario::new(Problem::new(Subject::Formulas(Arc::new(FormulaGame::new(statement)?))), settings))
}

pub fn game_start(section: StartSection, statement: &Statement) -> Result<Start> {
    if section.prices.is_some() || section.allocation.is_some() {
        refuse!("a game starts from `outer` and `inner`; `prices` and `allocation` are for markets");
    }
    if let Some(multipliers) = &section.multipliers {
        check_multipliers(multipliers, statement.constraints.len(), "constraint")
            .map_err(|error| error.at("multipliers"))?;
    }
    let values = |key: &str, Named(given): Named<f64>, variables: &[Variable]| -> Result<Vec<f64>> {
        let mut values: Vec<f64> = variables.iter().map(|variable| variable.low / 2.0 + variable.high / 2.0).collect();
        let known: Vec<&str> = variables.iter().map(|variable| variable.name.as_str()).collect();
        for (name, value) in given {
            let index = known
                .iter()
                .position(|known| *known == name)
                .ok_or_else(|| crate::choice::unknown("variable", &name, &known).at(key))?;
            let Variable { low, high, .. } = variables[index];
            if !(low..=high).contains(&value) {
                refuse!("{key}.{name}: {value} is outside its bounds, [{}, {}]", short(low), short(high));
            }
            values[index] = value;
        }
        Ok(values)
    };
    Ok(Start {
        outer: section.outer.map(|given| values("outer", given, &statement.outer)).transpose()?,
        inner: section.inner.map(|given| values("inner", given, &statement.inner)).transpose()?.map(Into::into),
        multipliers: section.multipliers,
        random_prices: false,
    })
}
