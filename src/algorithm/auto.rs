//! Rates and schedules for those who give none.

use super::{Algorithm, Follower, Schedule};
use crate::game::{Game, Point};
use crate::kernel::{distance, exp, ln, max_pairs, norm, pow};
use crate::market::{FisherGame, Utility};
use crate::seed::{Dice, Stream};

/// What to use for one player.
#[derive(Debug, Clone, Copy)]
pub struct Advice {
    /// The rate under a constant schedule.
    pub steady: f64,
    /// The rate under a schedule that divides by a square root.
    pub decaying: f64,
    pub schedule: Schedule,
}

impl Advice {
    fn new(steady: f64, decaying: f64, schedule: Schedule) -> Self {
        Self { steady, decaying, schedule }
    }

    fn times(self, unit: f64) -> Self {
        Self { steady: self.steady * unit, decaying: self.decaying * unit, ..self }
    }

    /// Rounded, so that the rate on the screen is the whole rate.
    pub fn rate(self, schedule: Schedule) -> f64 {
        let rate = if schedule == Schedule::Constant { self.steady } else { self.decaying };
        Some(crate::text::rounded(rate, 3)).filter(|rate| rate.is_normal()).unwrap_or(1.0)
    }
}

/// Advice for the outer, inner and multiplier rates. A game's gains from knowing its `equilibrium`.
pub fn advise(game: &dyn Game, algorithm: Algorithm, equilibrium: Option<&Point>) -> [Advice; 3] {
    match FisherGame::behind(game) {
        Some(market) => for_market(market, algorithm),
        None => for_game(game, algorithm, equilibrium),
    }
}

/// With p̄ the mean price and s̄ the mean supply, a price rate is a multiple of p̄/s̄ and a buyer rate one of
/// s̄/(n p̄). So a market behaves the same in any currency. The multiples come from sweeps over random markets
/// from 3×100 to 100×3 and a survey of 2,876 buyers.
fn for_market(market: &FisherGame, algorithm: Algorithm) -> [Advice; 3] {
    use Schedule::{Constant, Sqrt};
    let economy = &market.economy;
    let active = || economy.budgets.iter().copied().filter(|&budget| budget > 0.0);
    let (buyers, goods) = (active().count() as f64, economy.goods() as f64);
    let supply = exp(economy.supply[..economy.goods()].iter().map(|&supply| ln(supply)).sum::<f64>() / goods);
    let price = market.total_budget / goods / supply;
    // A step that suits the mean buyer can wipe out a poor one's bundle.
    let poorest = (active().fold(f64::INFINITY, f64::min) * buyers / market.total_budget * 1.5).clamp(0.05, 1.0);
    let follower = algorithm.method().follower;

    let elasticity = match economy.utility {
        Utility::Leontief => 0.0,
        Utility::CobbDouglas => 1.0,
        Utility::Ces { rho } => 1.0 / (1.0 - rho),
        Utility::Linear | Utility::QuasiLinear => f64::INFINITY,
    };
    let [outer, inner] = if elasticity < 0.02 {
        // The whole subgradient lands on one good, so it is m times as long there.
        let inner = (0.4 / goods).min(0.02) * poorest;
        [Advice::new(0.3, 10.0, Sqrt), Advice::new(inner / 30.0, inner, Sqrt)]
    } else if elasticity < 25.0 {
        // A constant rate converges fastest, but only while no amount in demand is smaller than a step.
        let schedule = if elasticity <= 3.0 && is_even(market, buyers) { Constant } else { Sqrt };
        let outer = if follower == Follower::Responds { 0.5 / elasticity.max(1.0) } else { 0.5 };
        let inner = if elasticity > 1.0 { 0.3 * pow(elasticity, 1.2) } else { (0.6 * elasticity).min(0.3) };
        let most = if follower == Follower::ClimbsLagrangian { 2.0 } else { f64::INFINITY };
        [
            Advice::new(outer, 2.0 * outer, schedule),
            Advice::new((0.12 * elasticity).min(0.3), inner.min(most), schedule).times(poorest),
        ]
    } else {
        match follower {
            _ if algorithm == Algorithm::Extragradient => {
                [Advice::new(0.3, 1.0, Constant), Advice::new(0.3, 2.0, Constant).times(poorest)]
            }
            Follower::ClimbsLagrangian => [Advice::new(0.1, 0.3, Sqrt), Advice::new(0.3, 2.0, Sqrt).times(poorest)],
            // If both rates decay alike the orbit keeps its size, so the buyers must become the faster.
            Follower::ClimbsObjective => [Advice::new(0.05, 0.2, Sqrt), Advice::new(2.5, 20.0, Constant)],
            Follower::Responds => [Advice::new(0.003, 0.06, Sqrt); 2],
        }
    };
    let multiplier = Advice::new(0.02, 0.1, outer.schedule).times(buyers / market.total_budget);
    [outer.times(price / supply), inner.times(supply / (buyers * price) * market.ascent_factor()), multiplier]
}

