//! A market in the form that formulas want, and its closed forms.

use ndarray::{ArcArray2, Array2, Axis};

use super::family::{Family, with_family};
use super::{Market, Utility};
use crate::kernel::{dot, exp, ln, subtract_rows, vectorised};

/// Where money is kept, it is a last column with a supply of 0, whose price is always 1.
#[derive(Debug, Clone)]
pub struct Economy {
    pub utility: Utility,
    /// Buyers × columns, as each family's `prepare` leaves them.
    pub weights: ArcArray2<f64>,
    /// 0 for a buyer who takes no part.
    pub budgets: Vec<f64>,
    pub supply: Vec<f64>,
}

fn prepare<F: Family>(family: F, weights: &mut ArcArray2<f64>) {
    if F::PREPARES {
        rows_mut(weights).for_each(|row| family.prepare(row));
    }
}

fn rows_mut(matrix: &mut ArcArray2<f64>) -> impl Iterator<Item = &mut [f64]> {
    let width = matrix.ncols();
    matrix.as_slice_mut().expect("matrices are stored by rows").chunks_exact_mut(width)
}

impl Economy {
    pub fn new(market: &Market) -> Self {
        let (mut weights, mut supply) = (market.valuations.clone(), market.supply.clone());
        if market.utility.keeps_money() {
            let mut wider = Array2::ones((market.buyers(), market.goods() + 1));
            wider.view_mut().split_at(Axis(1), market.goods()).0.assign(&weights);
            weights = wider.into_shared();
            supply.push(0.0);
        }
        with_family!(market.utility, family => prepare(family, &mut weights));
        Self { utility: market.utility, weights, budgets: market.spending_power(), supply }
    }

    /// The same economy with each column counted in lots of `units`, and money in lots of `money`.
    pub fn rescaled(mut self, units: &[f64], money: f64) -> Self {
        with_family!(self.utility, family => rows_mut(&mut self.weights).for_each(|row| family.rescale(row, units)));
        self.supply.iter_mut().zip(units).for_each(|(supply, unit)| *supply /= unit);
        self.budgets.iter_mut().for_each(|budget| *budget /= money);
        self
    }

    /// Units in which every good's supply is 1, with kept money in lots of `money`.
    pub fn supply_units(&self, money: f64) -> Vec<f64> {
        self.supply.iter().map(|&supply| if supply > 0.0 { supply } else { money }).collect()
    }

    pub fn buyers(&self) -> usize {
        self.budgets.len()
    }

    pub fn columns(&self) -> usize {
        self.supply.len()
    }

    pub fn goods(&self) -> usize {
        self.columns() - usize::from(self.utility.keeps_money())
    }

    pub fn total_budget(&self) -> f64 {
        self.budgets.iter().sum()
    }

    #[inline(always)]
    pub fn cells(&self) -> &[f64] {
        self.weights.as_slice().expect("matrices are stored by rows")
    }

    #[inline(always)]
    pub fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.cells().chunks_exact(self.columns())
    }

    /// Σ b_i term(i, weights_i) over the buyers who take part, with compensation for rounding.
    #[inline(always)]
    fn budget_weighted(&self, term: impl Fn(usize, &[f64]) -> f64) -> f64 {
        vectorised(
            #[inline(always)]
            || {
                let (mut sum, mut lost) = (0.0, 0.0);
                for (buyer, (weights, &budget)) in self.rows().zip(&self.budgets).enumerate() {
                    let term = if budget > 0.0 { budget * term(buyer, weights) } else { 0.0 };
                    let next = sum + term;
                    lost += if next.is_finite() { term - (next - sum) } else { 0.0 };
                    sum = next;
                }
                sum + lost
            },
        )
    }

    /// V(p) = s·p + Σ b_i log(the best utility that b_i buys).
    pub fn value(&self, prices: &[f64]) -> f64 {
        let best = with_family!(self.utility, family => self.budget_weighted(
            #[inline(always)]
            |buyer, weights| ln(self.budgets[buyer]) + family.log_best(weights, prices)
        ));
        dot(&self.supply, prices) + best
    }

    /// Σ b_i term(b_i, log u_i).
    #[inline(always)]
    pub fn welfare(&self, allocation: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
        let width = self.columns();
        with_family!(self.utility, family => self.budget_weighted(
            #[inline(always)]
            |buyer, weights| term(self.budgets[buyer], family.log_utility(weights, &allocation[buyer * width..][..width]))
        ))
    }

    pub fn utilities(&self, allocation: &[f64]) -> Vec<f64> {
        let bundles = self.rows().zip(allocation.chunks_exact(self.columns())).zip(&self.budgets);
        let utility = |((weights, bundle), &budget): ((&[f64], &[f64]), &f64)| match budget > 0.0 {
            true => with_family!(self.utility, family => exp(family.log_utility(weights, bundle))),
            false => 0.0,
        };
        bundles.map(utility).collect()
    }

    /// s − Σ x_i.
    pub fn excess_supply(&self, allocation: &[f64]) -> Vec<f64> {
        let mut excess = self.supply.clone();
        subtract_rows(&mut excess, allocation, &vec![1.0; self.buyers()]);
        excess
    }

    /// The certificate: V(p) − Σ b_i − Σ b_i log u_i + money kept, which bounds V(p) − V* for an allocation
    /// within supply. Any over-demand is scaled away first, so that the bound holds for every allocation.
    pub fn gap(&self, prices: &[f64], allocation: &[f64]) -> f64 {
        let excess = self.excess_supply(allocation);
        let (goods, money) = excess.split_at(self.goods());
        let over = goods.iter().zip(&self.supply).fold(0.0, |over: f64, (excess, supply)| over.max(-excess / supply));
        let kept = -money.iter().sum::<f64>();
        let welfare = self.welfare(allocation, |_, log_utility| log_utility - over.ln_1p());
        let gap = self.value(prices) - self.total_budget() - welfare + kept;
        if gap.is_nan() || gap == f64::NEG_INFINITY { f64::INFINITY } else { gap.max(0.0) }
    }
}
