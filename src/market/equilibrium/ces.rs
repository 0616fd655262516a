//! CES markets, by damped Newton on V in log prices q.
//!
//! With spending shares w_ij and spending e_j = Σ b_i w_ij, the gradient is p − e and the Hessian is
//! diag(p + (σ − 1) e) − (σ − 1) Σ b_i w_i w_iᵀ. Far from σ = 1 Newton's method needs a close start, so σ
//! moves there in stages.

use super::Candidate;
use super::bordered::Bordered;
use crate::kernel::{add_scaled, dot, largest};
use crate::market::Economy;
use crate::market::family::{Ces, log_sum_exp};

pub fn solve(economy: &Economy, family: Ces) -> Candidate {
    let goods = economy.columns();
    let mut system = Bordered::new(economy.buyers(), goods, (1.0 - family.elasticity()).signum());
    let mut log_prices = vec![-(goods as f64).ln(); goods];
    let stages = (family.elasticity().ln().abs() / 3f64.ln()).ceil() as i32;
    for stage in 1..stages {
        let elasticity = family.elasticity().powf(f64::from(stage) / f64::from(stages));
        Newton { economy, family: Ces { rho: 1.0 - 1.0 / elasticity }, system: &mut system }
            .descend(&mut log_prices, 1e-4);
    }
    let mut newton = Newton { economy, family, system: &mut system };
    newton.descend(&mut log_prices, 1e-14);

    // Sharing out each good by the bids on it clears the market exactly. Logs keep the tiniest bids apart.
    let (_, log_spending) = newton.evaluate(&log_prices);
    let mut allocation = system.ties;
    for (row, budget) in allocation.chunks_exact_mut(goods).zip(&economy.budgets) {
        crate::kernel::update_pairs(row, &log_spending, |log_share, total| (budget.ln() + log_share - total).exp());
    }
    let prices = log_prices.iter().map(|log_price| log_price.exp().max(1e-200)).collect();
    Candidate::new(economy, prices, allocation)
}

struct Newton<'a> {
    economy: &'a Economy,
    family: Ces,
    system: &'a mut Bordered,
}

impl Newton<'_> {
    /// V, up to a constant, and log e. Leaves log w in the system's ties.
    fn evaluate(&mut self, log_prices: &[f64]) -> (f64, Vec<f64>) {
        let goods = log_prices.len();
        let mut value: f64 = log_prices.iter().map(|log_price| log_price.exp()).sum();
        let rows = self.system.ties.chunks_exact_mut(goods).zip(self.economy.rows());
        for ((shares, weights), budget) in rows.zip(&self.economy.budgets) {
            for ((share, &weight), &log_price) in shares.iter_mut().zip(weights).zip(log_prices) {
                *share = self.family.log_appeal(weight, log_price);
            }
            let log_total = log_sum_exp(shares.iter().copied());
            shares.iter_mut().for_each(|share| *share -= log_total);
            value += budget * log_total / (self.family.elasticity() - 1.0);
        }
        let log_budgets: Vec<f64> = self.economy.budgets.iter().map(|budget| budget.ln()).collect();
        let bids = |good| {
            self.system.ties[good..].iter().step_by(goods).zip(&log_budgets).map(|(share, budget)| share + budget)
        };
        (value, (0..goods).map(|good| log_sum_exp(bids(good))).collect())
    }

    /// Steps until each good's spending is within `tolerance` of its price, in logs, or stops improving.
    fn descend(&mut self, log_prices: &mut Vec<f64>, tolerance: f64) -> Option<()> {
        let (mut value, mut log_spending) = self.evaluate(log_prices);
        let mut last_mismatch = f64::INFINITY;
        for _ in 0..200 {
            let mismatches: Vec<f64> = log_spending.iter().zip(&*log_prices).map(|(e, q)| e - q).collect();
            let mismatch = largest(&mismatches);
            if mismatch <= tolerance || (mismatch < 1e-9 && mismatch > 0.5 * last_mismatch) {
                break;
            }
            last_mismatch = mismatch;
            let (direction, slope) = self.direction(log_prices, &log_spending)?;
            let rounding = 1e-14 * (value.abs() + 1.0 / self.family.rho.abs());
            (*log_prices, value, log_spending) = (0..40).find_map(|halvings| {
                let length = 0.5f64.powi(halvings);
                let mut trial = log_prices.clone();
                add_scaled(&mut trial, length, &direction);
                let (next, spending) = self.evaluate(&trial);
                (next <= value + 1e-4 * length * slope + rounding).then_some((trial, next, spending))
            })?;
        }
        Some(())
    }

    /// The step in log prices, and the slope of V along it.
    fn direction(&mut self, log_prices: &[f64], log_spending: &[f64]) -> Option<(Vec<f64>, f64)> {
        /// A price this small moves no other, so it can be set alone.
        const NEGLIGIBLE: f64 = 1e-20;
        let sigma = self.family.elasticity();
        self.system.ties.iter_mut().for_each(|share| *share = share.exp());
        for (entry, budget) in self.system.diagonals.buyers.iter_mut().zip(&self.economy.budgets) {
            *entry = 1.0 / ((sigma - 1.0).abs() * budget);
        }
        let mut direction = Vec::with_capacity(log_prices.len());
        for ((entry, log_price), log_spending) in
            self.system.diagonals.goods.iter_mut().zip(log_prices).zip(log_spending)
        {
            let (price, spending) = (log_price.exp(), log_spending.exp());
            // Below σ = 1, V is convex in p but not in q. This diagonal is positive, and right at the optimum.
            let curvature = if sigma > 1.0 { price + (sigma - 1.0) * spending } else { sigma * price.max(spending) };
            *entry = curvature.max(1e-100);
            direction.push(spending - price);
        }
        let descent = direction.clone();
        self.system.factor()?;
        self.system.solve(&mut vec![0.0; self.economy.buyers()], &mut direction)?;
        for ((change, log_price), log_spending) in direction.iter_mut().zip(log_prices).zip(log_spending) {
            if log_price.max(*log_spending) < NEGLIGIBLE.ln() {
                *change = ((log_spending - log_price) / sigma.max(0.25)).min(NEGLIGIBLE.ln() + 5.0 - log_price);
            }
        }
        let slope = -dot(&descent, &direction);
        Some((direction, slope))
    }
}