/// Whether, at equal spending, everything in demand is at least a quarter of an equal split.
fn is_even(market: &FisherGame, buyers: f64) -> bool {
    let (demand, _) = crate::game::respond(market, &market.equal_spending_prices());
    let supply = &market.economy.supply;
    let too_little = |amount: f64, supply: f64| f64::from(amount > 0.0 && 4.0 * buyers * amount < supply);
    demand.inner.chunks_exact(supply.len()).all(|bundle| max_pairs(bundle, supply, too_little) == 0.0)
}

/// Each rate is the smaller of 1/curvature and the rate that crosses a quarter of the box in a step.
/// Both are sampled, by quantile, since slopes may be unbounded at an edge.
fn for_game(game: &dyn Game, algorithm: Algorithm, equilibrium: Option<&Point>) -> [Advice; 3] {
    const SAMPLES: usize = 48;
    /// A point, and the gradients there.
    type Probe = (Point, Point);
    let shape = game.shape();
    let mut dice = Dice::new(6, Stream::Sampling);
    let mut sample = || {
        let mut point = Point::random(game, &mut dice);
        point.multipliers.fill(1.0);
        let mut gradient = Point::zeros(shape);
        game.outer_gradient(&point.outer, &point.inner, &point.multipliers, &mut gradient.outer);
        game.inner_gradient(&point.outer, &point.inner, &vec![0.0; shape.constraints], &mut gradient.inner);
        game.constraints(&point.outer, &point.inner, &mut gradient.multipliers);
        (point, gradient)
    };
    let samples: Vec<Probe> = (0..SAMPLES).map(|_| sample()).collect();
    let quantile = |share: f64, measure: &dyn Fn(&[Probe]) -> f64| {
        let mut values: Vec<f64> = samples.windows(2).map(measure).filter(|value| value.is_finite()).collect();
        values.sort_by(f64::total_cmp);
        values.get((share * values.len() as f64) as usize).copied().unwrap_or(0.0)
    };
    let rate = |part: usize| {
        let width = quantile(0.9, &|pair| distance(pair[0].0.parts()[part], pair[1].0.parts()[part]));
        let slope = quantile(0.5, &|pair| norm(pair[0].1.parts()[part]));
        let change = quantile(0.9, &|pair| distance(pair[0].1.parts()[part], pair[1].1.parts()[part]));
        Some(width / change.max(4.0 * slope)).filter(|rate| rate.is_normal()).unwrap_or(1.0)
    };
    let slack = quantile(0.5, &|pair| norm(&pair[0].1.multipliers));
    let multiplier_rate = Some(0.25 / slack).filter(|rate| rate.is_normal()).unwrap_or(1.0);
    // Only extragradient is sure to settle at a constant rate where the players circle each other.
    let advice = match algorithm {
        Algorithm::Extragradient => Advice::new(0.2, 2.0, Schedule::Constant),
        _ => Advice::new(0.5, 2.0, Schedule::Sqrt),
    };
    // In a box much wider than it need be, f bends far more at the equilibrium than at most samples.
    let local = equilibrium.map_or(f64::INFINITY, |point| follower_curvature(game, point, &samples[0].0.inner).recip());
    [advice.times(rate(0)), advice.times(local.max(rate(1) / 100.0).min(rate(1))), advice.times(multiplier_rate)]
}

/// How fast ∇y f changes a little way from `point` towards `other`. Taken on one side, it ignores a corner there.
fn follower_curvature(game: &dyn Game, point: &Point, other: &[f64]) -> f64 {
    let zeros = vec![0.0; point.multipliers.len()];
    let [(near, near_slope), (far, far_slope)] = [1e-4, 2e-4].map(|share| {
        let y: Vec<f64> = point.inner.iter().zip(other).map(|(from, to)| from + share * (to - from)).collect();
        let mut slope = y.clone();
        game.inner_gradient(&point.outer, &y, &zeros, &mut slope);
        (y, slope)
    });
    crate::kernel::at_least(distance(&near_slope, &far_slope) / distance(&near, &far), 0.0)
}
