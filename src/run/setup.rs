//! From a problem, a start and settings to a stepper at step 0.

use std::sync::Arc;

use super::problem::{Problem, Reference, Subject};
use super::settings::{Key, Settings, UnitChoice, Value};
use crate::algorithm::auto::{Advice, advise};
use crate::algorithm::{Multipliers, Order, Pace, Plan, Schedule, Stepper};
use crate::error::Result;
use crate::game::{Game, Point};
use crate::kernel::{dot, update_pairs};
use crate::market::{Ascent, Economy, FisherGame, Market};
use crate::seed::{Dice, Stream};

/// Where a run begins. Whatever is left out takes its default.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Start {
    pub outer: Option<Vec<f64>>,
    pub inner: Option<Arc<[f64]>>,
    pub multipliers: Option<Vec<f64>>,
    /// Prices from U[5, 15], as in the paper.
    pub random_prices: bool,
}

/// How the stepped game's units relate to the user's.
#[derive(Debug, Clone)]
pub struct Units {
    /// How much of each good makes one unit; empty when nothing is scaled.
    lots: Vec<f64>,
    pub money: f64,
}

impl Units {
    const GIVEN: Self = Self { lots: Vec::new(), money: 1.0 };

    pub fn is_scaled(&self) -> bool {
        !self.lots.is_empty()
    }

    /// The prices of goods in the game's units, followed by that of money if it is kept.
    pub fn scaled_prices(&self, prices: &[f64]) -> Vec<f64> {
        self.lots.iter().zip(prices.iter().chain([&1.0])).map(|(lot, price)| price * (lot / self.money)).collect()
    }

    pub fn given_prices(&self, prices: &[f64]) -> Vec<f64> {
        let mut prices = prices.to_vec();
        prices.iter_mut().zip(&self.lots).for_each(|(price, lot)| *price *= self.money / lot);
        prices
    }

    pub fn to_given(&self, mut point: Arc<Point>) -> Arc<Point> {
        if self.is_scaled() {
            let Point { outer, inner, .. } = Arc::make_mut(&mut point);
            *outer = self.given_prices(outer);
            inner
                .chunks_exact_mut(self.lots.len())
                .for_each(|bundle| update_pairs(bundle, &self.lots, |amount, lot| amount * lot));
        }
        point
    }
}

#[derive(Clone)]
pub struct Setup {
    pub stepper: Stepper,
    pub units: Units,
}

impl Setup {
    /// On a game this waits for the reference, since the oracle needs it.
    pub fn new(problem: &Problem, start: &Start, settings: &Settings) -> Result<Self> {
        settings.check()?;
        let algorithm = settings.algorithm_or_default();
        algorithm.check_applies(problem.market().is_some())?;
        let (game, mut point, units): (Arc<dyn Game>, _, _) = match &problem.subject {
            Subject::Market(market) => {
                let (game, units) = market_game(market, settings);
                let point = market_start(&game, &units, start, settings.seed_or_default());
                (Arc::new(game), point, units)
            }
            Subject::Game(game) => {
                let mut point = game_start(&**game, start);
                if let (Reference::Game(solution), Multipliers::Optimal) =
                    (problem.reference()?, algorithm.method().multipliers)
                {
                    point.multipliers.clone_from(&solution.oracle.multipliers);
                }
                (game.clone(), point, Units::GIVEN)
            }
        };
        match (algorithm.method().multipliers, &start.multipliers) {
            (Multipliers::Ignored, _) => point.multipliers.fill(0.0),
            (Multipliers::Learned, Some(given)) => point.multipliers.clone_from(given),
            _ => {}
        }
        let equilibrium = match problem.known_reference() {
            Some(Reference::Game(solution)) => Some(&solution.point),
            _ => None,
        };
        let plan = plan(&*game, settings, equilibrium);
        Ok(Self { stepper: Stepper::new(game, plan, point), units })
    }
}

pub fn game_start(game: &dyn Game, start: &Start) -> Point {
    let centre = Point::centre(game);
    Point {
        outer: start.outer.clone().unwrap_or(centre.outer),
        inner: start.inner.as_deref().map_or(centre.inner, <[f64]>::to_vec),
        multipliers: centre.multipliers,
    }
}

/// One rate cannot suit goods that are counted in very different units, so auto rates scale them.
fn market_game(market: &Market, settings: &Settings) -> (FisherGame, Units) {
    let delta = settings.delta.unwrap_or(0.0);
    let uneven = market.utility.keeps_money() || market.supply.iter().any(|&supply| supply != 1.0);
    let free_to_choose = settings.outer_rate.is_none() && settings.inner_rate.is_none() && delta == 0.0;
    let (mut economy, mut units) = (Economy::new(market), Units::GIVEN);
    if settings.units.map_or(uneven && free_to_choose, |units| units == UnitChoice::Scaled) {
        let money = economy.total_budget() / market.goods() as f64;
        units = Units { lots: economy.supply_units(money), money };
        economy = economy.rescaled(&units.lots, money);
    }
    (FisherGame::new(economy, settings.ascent.unwrap_or(Ascent::LogUtility), delta), units)
}

