//! A primal-dual interior-point method, with Mehrotra's corrector, on
//!
//! ```text
//! s_ij = p_j − β_i v_ij >= 0,   x_ij s_ij = μ b_i,   Σ_i x_ij = 1,   β_i u_i = b_i.
//! ```
//! Weighting the path by budget keeps a poor buyer's bundle as accurate as a rich one's. Money has a fixed
//! price and no supply equation.

use super::super::{Candidate, centring, imbalance, shrinkage, step_length};
use super::pairs::Pairs;
use super::system::System;
use crate::kernel::{add_scaled, dot, largest};
use crate::market::Economy;

/// The most of a β or a utility that one step may take away. Their product is linearised, and one that
/// comes near 0 never recovers.
const STRIDE: f64 = 0.7;

pub struct Path<'a> {
    economy: &'a Economy,
    pub pairs: &'a Pairs,
    /// p.
    pub prices: Vec<f64>,
    /// β: what each buyer pays for a unit of utility.
    pub costs: Vec<f64>,
    /// x, for each pair.
    pub amounts: Vec<f64>,
    /// s, kept apart from p − βv, which would lose its digits.
    pub slacks: Vec<f64>,
    utilities: Vec<f64>,
    system: System<'a>,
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

impl<'a> Path<'a> {
    /// Starts with each good shared out by budget, and prices well above what anyone would pay.
    pub fn new(economy: &'a Economy, pairs: &'a Pairs) -> Self {
        let (buyers, width) = (economy.buyers(), economy.columns());
        let weighted =
            || pairs.rows().zip(&economy.budgets).flat_map(|(row, &budget)| row.map(move |pair| (pair, budget)));
        let mut interest = vec![0.0; width];
        weighted().for_each(|(pair, budget)| interest[pairs.good(pair)] += budget);
        interest[economy.goods()..].fill(1.0);
        let mut amounts = Vec::with_capacity(pairs.len());
        amounts.extend(weighted().map(|(pair, budget)| budget / interest[pairs.good(pair)]));

        let most_cost = if economy.utility.keeps_money() { 0.5 } else { f64::INFINITY };
        let cost = |(row, budget): (std::ops::Range<usize>, &f64)| {
            (budget / dot(&pairs.values[row.clone()], &amounts[row])).min(most_cost)
        };
        let costs: Vec<f64> = pairs.rows().zip(&economy.budgets).map(cost).collect();
        let mut prices = vec![2.0 * largest(&costs); width];
        prices[economy.goods()..].fill(1.0);
        let mut slacks = Vec::with_capacity(pairs.len());
        for (row, cost) in pairs.rows().zip(&costs) {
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
            system: System::new(pairs, width),
            change,
            total_weight,
        }
    }

    /// The present point, with each good's shares scaled to sum to 1.
    pub fn candidate(&self) -> Candidate {
        let width = self.prices.len();
        let mut sold = vec![0.0; width];
        self.amounts.iter().enumerate().for_each(|(pair, amount)| sold[self.pairs.good(pair)] += amount);
        sold[self.economy.goods()..].fill(1.0);
        let mut allocation = vec![0.0; self.economy.cells().len()];
        for (row, bundle) in self.pairs.rows().zip(allocation.chunks_exact_mut(width)) {
            row.for_each(|pair| bundle[self.pairs.good(pair)] = self.amounts[pair] / sold[self.pairs.good(pair)]);
        }
        Candidate::new(self.economy, self.prices.clone(), allocation)
    }

    /// One predictor-corrector step. Returns about what Σ x s has come down to.
    pub fn advance(&mut self) -> Option<f64> {
        self.linearise()?;
        let complementarity = dot(&self.amounts, &self.slacks);

        let length = step_length(self.aim(0.0, 0.0)?, 1.0);
        let reached =
            (1.0 - length) * complementarity + length * length * dot(&self.change.amounts, &self.change.slacks);
        let spending = self.costs.iter().zip(&self.utilities).map(|(cost, utility)| cost * utility);
        let target = centring(reached, complementarity, imbalance(spending, self.economy)) * complementarity;

        // After a short affine step its second-order term is a poor guide.
        let correction = if length < 0.1 { length } else { 1.0 };
        let length = step_length(self.aim(target / self.total_weight, correction)?, 0.995);
        add_scaled(&mut self.amounts, length, &self.change.amounts);
        add_scaled(&mut self.slacks, length, &self.change.slacks);
        add_scaled(&mut self.prices, length, &self.change.prices);
        add_scaled(&mut self.costs, length, &self.change.costs);
        Some((1.0 - length) * complementarity + length * target)
    }

    /// With D = x/s, the system has W = D∘v, a_i = u_i/β_i + Σ_j D v², and d_j = Σ_i D.
    fn linearise(&mut self) -> Option<()> {
        let (system, goods) = (&mut self.system, self.economy.goods());
        system.diagonals.goods.fill(0.0);
        for (buyer, row) in self.pairs.rows().enumerate() {
            let (mut utility, mut stiffness) = (0.0, 0.0);
            for pair in row {
                let (good, value, ratio) =
                    (self.pairs.good(pair), self.pairs.values[pair], self.amounts[pair] / self.slacks[pair]);
                utility += value * self.amounts[pair];
                stiffness += ratio * value * value;
                system.diagonals.goods[good] += ratio;
                system.ties[pair] = if good < goods { ratio * value } else { 0.0 };
            }
            self.utilities[buyer] = utility;
            system.diagonals.buyers[buyer] = utility / self.costs[buyer] + stiffness;
        }
        system.factor()
    }

    /// Finds Newton's direction towards x s = μ b − correction · dx ds, with dx and ds from the last one.
    /// Returns the fastest relative fall along it of a variable that must stay positive.
    fn aim(&mut self, mu: f64, correction: f64) -> Option<f64> {
        let (pairs, change) = (self.pairs, &mut self.change);
        // First `amounts` holds c = (that target)/s, and `prices` and `costs` the right-hand sides.
        change.prices.fill(-1.0);
        for (buyer, row) in pairs.rows().enumerate() {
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
        self.system.solve(&mut change.costs, &mut change.prices)?;

        // ds = dp − v dβ, and dx = c − x − D ds.
        for (buyer, row) in pairs.rows().enumerate() {
            let mut gain = 0.0;
            for pair in row {
                change.slacks[pair] = change.prices[pairs.good(pair)] - pairs.values[pair] * change.costs[buyer];
                change.amounts[pair] -= self.amounts[pair] * (1.0 + change.slacks[pair] / self.slacks[pair]);
                gain += pairs.values[pair] * change.amounts[pair];
            }
            change.utilities[buyer] = gain;
        }
        change.utilities.iter().all(|gain| gain.is_finite()).then_some(())?;
        let of_buyers =
            shrinkage(&self.costs, &change.costs).max(shrinkage(&self.utilities, &change.utilities)) / STRIDE;
        Some(of_buyers.max(shrinkage(&self.amounts, &change.amounts)).max(shrinkage(&self.slacks, &change.slacks)))
    }
}
