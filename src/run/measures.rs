//! How far a point is from equilibrium.

use super::problem::Reference;
use super::setup::Units;
use crate::game::{Game, Point, violation};
use crate::market::FisherGame;

/// How far a point is from equilibrium. A measure may be infinite, or not a number once a run diverges.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// V(x) − V*: what the leader gives away.
    pub exploitability: f64,
    /// max(0, V(x) − f(x, y)): what the follower leaves unclaimed.
    pub inner_regret: f64,
    /// The largest max(0, −g).
    pub violation: f64,
    /// On a market: the value of excess demand over the total budget, or the largest relative over-demand
    /// if that is more.
    pub clearing_error: Option<f64>,
    /// The largest of these, with those in money taken over the total budget. Verdicts rest on it.
    pub error: f64,
    /// How far the point beats a game's estimated V* or best response, which shows that estimate to be wrong.
    pub(crate) surprise: f64,
}

/// What can be measured without knowing V*, in the user's money.
#[derive(Debug, Clone, Copy)]
pub struct Reading {
    pub value: f64,
    regret: f64,
    violation: f64,
    clearing: Option<f64>,
}

impl Reading {
    pub fn of(game: &dyn Game, point: &Point, units: &Units) -> Self {
        let (x, y) = (&point.outer, &point.inner);
        let market = FisherGame::behind(game);
        let value = if x.iter().all(|value| value.is_finite()) { game.value(x) } else { f64::NAN };
        let objective = market.map_or_else(|| game.objective(x, y), |market| market.plain_objective(x, y));
        Self {
            value: value * units.money,
            regret: (value - objective) * units.money,
            violation: violation(game, x, y) * units.money,
            clearing: market.map(|market| market.clearing_error(point)),
        }
    }
}

/// What turns readings into measures.
#[derive(Debug, Clone, Copy)]
pub struct Yardstick {
    /// V*, or not a number while it is unknown.
    optimum: f64,
    /// How far below `optimum` the true V* may be.
    gap: f64,
    /// The total budget of a market; 1 for a game.
    pub money: f64,
}

impl Yardstick {
    pub fn new(game: &dyn Game, reference: Option<&Reference>, units: &Units) -> Self {
        let money = FisherGame::behind(game).map_or(1.0, |market| market.total_budget * units.money);
        let (optimum, gap) = match reference {
            None => (f64::NAN, 0.0),
            Some(Reference::Game(solution)) => (solution.value, 0.0),
            // Scaled units shift V by a constant.
            Some(Reference::Market(found)) if units.is_scaled() => {
                (game.value(&units.scaled_prices(&found.prices)) * units.money, found.gap)
            }
            Some(Reference::Market(found)) => (found.value, found.gap),
        };
        Self { optimum, gap, money }
    }

    /// `difference`, or 0 if it is negative or lost in the rounding of `value`.
    fn beyond_rounding(&self, difference: f64, value: f64) -> f64 {
        let rounding = if value.is_finite() { 4.0 * f64::EPSILON * value.abs() } else { 0.0 };
        if difference <= rounding { 0.0 } else { difference }
    }

    pub fn exploitability(&self, value: f64) -> f64 {
        self.beyond_rounding(value - self.optimum, value)
    }

    fn surprise(&self, reading: Reading) -> f64 {
        let beats_response = if reading.violation == 0.0 { -reading.regret } else { 0.0 };
        let beyond_accuracy = beats_response.max(self.optimum - reading.value) - 1e-8 * reading.value.abs();
        if reading.clearing.is_none() && beyond_accuracy.is_finite() { beyond_accuracy.max(0.0) } else { 0.0 }
    }

    pub fn measures(&self, reading: Reading) -> Measures {
        let exploitability = self.exploitability(reading.value);
        let inner_regret = self.beyond_rounding(reading.regret, reading.value);
        // Counting the gap keeps a poor reference from passing a run.
        let in_money = [exploitability + self.gap, inner_regret, reading.violation].map(|amount| amount / self.money);
        let worst = |worst: f64, part: f64| if part.is_nan() { f64::INFINITY } else { worst.max(part) };
        let error = in_money.into_iter().chain(reading.clearing).fold(0.0, worst);
        Measures {
            exploitability,
            inner_regret,
            violation: reading.violation,
            clearing_error: reading.clearing,
            error,
            surprise: self.surprise(reading),
        }
    }
}
