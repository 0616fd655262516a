//! Linear and quasi-linear markets, by a primal-dual interior-point method with Mehrotra's corrector on
//!
//! ```text
//! s_ij = p_j − β_i v_ij >= 0,   x_ij s_ij = μ b_i,   Σ_i x_ij = 1,   β_i u_i = b_i.
//! ```
//! Weighting the path by budget keeps a poor buyer's bundle as accurate as a rich one's. Money has a fixed
//! price and no supply equation. Once it is clear who buys what, [`forest`] gives the exact answer.

use super::bordered::Bordered;
use super::{Candidate, centring, forest, imbalance, shrinkage, step_length};
use crate::kernel::{add_scaled, dot, max_pairs, update_pairs, vectorised};
use crate::market::Economy;

/// A gap this small is rounding error.
const EXACT: f64 = 1e-11;

/// The most of a β or a utility that one step may take away. Their product is linearised, and one that
/// comes near 0 never recovers.
const STRIDE: f64 = 0.7;

pub fn solve(economy: &Economy) -> Candidate {
    let mut path = Path::new(economy);
    let mut best: Option<Candidate> = None;
    for _ in 0..300 {
        let Some(complementarity) = path.advance() else { break };
        if complementarity < 1e-3
            && let Some(exact) = forest::snap(economy, &path.prices, &path.amounts, &path.slacks)
            && exact.gap <= EXACT
        {
            return exact;
        }
        // Rounding can spoil the last steps, so the points before them are candidates too.
        if complementarity < 1e-9 {
            best =
                best.into_iter().chain([path.candidate()]).min_by(|a, b| a.gap.total_cmp(&b.gap));
        }
        if complementarity < 1e-18 {
            break;
        }
    }
    best.unwrap_or_else(|| path.candidate())
}

struct Path<'a> {
    economy: &'a Economy,
    /// p.
    prices: Vec<f64>,
    /// β: what each buyer pays for a unit of utility.
    costs: Vec<f64>,
    /// x.
    amounts: Vec<f64>,
    /// s, kept apart from p − βv, which would lose its digits.
    slacks: Vec<f64>,
    system: Bordered,
    utilities: Vec<f64>,
    /// dp, dβ and dx. Before a solve they hold its right-hand sides.
    price_changes: Vec<f64>,
    cost_changes: Vec<f64>,
    amount_changes: Vec<f64>,
    /// ds, for one buyer.
    slack_changes: Vec<f64>,
}

impl<'a> Path<'a> {
    fn new(economy: &'a Economy) -> Self {
        let (buyers, width) = (economy.buyers(), economy.columns());
        let most_cost = if economy.utility.keeps_money() { 0.5 } else { f64::INFINITY };
        let costs: Vec<f64> =
            economy.rows().map(|row| row.iter().sum::<f64>().recip().min(most_cost)).collect();
        let mut prices = vec![2.0 * crate::kernel::largest(&costs); width];
        prices[economy.goods()..].fill(1.0);
        let (mut amounts, mut slacks) =
            (Vec::with_capacity(buyers * width), Vec::with_capacity(buyers * width));
        for ((row, cost), &budget) in economy.rows().zip(&costs).zip(&economy.budgets) {
            amounts.extend(std::iter::repeat_n(budget, width));
            slacks.extend(row.iter().zip(&prices).map(|(value, price)| price - cost * value));
        }
        Self {
            economy,
            prices,
            costs,
            amounts,
            slacks,
            system: Bordered::new(buyers, width, -1.0),
            utilities: vec![0.0; buyers],
            price_changes: vec![0.0; width],
            cost_changes: vec![0.0; buyers],
            amount_changes: vec![0.0; buyers * width],
            slack_changes: vec![0.0; width],
        }
    }

    /// The present point, with any over-demand scaled away.
    fn candidate(&self) -> Candidate {
        let excess = self.economy.excess_supply(&self.amounts);
        let mut amounts = self.amounts.clone();
        for bundle in amounts.chunks_exact_mut(self.prices.len()) {
            update_pairs(&mut bundle[..self.economy.goods()], &excess, |amount, excess| {
                amount / (1.0 - excess)
            });
        }
        Candidate::new(self.economy, self.prices.clone(), amounts)
    }

    /// One predictor-corrector step. Returns about what Σ x s has come down to.
    fn advance(&mut self) -> Option<f64> {
        vectorised(
            #[inline(always)]
            || {
                let complementarity = self.linearise();
                self.system.factor()?;

                self.aim(0.0, 0.0);
                let affine = self.direction()?;
                let length = step_length(affine.shrinkage, 1.0);
                let reached =
                    (1.0 - length) * complementarity + length * length * affine.second_order;
                let imbalance = imbalance(
                    self.costs.iter().zip(&self.utilities).map(|(cost, utility)| cost * utility),
                    self.economy,
                );
                let target = centring(reached, complementarity, imbalance) * complementarity;

                // After a short affine step its second-order term is a poor guide.
                self.aim(
                    target / self.prices.len() as f64,
                    if length < 0.1 { length } else { 1.0 },
                );
                let corrected = self.direction()?;
                let length = step_length(corrected.shrinkage, 0.995);
                self.take(length);
                Some((1.0 - length) * complementarity + length * target)
            },
        )
    }

