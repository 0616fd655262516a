//! The exact projection onto a budget set.

use crate::kernel::{at_least, sum_pairs, update_pairs};

/// Replaces z by max(0, z − τp), with the least τ >= 0 that is affordable.
///
/// Spending is convex and piecewise linear in τ. So Newton's method from any guess lands at or below the
/// answer, and from there climbs to it exactly, dropping goods as it goes. `tau` is such a landing: 0, or
/// what [`lower_bound`] gave. `unit` is about 1/price, and only keeps squares of prices within range.
#[inline(always)]
pub fn project(bundle: &mut [f64], prices: &[f64], budget: f64, mut tau: f64, unit: f64) {
    loop {
        let next = newton(bundle, prices, budget, tau, unit);
        if next > tau { tau = next } else { break }
    }
    // An amount that is not a number stays one, so that the run shows as diverged.
    update_pairs(bundle, prices, |amount, price| if amount - tau * price <= 0.0 { 0.0 } else { amount - tau * price });
}

/// A τ no greater than the projection's, and usually equal to it if `guess` is close.
#[inline(always)]
pub fn lower_bound(bundle: &[f64], prices: &[f64], budget: f64, guess: f64, unit: f64) -> f64 {
    at_least(newton(bundle, prices, budget, guess, unit), 0.0)
}

/// The τ that would spend the budget exactly, if the goods still bought at `tau` were the final ones.
#[inline(always)]
fn newton(bundle: &[f64], prices: &[f64], budget: f64, tau: f64, unit: f64) -> f64 {
    let [spending, slope] = sum_pairs(bundle, prices, |amount, price| {
        let bought = if amount > tau * price { price } else { 0.0 };
        [bought * amount, bought * (price * unit)]
    });
    (spending - budget) * unit / slope
}
