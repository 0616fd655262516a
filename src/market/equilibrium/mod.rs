//! The reference equilibrium, and the certificate that says how far it can be from the true one.
//!
//! Each method sees a normalised economy: budgets sum to 1, every supply is 1, each row's largest weight is
//! 1, every buyer has money and every good is wanted.

mod bordered;
mod ces;
mod leontief;
mod linear;
mod schur;

use super::economy::Economy;
use super::family::Ces;
use super::statement::Market;
use super::utility::Utility;
use crate::kernel::{add_scaled, dot};

/// The largest gap that counts as certified, as a share of the total budget.
pub const CERTIFIED_GAP: f64 = 1e-9;

/// Prices and an allocation, with a bound on their distance from equilibrium.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Equilibrium {
    /// Each good's price. A good that nobody wants has price 0.
    pub prices: Vec<f64>,
    /// For each buyer, the amount of each good.
    pub allocation: Vec<Vec<f64>>,
    /// Each buyer's utility.
    pub utilities: Vec<f64>,
    /// V at these prices.
    pub value: f64,
    /// The duality gap: `value` exceeds the true V* by no more than this.
    pub gap: f64,
    /// What each buyer has left, where money has a value; else empty.
    pub money_kept: Vec<f64>,
    pub(crate) total_budget: f64,
}

impl Equilibrium {
    /// Whether the gap is at most 1e-9 of the total budget.
    pub fn is_certified(&self) -> bool {
        self.gap <= CERTIFIED_GAP * self.total_budget
    }
}

/// An answer in a normalised economy.
struct Candidate {
    prices: Vec<f64>,
    allocation: Vec<f64>,
    gap: f64,
}

impl Candidate {
    fn new(economy: &Economy, prices: Vec<f64>, allocation: Vec<f64>) -> Self {
        Self { gap: economy.gap(&prices, &allocation), prices, allocation }
    }
}

impl Market {
    /// Solves for the competitive equilibrium. Check [`Equilibrium::is_certified`] before relying on it.
    pub fn equilibrium(&self) -> Equilibrium {
        if self.utility.keeps_money() { solve_with_savings(self) } else { solve_scaled(self) }
    }
}

/// Nobody pays more than the goods are worth to them, so money beyond that is set aside first. Otherwise a
/// vast budget would make every price a rounding error, which the gap could not see.
fn solve_with_savings(market: &Market) -> Equilibrium {
    let (economy, mut modest) = (Economy::new(market), market.clone());
    for (budget, values) in modest.budgets.iter_mut().zip(economy.rows()) {
        *budget = budget.min((2.0 * dot(values, &economy.supply)).max(f64::MIN_POSITIVE));
    }
    let mut found = solve_scaled(&modest);
    for ((kept, budget), spendable) in found.money_kept.iter_mut().zip(&economy.budgets).zip(modest.spending_power()) {
        *kept += budget - spendable;
    }
    let prices = [&found.prices[..], &[1.0]].concat();
    let allocation: Vec<f64> = found
        .allocation
        .iter()
        .zip(&found.money_kept)
        .flat_map(|(bundle, kept)| bundle.iter().chain([kept]))
        .copied()
        .collect();
    Equilibrium {
        value: economy.value(&prices),
        gap: economy.gap(&prices, &allocation),
        utilities: economy.utilities(&allocation),
        total_budget: economy.total_budget(),
        ..found
    }
}

fn solve_scaled(market: &Market) -> Equilibrium {
    let economy = Economy::new(market);
    let total_budget = economy.total_budget();
    let units = economy.supply_units(total_budget);
    let (normalised, buyers, columns) = normalise(&economy, &units);
    let found = match market.utility {
        Utility::Linear | Utility::QuasiLinear => linear::solve(&normalised),
        Utility::CobbDouglas => cobb_douglas(&normalised),
        Utility::Leontief => leontief::solve(&normalised),
        Utility::Ces { rho } => ces::solve(&normalised, Ces { rho }),
    };
    drop(normalised);

    let (width, goods) = (economy.columns(), economy.goods());
    let mut prices = vec![0.0; width];
    let mut allocation = vec![0.0; economy.buyers() * width];
    for (&column, price) in columns.iter().zip(&found.prices) {
        prices[column] = price * (total_budget / units[column]);
    }
    for (&buyer, bundle) in buyers.iter().zip(found.allocation.chunks_exact(columns.len())) {
        for (&column, amount) in columns.iter().zip(bundle) {
            allocation[buyer * width + column] = amount * units[column];
        }
    }
    // Prices that leave the range of a float in the user's units are not the ones that were certified.
    let representable =
        columns.iter().zip(&found.prices).all(|(&column, &price)| price < 1e-100 || prices[column].is_normal());
    Equilibrium {
        value: economy.value(&prices),
        gap: if representable { found.gap * total_budget } else { f64::INFINITY },
        utilities: economy.utilities(&allocation),
        money_kept: allocation.chunks_exact(width).flat_map(|bundle| &bundle[goods..]).copied().collect(),
        allocation: allocation.chunks_exact(width).map(|bundle| bundle[..goods].to_vec()).collect(),
        prices: prices[..goods].to_vec(),
        total_budget,
    }
}

