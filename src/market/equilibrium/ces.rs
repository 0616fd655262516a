//! CES markets, by damped Newton on V in log prices q.
//!
//! With spending shares w_ij and spending e_j = Σ b_i w_ij, the gradient is p − e and the Hessian is
//! diag(p + (σ − 1) e) − (σ − 1) Σ b_i w_i w_iᵀ. Far from σ = 1 Newton's method needs a close start, so σ
//! moves there in stages.

use super::bordered::Bordered;
use super::{Candidate, Watcher};
use crate::kernel::{CompensatedSum, add_scaled, dot, largest, update_pairs};
use crate::market::Economy;
use crate::market::family::{Ces, LogSum, log_sum_exp};

pub fn solve(economy: &Economy, family: Ces, watcher: Watcher) -> Candidate {
    let goods = economy.columns();
    let mut system = Bordered::new(economy.pattern(), (1.0 - family.elasticity()).signum());
    let mut log_prices = vec![-(goods as f64).ln(); goods];
    let stages = (family.elasticity().ln().abs() / 3f64.ln()).ceil() as i32;
    for stage in 1..stages {
        let elasticity = family.elasticity().powf(f64::from(stage) / f64::from(stages));
        Newton { economy, family: Ces { rho: 1.0 - 1.0 / elasticity }, system: &mut system }.descend(
            &mut log_prices,
            1e-4,
            &|_| {},
        );
    }
    let mut newton = Newton { economy, family, system: &mut system };
    newton.descend(&mut log_prices, 1e-14, watcher);

    // Sharing out each good by the bids on it clears the market exactly. Logs keep the tiniest bids apart.
    let (_, log_spending) = newton.evaluate(&log_prices);
    let mut allocation = system.ties;
    let mut totals = economy.pattern().gather(&log_spending);
    for (buyer, budget) in economy.budgets.iter().enumerate() {
        let (row, log_budget) = (&mut allocation[economy.pattern().span(buyer)], budget.ln());
        update_pairs(row, totals.row(buyer), |log_share, total| (log_budget + log_share - total).exp());
    }
    let prices = log_prices.iter().map(|log_price| log_price.exp().max(1e-200)).collect();
    Candidate::new(economy, prices, allocation)
}

struct Newton<'a, 'e> {
    economy: &'e Economy,
    family: Ces,
    system: &'a mut Bordered<'e>,
}

impl Newton<'_, '_> {
    /// V, up to a constant, and log e. Leaves log w in the system's ties.
    fn evaluate(&mut self, log_prices: &[f64]) -> (f64, Vec<f64>) {
        let pattern = self.economy.pattern();
        let mut value = CompensatedSum::default();
        for log_price in log_prices {
            value.add(log_price.exp());
        }
        let mut spending = vec![LogSum::EMPTY; log_prices.len()];
        let mut log_prices = pattern.gather(log_prices);
        for (buyer, (weights, budget)) in self.economy.weights.rows().zip(&self.economy.budgets).enumerate() {
            let shares = &mut self.system.ties[pattern.span(buyer)];
            shares.copy_from_slice(weights.values);
            update_pairs(shares, log_prices.row(buyer), |weight, log_price| self.family.log_appeal(weight, log_price));
            let (log_total, log_budget) = (log_sum_exp(shares.iter().copied()), budget.ln());
            for (share, (good, _)) in shares.iter_mut().zip(weights.entries()) {
                *share -= log_total;
                spending[good].add(*share + log_budget);
            }
            value.add(budget * log_total / (self.family.elasticity() - 1.0));
        }
        (value.total(), spending.into_iter().map(LogSum::total).collect())
    }

    /// Steps until each good's spending is within `tolerance` of its price, in logs, or stops improving.
    fn descend(&mut self, log_prices: &mut Vec<f64>, tolerance: f64, watcher: Watcher) -> Option<()> {
        let (mut value, mut log_spending) = self.evaluate(log_prices);
        let mut last_mismatch = f64::INFINITY;
        for _ in 0..200 {
            let mismatches: Vec<f64> = log_spending.iter().zip(&*log_prices).map(|(e, q)| e - q).collect();
            let mismatch = largest(&mismatches);
            if mismatch <= tolerance || (mismatch < 1e-9 && mismatch > 0.5 * last_mismatch) {
                break;
            }
            last_mismatch = mismatch;
            watcher(mismatch);
            let (direction, slope) = self.direction(log_prices, &log_spending, mismatch)?;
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
    fn direction(&mut self, log_prices: &[f64], log_spending: &[f64], mismatch: f64) -> Option<(Vec<f64>, f64)> {
        /// A price this small moves no other, so it can be set alone.
        const NEGLIGIBLE: f64 = 1e-20;
        let sigma = self.family.elasticity();
        for share in &mut self.system.ties {
            *share = share.exp();
        }
        for (entry, budget) in self.system.buyers.iter_mut().zip(&self.economy.budgets) {
            *entry = 1.0 / ((sigma - 1.0).abs() * budget);
        }
        let mut direction = Vec::with_capacity(log_prices.len());
        for ((entry, log_price), log_spending) in self.system.goods.iter_mut().zip(log_prices).zip(log_spending) {
            let (price, spending) = (log_price.exp(), log_spending.exp());
            // Below σ = 1, V is convex in p but not in q. This diagonal is positive, and right at the optimum.
            let curvature = if sigma > 1.0 { price + (sigma - 1.0) * spending } else { sigma * price.max(spending) };
            *entry = curvature.max(1e-100);
            direction.push(spending - price);
        }
        let descent = direction.clone();
        self.system.factor();
        // Solving to the square of the mismatch keeps Newton's pace.
        let share = 0.1 * mismatch.min(1.0) * mismatch.clamp(1e-4, 1.0);
        let tolerance: Vec<f64> =
            log_prices.iter().zip(log_spending).map(|(q, e)| share * q.max(*e).exp().max(NEGLIGIBLE)).collect();
        self.system.solve(&mut vec![0.0; self.economy.buyers()], &mut direction, &tolerance)?;
        for ((change, log_price), log_spending) in direction.iter_mut().zip(log_prices).zip(log_spending) {
            if log_price.max(*log_spending) < NEGLIGIBLE.ln() {
                *change = ((log_spending - log_price) / sigma.max(0.25)).min(NEGLIGIBLE.ln() + 5.0 - log_price);
            }
        }
        let slope = -dot(&descent, &direction);
        Some((direction, slope))
    }
}