fn market_start(game: &FisherGame, units: &Units, start: &Start, seed: u64) -> Point {
    let (goods, columns) = (game.economy.goods(), game.economy.columns());
    let drawn = start.random_prices.then(|| {
        let mut dice = Dice::new(seed, Stream::StartPrices);
        (0..goods).map(|_| dice.between(5.0, 15.0)).collect()
    });
    let prices = match drawn.or_else(|| start.outer.clone()) {
        None => game.equal_spending_prices(),
        Some(given) if units.is_scaled() => units.scaled_prices(&given),
        Some(given) => given.into_iter().chain([1.0]).take(columns).collect(),
    };
    let mut point = game.start_at(prices);
    let given = start.inner.iter().flat_map(|allocation| allocation.chunks_exact(goods));
    for ((bundle, given), budget) in point.inner.chunks_exact_mut(columns).zip(given).zip(&game.economy.budgets) {
        let (bought, kept) = bundle.split_at_mut(goods);
        bought.copy_from_slice(given);
        bought.iter_mut().zip(&units.lots).for_each(|(amount, lot)| *amount /= lot);
        kept.fill((budget - dot(bought, &point.outer)).max(0.0));
    }
    point
}

fn plan(game: &dyn Game, settings: &Settings, equilibrium: Option<&Point>) -> Plan {
    let on_market = FisherGame::behind(game).is_some();
    let algorithm = settings.algorithm_or_default();
    let order = settings.order.unwrap_or(if on_market { Order::Alternating } else { Order::Simultaneous });
    let ascent = settings.ascent.unwrap_or(Ascent::LogUtility);
    let pace = |given: Option<f64>, schedule: Option<Schedule>, advice: Advice| match given {
        Some(rate) => Pace { rate, schedule: schedule.unwrap_or(Schedule::Constant), auto: false },
        None => {
            let schedule = schedule.unwrap_or(advice.schedule);
            Pace { rate: advice.rate(schedule), schedule, auto: true }
        }
    };
    let [outer, inner, multiplier] = advise(game, algorithm, equilibrium);
    Plan {
        algorithm,
        outer: pace(settings.outer_rate, settings.schedule, outer),
        inner: pace(settings.inner_rate, settings.inner_schedule.or(settings.schedule), inner),
        multiplier: pace(settings.multiplier_rate, settings.schedule, multiplier),
        horizon: settings.horizon.unwrap_or(settings.steps_or_default().max(1)),
        order,
        ascent,
        delta: settings.delta.unwrap_or(0.0),
        inner_steps: settings.inner_steps.unwrap_or(10),
        seed: settings.seed_or_default(),
        tolerance: settings.tolerance.unwrap_or(1e-6),
    }
}

/// What a key came to in a run of `steps` steps. Setting every key to this repeats the run.
pub fn resolved(key: Key, plan: &Plan, scaled: bool, steps: u64) -> Value {
    match key {
        Key::Algorithm => plan.algorithm.into(),
        Key::OuterRate => plan.outer.rate.into(),
        Key::InnerRate => plan.inner.rate.into(),
        Key::MultiplierRate => plan.multiplier.rate.into(),
        Key::Schedule => plan.outer.schedule.into(),
        Key::InnerSchedule => plan.inner.schedule.into(),
        Key::Horizon => plan.horizon.into(),
        Key::Order => plan.order.into(),
        Key::Ascent => plan.ascent.into(),
        Key::Delta => plan.delta.into(),
        Key::Units => if scaled { UnitChoice::Scaled } else { UnitChoice::Given }.into(),
        Key::InnerSteps => plan.inner_steps.into(),
        Key::Steps => steps.into(),
        Key::Seed => plan.seed.into(),
        Key::Tolerance => plan.tolerance.into(),
    }
}

impl Settings {
    /// Leaves every rate, and what goes with them, to be chosen.
    pub(crate) fn forget_rates(&mut self) {
        (self.outer_rate, self.inner_rate, self.multiplier_rate) = (None, None, None);
        (self.schedule, self.inner_schedule, self.units) = (None, None, None);
    }

    /// Fixes the schedules and units that came with auto rates, so that giving a rate changes nothing else.
    pub(crate) fn pin(&mut self, plan: &Plan, scaled: bool) {
        self.schedule = Some(plan.outer.schedule);
        self.inner_schedule = (plan.inner.schedule != plan.outer.schedule).then_some(plan.inner.schedule);
        if scaled {
            self.units = Some(UnitChoice::Scaled);
        }
    }
}