/// The normalised economy, with the buyers and columns that it keeps.
fn normalise(economy: &Economy, units: &[f64]) -> (Economy, Vec<usize>, Vec<usize>) {
    let scaled = economy.clone().rescaled(units, economy.total_budget());
    let nothing = if economy.utility.rho().is_some() { f64::NEG_INFINITY } else { 0.0 };
    let buyers: Vec<usize> = (0..scaled.buyers()).filter(|&buyer| scaled.budgets[buyer] > 0.0).collect();
    let wanted = |&column: &usize| {
        column >= scaled.goods() || buyers.iter().any(|&i| scaled.weights.row(i).get(column) > nothing)
    };
    let columns: Vec<usize> = (0..scaled.columns()).filter(wanted).collect();
    if (buyers.len(), columns.len()) == (scaled.buyers(), scaled.columns()) {
        return (scaled, buyers, columns);
    }
    let kept = Economy {
        utility: scaled.utility,
        weights: scaled.weights.selected(&buyers, &columns),
        budgets: buyers.iter().map(|&buyer| scaled.budgets[buyer]).collect(),
        supply: columns.iter().map(|&column| scaled.supply[column]).collect(),
    };
    (kept, buyers, columns)
}

/// Each buyer spends fixed shares, so p_j = Σ b_i a_ij.
fn cobb_douglas(economy: &Economy) -> Candidate {
    let mut bids = economy.cells().to_vec();
    for (row, budget) in bids.chunks_exact_mut(economy.columns()).zip(&economy.budgets) {
        row.iter_mut().for_each(|share| *share *= budget);
    }
    let prices = share_out(&mut bids, economy.columns());
    Candidate::new(economy, prices, bids)
}

/// Turns bids into shares of each good, and returns the total bid on each.
fn share_out(bids: &mut [f64], width: usize) -> Vec<f64> {
    let mut totals = vec![0.0; width];
    bids.chunks_exact(width).for_each(|row| add_scaled(&mut totals, 1.0, row));
    for row in bids.chunks_exact_mut(width) {
        crate::kernel::update_pairs(row, &totals, |bid, total| if total > 0.0 { bid / total } else { 0.0 });
    }
    totals
}

/// Mehrotra's rule: the more an affine step would gain, the less the next one needs to be centred.
/// But a μ that outruns the budget equations strands the path at the boundary, so it waits for them. The
/// cap keeps it moving at a sharp bend, where affine steps are short however well the point is centred.
fn centring(affine_complementarity: f64, complementarity: f64, imbalance: f64) -> f64 {
    (affine_complementarity / complementarity).clamp(0.0, 1.0).powi(3).max(imbalance).min(0.3)
}

/// The largest relative difference between what a buyer spends and its budget.
fn imbalance(spending: impl Iterator<Item = f64>, economy: &Economy) -> f64 {
    spending.zip(&economy.budgets).fold(0.0, |most, (spent, budget)| most.max((spent / budget - 1.0).abs()))
}

/// How far to go along a direction whose fastest relative shrinkage of a positive variable is `shrinkage`.
fn step_length(shrinkage: f64, share_of_the_way: f64) -> f64 {
    if shrinkage > share_of_the_way { share_of_the_way / shrinkage } else { 1.0 }
}

/// The largest −change/value.
fn shrinkage(values: &[f64], changes: &[f64]) -> f64 {
    crate::kernel::max_pairs(values, changes, |value, change| -change / value)
}