    /// With D = x/s, the system has W = D∘v, a_i = u_i/β_i + Σ_j D v², and d_j = Σ_i D. Returns Σ x s.
    #[inline(always)]
    fn linearise(&mut self) -> f64 {
        let (width, goods) = (self.prices.len(), self.economy.goods());
        let mut complementarity = 0.0;
        self.system.good_diagonal.fill(0.0);
        for (buyer, values) in self.economy.rows().enumerate() {
            let row = buyer * width..(buyer + 1) * width;
            let (amounts, slacks, ties) =
                (&self.amounts[row.clone()], &self.slacks[row.clone()], &mut self.system.ties[row]);
            update_pairs(ties, amounts, |_, amount| amount);
            update_pairs(ties, slacks, |amount, slack| amount / slack);
            add_scaled(&mut self.system.good_diagonal, 1.0, ties);
            update_pairs(ties, values, |ratio, value| ratio * value);
            self.utilities[buyer] = dot(values, amounts);
            self.system.buyer_diagonal[buyer] =
                self.utilities[buyer] / self.costs[buyer] + dot(ties, values);
            ties[goods..].fill(0.0);
            complementarity += dot(amounts, slacks);
        }
        complementarity
    }

    /// Writes ds = dp − v dβ for one buyer.
    #[inline(always)]
    fn find_slack_changes(&mut self, buyer: usize, values: &[f64]) {
        update_pairs(&mut self.slack_changes, &self.price_changes, |_, change| change);
        add_scaled(&mut self.slack_changes, -self.cost_changes[buyer], values);
    }

    /// Sets the right-hand sides for x s = μ b − correction · dx ds, with dx and ds from the last direction.
    /// `amount_changes` is left holding c = (that target)/s, so that dx = c − x − D ds.
    #[inline(always)]
    fn aim(&mut self, mu: f64, correction: f64) {
        let width = self.prices.len();
        let mut good_side = vec![-1.0; width];
        for (buyer, values) in self.economy.rows().enumerate() {
            let row = buyer * width..(buyer + 1) * width;
            let budget = self.economy.budgets[buyer];
            if correction == 0.0 {
                self.amount_changes[row].fill(0.0);
                self.cost_changes[buyer] = budget / self.costs[buyer];
                continue;
            }
            self.find_slack_changes(buyer, values);
            let targets = &mut self.amount_changes[row.clone()];
            let spending = budget - correction * self.cost_changes[buyer] * dot(values, targets);
            update_pairs(targets, &self.slack_changes, |dx, ds| mu * budget - correction * dx * ds);
            update_pairs(targets, &self.slacks[row], |target, slack| target / slack);
            add_scaled(&mut good_side, 1.0, targets);
            self.cost_changes[buyer] = spending / self.costs[buyer] - dot(values, targets);
        }
        good_side[self.economy.goods()..].fill(0.0);
        self.price_changes = good_side;
    }

    #[inline(always)]
    fn direction(&mut self) -> Option<Direction> {
        self.system.solve(&mut self.cost_changes, &mut self.price_changes)?;
        let width = self.prices.len();
        let mut found = Direction {
            shrinkage: shrinkage(&self.costs, &self.cost_changes) / STRIDE,
            second_order: 0.0,
        };
        let mut relative = vec![0.0; width];
        for (buyer, values) in self.economy.rows().enumerate() {
            self.find_slack_changes(buyer, values);
            let row = buyer * width..(buyer + 1) * width;
            let (amounts, changes) =
                (&self.amounts[row.clone()], &mut self.amount_changes[row.clone()]);
            update_pairs(&mut relative, &self.slack_changes, |_, change| change);
            update_pairs(&mut relative, &self.slacks[row], |change, slack| change / slack);
            let slack_shrinkage = max_pairs(&relative, &relative, |relative, _| -relative);
            update_pairs(&mut relative, amounts, |relative, amount| amount * (1.0 + relative));
            add_scaled(changes, -1.0, &relative);
            found.shrinkage = found.shrinkage.max(slack_shrinkage).max(shrinkage(amounts, changes));
            found.shrinkage =
                found.shrinkage.max(-dot(values, changes) / self.utilities[buyer] / STRIDE);
            found.second_order += dot(changes, &self.slack_changes);
        }
        found.second_order.is_finite().then_some(found)
    }

    #[inline(always)]
    fn take(&mut self, length: f64) {
        let width = self.prices.len();
        for (buyer, values) in self.economy.rows().enumerate() {
            self.find_slack_changes(buyer, values);
            add_scaled(&mut self.slacks[buyer * width..][..width], length, &self.slack_changes);
        }
        add_scaled(&mut self.amounts, length, &self.amount_changes);
        add_scaled(&mut self.prices, length, &self.price_changes);
        add_scaled(&mut self.costs, length, &self.cost_changes);
    }
}

struct Direction {
    /// The fastest relative fall of a variable that must stay positive.
    shrinkage: f64,
    /// Σ dx ds.
    second_order: f64,
}
