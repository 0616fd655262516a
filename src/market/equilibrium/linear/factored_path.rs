//! For few buyers or few goods: a primal-dual interior-point method, with Mehrotra's corrector, on
//!
//! ```text
//! s_ij = p_j − β_i v_ij >= 0,   x_ij s_ij = μ b_i,   Σ_i x_ij = 1,   β_i u_i = b_i.
//! ```
//! Weighting the path by budget keeps a poor buyer's bundle as accurate as a rich one's. Money has a fixed
//! price and no supply equation.
//!
//! Where ties leave the allocation open, the path picks one. Programs may rely on the pick, so its steps must not change.

use super::super::bordered::Bordered;
use super::super::{centring, imbalance, shrinkage, step_length};
use super::path::{Path, STEP_SHARE, correction_after};
use super::shortlist::Shortlist;
use crate::kernel::{add_scaled, dot, largest};
use crate::market::{Economy, Pattern};

/// The most of a β or a utility that one step may take away. Their product is linearised, and one that
/// comes near 0 never recovers.
const STRIDE: f64 = 0.7;

pub struct FactoredPath<'a> {
    economy: &'a Economy,
    pairs: &'a Shortlist,
    /// p.
    prices: Vec<f64>,
    /// β: what each buyer pays for a unit of utility.
    costs: Vec<f64>,
    /// x, for each pair.
    amounts: Vec<f64>,
    /// s, kept apart from p − βv, which would lose its digits.
    slacks: Vec<f64>,
    utilities: Vec<f64>,
    system: Bordered<'a>,
    change: Change,
    /// Σ b_i over the pairs: Σ x s is μ times this.
    total_weight: f64,
}

/// A direction: dp, dβ, dx, ds and du.
struct Change {
    prices: Vec<f64>,
    costs: Vec<f64>,
    amounts: Vec<f64>,
    slacks: Vec<f64>,
    utilities: Vec<f64>,
}

impl<'a> FactoredPath<'a> {
    /// Starts with each good shared out by budget, and prices well above what anyone would pay.
    pub fn new(economy: &'a Economy, pairs: &'a Shortlist, pattern: &'a Pattern) -> Self {
        let (buyers, width) = (economy.buyers(), economy.columns());
        let weighted =
            || pairs.spans().zip(&economy.budgets).flat_map(|(row, &budget)| row.map(move |pair| (pair, budget)));
        let mut interest = vec![0.0; width];
        for (pair, budget) in weighted() {
            interest[pairs.good(pair)] += budget;
        }
        interest[economy.goods()..].fill(1.0);
        let mut amounts = Vec::with_capacity(pairs.len());
        amounts.extend(weighted().map(|(pair, budget)| budget / interest[pairs.good(pair)]));

        let most_cost = if economy.utility.keeps_money() { 0.5 } else { f64::INFINITY };
        let cost = |(row, budget): (std::ops::Range<usize>, &f64)| {
            (budget / dot(&pairs.values[row.clone()], &amounts[row])).min(most_cost)
        };
        let costs: Vec<f64> = pairs.spans().zip(&economy.budgets).map(cost).collect();
        let mut prices = vec![2.0 * largest(&costs); width];
        prices[economy.goods()..].fill(1.0);
        let mut slacks = Vec::with_capacity(pairs.len());
        for (row, cost) in pairs.spans().zip(&costs) {
            slacks.extend(row.map(|pair| prices[pairs.good(pair)] - cost * pairs.values[pair]));
        }

        let (for_pairs, for_buyers) = (|| vec![0.0; pairs.len()], || vec![0.0; buyers]);
        let change = Change {
            prices: vec![0.0; width],
            costs: for_buyers(),
            amounts: for_pairs(),
            slacks: for_pairs(),
            utilities: for_buyers(),
        };
        let total_weight = weighted().map(|(_, budget)| budget).sum();
        Self {
            economy,
            pairs,
            prices,
            costs,
            amounts,
            slacks,
            utilities: for_buyers(),
            system: Bordered::new(pattern, -1.0),
            change,
            total_weight,
        }
    }

