//! u = Π x_j^a_j. The weights are a: the valuations scaled to sum to 1.

use super::{Buyer, Family};
use crate::kernel::{largest, ln, update_pairs};

#[derive(Clone, Copy)]
pub struct CobbDouglas;

/// Σ a_j log amount_j, in which a good that is not wanted counts for nothing.
#[inline(always)]
fn weighted_logs(holdings: impl Iterator<Item = (f64, f64)>) -> f64 {
    holdings.filter(|&(share, _)| share > 0.0).map(|(share, amount)| share * ln(amount)).sum()
}

impl Family for CobbDouglas {
    const PREPARES: bool = true;
    const GUARDS_AMOUNTS: bool = true;

    fn prepare(self, row: &mut [f64]) {
        let most = largest(row);
        if most > 0.0 {
            let total: f64 = row.iter().map(|value| value / most).sum();
            for value in row.iter_mut() {
                *value = *value / most / total;
            }
        }
    }

    fn rescale(self, _: &mut [f64], _: &[f64]) {}

    #[inline(always)]
    fn log_utility(self, weights: &[f64], bundle: &[f64]) -> f64 {
        weighted_logs(weights.iter().copied().zip(bundle.iter().copied()))
    }

    #[inline(always)]
    fn log_best(self, weights: &[f64], prices: &[f64]) -> f64 {
        weighted_logs(weights.iter().zip(prices).map(|(&share, price)| (share, share / price)))
    }

    #[inline(always)]
    fn demand(self, weights: &[f64], prices: &[f64], budget: f64, bundle: &mut [f64]) {
        bundle.copy_from_slice(weights);
        update_pairs(bundle, prices, |share, price| if share > 0.0 { budget * share / price } else { 0.0 });
    }

    #[inline(always)]
    fn climb(self, buyer: &Buyer, bundle: &mut [f64], keep: f64, rate: f64) -> f64 {
        let factor = buyer.on_log_gradient(|| weighted_logs(buyer.holdings(bundle)));
        // Of a good that it hardly wants, a buyer holds less than the usual guard even at equilibrium.
        let faint = 10.0 * buyer.columns as f64;
        for ((amount, share), &supply) in bundle.iter_mut().zip(buyer.weights).zip(buyer.supply) {
            *amount = keep * *amount
                + rate * factor * share / buyer.guarded(*amount, supply * (faint * share).clamp(1e-100, 1.0));
        }
        factor / buyer.budget
    }
}
