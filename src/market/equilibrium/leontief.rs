//! Leontief markets, by a primal-dual interior-point method on `min Σp − Σ b_i log(v_i·p)`, p >= 0:
//!
//! ```text
//! u_i (v_i·p) = b_i,   z_j = 1 − Σ_i u_i v_ij >= 0,   p_j z_j = μ.
//! ```

use super::bordered::Bordered;
use super::{Candidate, Watcher, centring, imbalance, shrinkage, step_length};
use crate::kernel::{add_scaled, dot, largest};
use crate::market::Economy;

/// The share of what is unsold of a good by which an inner iteration may be wrong: in the predictor, which only steers,
/// and in the corrector.
const TOLERANCES: [f64; 2] = [0.3, 0.05];
/// Where steps are solved by iteration they grow dear near the end, so a gap of this is enough.
const ENOUGH: f64 = 1e-11;

pub fn solve(economy: &Economy, watcher: Watcher) -> Candidate {
    let mut path = Path::new(economy);
    let mut best = (f64::INFINITY, path.prices.clone(), path.unsold.clone());
    for _ in 0..200 {
        if path.advance().is_none() {
            break;
        }
        let complementarity = dot(&path.prices, &path.unsold);
        // Below the gap's own rounding, a later point is the better one.
        let gap = gap(economy, &path.prices).max(1e-14);
        if gap <= best.0 {
            best = (gap, path.prices.clone(), path.unsold.clone());
        }
        watcher(best.0);
        if complementarity < 1e-22 || (best.0 <= ENOUGH && !path.system.is_factored()) {
            break;
        }
    }
    // A good that is left over is free.
    let (best_gap, prices, unsold) = best;
    let cleaned: Vec<f64> =
        prices.iter().zip(&unsold).map(|(&price, &unsold)| if price < 1e-6 * unsold { 0.0 } else { price }).collect();
    let prices = if gap(economy, &cleaned) <= 10.0 * best_gap { cleaned } else { prices };

    let (utilities, most) = affordable(economy, &prices);
    let bundles =
        economy.rows().zip(utilities).flat_map(|(needs, utility)| needs.iter().map(move |need| need * utility / most));
    Candidate::new(economy, prices, bundles.collect())
}

/// The utility that each buyer can afford, and the largest demand that this makes for a good.
fn affordable(economy: &Economy, prices: &[f64]) -> (Vec<f64>, f64) {
    let utilities: Vec<f64> =
        economy.weights.rows().zip(&economy.budgets).map(|(needs, budget)| budget / needs.dot(prices)).collect();
    let mut demand = vec![0.0; prices.len()];
    economy.pattern().subtract_rows(&mut demand, economy.weights.values(), &utilities);
    let most = if utilities.iter().all(|utility| utility.is_finite()) { largest(&demand) } else { f64::INFINITY };
    (utilities, most)
}

/// The certificate for the demand at `prices`, scaled into supply.
fn gap(economy: &Economy, prices: &[f64]) -> f64 {
    prices.iter().sum::<f64>() - 1.0 + affordable(economy, prices).1.ln()
}

struct Path<'a> {
    economy: &'a Economy,
    prices: Vec<f64>,
    utilities: Vec<f64>,
    /// z.
    unsold: Vec<f64>,
    system: Bordered<'a>,
}

struct Direction {
    prices: Vec<f64>,
    utilities: Vec<f64>,
    unsold: Vec<f64>,
}

impl<'a> Path<'a> {
    fn new(economy: &'a Economy) -> Self {
        let goods = economy.columns();
        let (utilities, most) = affordable(economy, &vec![1.0; goods]);
        // At these prices no good is more than half sold.
        let utilities: Vec<f64> = utilities.iter().map(|utility| utility / (2.0 * most)).collect();
        let mut unsold = vec![1.0; goods];
        economy.pattern().subtract_rows(&mut unsold, economy.weights.values(), &utilities);
        let system = Bordered::new(economy.pattern(), 1.0);
        Self { economy, prices: vec![2.0 * most; goods], utilities, unsold, system }
    }

    fn advance(&mut self) -> Option<()> {
        self.system.ties.copy_from_slice(self.economy.weights.values());
        let costs: Vec<f64> = self.economy.weights.rows().map(|needs| needs.dot(&self.prices)).collect();
        let mut spare = vec![1.0; self.prices.len()];
        self.economy.pattern().subtract_rows(&mut spare, self.economy.weights.values(), &self.utilities);
        for (buyer, entry) in self.system.buyers.iter_mut().enumerate() {
            *entry = costs[buyer] / self.utilities[buyer];
        }
        for (good, entry) in self.system.goods.iter_mut().enumerate() {
            *entry = self.unsold[good] / self.prices[good];
        }
        self.system.factor();

        let goods = self.prices.len();
        let complementarity = dot(&self.prices, &self.unsold);
        let affine = self.direction(&vec![0.0; goods], &costs, &spare, TOLERANCES[0])?;
        let length = step_length(self.shrinkage(&affine), 1.0);
        let reached = (1.0 - length) * complementarity + length * length * dot(&affine.prices, &affine.unsold);
        let spending = costs.iter().zip(&self.utilities).map(|(cost, utility)| utility * cost);
        let mu = centring(reached, complementarity, imbalance(spending, self.economy)) * complementarity / goods as f64;
        let targets: Vec<f64> =
            affine.prices.iter().zip(&affine.unsold).map(|(dp, dz)| mu - length * dp * dz).collect();

        let corrected = self.direction(&targets, &costs, &spare, TOLERANCES[1])?;
        let length = step_length(self.shrinkage(&corrected), 0.99);
        add_scaled(&mut self.prices, length, &corrected.prices);
        add_scaled(&mut self.utilities, length, &corrected.utilities);
        add_scaled(&mut self.unsold, length, &corrected.unsold);
        Some(())
    }

    /// Newton's direction towards p z = `targets`, given each v_i·p and 1 − Σ u_i v_i. The system's unknowns are −du
    /// and dp.
    fn direction(&self, targets: &[f64], costs: &[f64], spare: &[f64], tolerance: f64) -> Option<Direction> {
        let mut prices: Vec<f64> = (0..targets.len()).map(|j| targets[j] / self.prices[j] - spare[j]).collect();
        let mut utilities: Vec<f64> =
            (0..costs.len()).map(|i| costs[i] - self.economy.budgets[i] / self.utilities[i]).collect();
        let tolerance: Vec<f64> = self.unsold.iter().map(|unsold| tolerance * unsold.max(ENOUGH)).collect();
        self.system.solve(&mut utilities, &mut prices, &tolerance)?;
        for change in &mut utilities {
            *change = -*change;
        }
        let unsold = (0..prices.len())
            .map(|j| (targets[j] - self.unsold[j] * prices[j]) / self.prices[j] - self.unsold[j])
            .collect();
        Some(Direction { prices, utilities, unsold })
    }

    fn shrinkage(&self, direction: &Direction) -> f64 {
        shrinkage(&self.prices, &direction.prices)
            .max(shrinkage(&self.utilities, &direction.utilities))
            .max(shrinkage(&self.unsold, &direction.unsold))
    }
}