    /// With D = x/s, the system has W = D∘v, a_i = u_i/β_i + Σ_j D v², and d_j = Σ_i D.
    fn linearise(&mut self) {
        let (system, goods) = (&mut self.system, self.economy.goods());
        system.goods.fill(0.0);
        for (buyer, row) in self.pairs.spans().enumerate() {
            let (mut utility, mut stiffness) = (0.0, 0.0);
            for pair in row {
                let (good, value, ratio) =
                    (self.pairs.good(pair), self.pairs.values[pair], self.amounts[pair] / self.slacks[pair]);
                utility += value * self.amounts[pair];
                stiffness += ratio * value * value;
                system.goods[good] += ratio;
                system.ties[pair] = if good < goods { ratio * value } else { 0.0 };
            }
            self.utilities[buyer] = utility;
            system.buyers[buyer] = utility / self.costs[buyer] + stiffness;
        }
        system.factor();
    }

    /// Finds Newton's direction towards x s = μ b − correction · dx ds, with dx and ds from the last one.
    /// Returns the fastest relative fall along it of a variable that must stay positive.
    fn aim(&mut self, mu: f64, correction: f64) -> Option<f64> {
        let (pairs, change) = (self.pairs, &mut self.change);
        // First `amounts` holds c = (that target)/s, and `prices` and `costs` the right-hand sides.
        change.prices.fill(-1.0);
        for (buyer, row) in pairs.spans().enumerate() {
            let budget = self.economy.budgets[buyer];
            let mut side = (budget - correction * change.costs[buyer] * change.utilities[buyer]) / self.costs[buyer];
            for pair in row {
                let target =
                    (mu * budget - correction * change.amounts[pair] * change.slacks[pair]) / self.slacks[pair];
                change.amounts[pair] = target;
                change.prices[pairs.good(pair)] += target;
                side -= pairs.values[pair] * target;
            }
            change.costs[buyer] = side;
        }
        change.prices[self.economy.goods()..].fill(0.0);
        self.system.solve(&mut change.costs, &mut change.prices, &[])?;

        // ds = dp − v dβ, and dx = c − x − D ds.
        for (buyer, row) in pairs.spans().enumerate() {
            let mut gain = 0.0;
            for pair in row {
                change.slacks[pair] = change.prices[pairs.good(pair)] - pairs.values[pair] * change.costs[buyer];
                change.amounts[pair] -= self.amounts[pair] * (1.0 + change.slacks[pair] / self.slacks[pair]);
                gain += pairs.values[pair] * change.amounts[pair];
            }
            change.utilities[buyer] = gain;
        }
        if !change.utilities.iter().all(|gain| gain.is_finite()) {
            return None;
        }
        let of_buyers =
            shrinkage(&self.costs, &change.costs).max(shrinkage(&self.utilities, &change.utilities)) / STRIDE;
        Some(of_buyers.max(shrinkage(&self.amounts, &change.amounts)).max(shrinkage(&self.slacks, &change.slacks)))
    }
}

impl Path for FactoredPath<'_> {
    fn advance(&mut self) -> Option<f64> {
        self.linearise();
        let complementarity = dot(&self.amounts, &self.slacks);

        let length = step_length(self.aim(0.0, 0.0)?, 1.0);
        let reached =
            (1.0 - length) * complementarity + length * length * dot(&self.change.amounts, &self.change.slacks);
        let spending = self.costs.iter().zip(&self.utilities).map(|(cost, utility)| cost * utility);
        let target = centring(reached, complementarity, imbalance(spending, self.economy)) * complementarity;

        let length = step_length(self.aim(target / self.total_weight, correction_after(length))?, STEP_SHARE);
        add_scaled(&mut self.amounts, length, &self.change.amounts);
        add_scaled(&mut self.slacks, length, &self.change.slacks);
        add_scaled(&mut self.prices, length, &self.change.prices);
        add_scaled(&mut self.costs, length, &self.change.costs);
        Some((1.0 - length) * complementarity + length * target)
    }

    fn purchases_show_below(&self) -> f64 {
        1e-3
    }

    fn prices(&self) -> &[f64] {
        &self.prices
    }

    fn costs(&self) -> Vec<f64> {
        self.costs.clone()
    }

    fn purchase(&self, buyer: usize, pair: usize) -> Option<f64> {
        let price = self.prices[self.pairs.good(pair)];
        let spending = self.amounts[pair] * price;
        (spending * (price / self.economy.budgets[buyer]).max(1.0) > self.slacks[pair]).then_some(spending)
    }
}
