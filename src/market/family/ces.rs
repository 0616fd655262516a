//! u = (Σ v_j x_j^ρ)^(1/ρ). The weights are log v, and sums are taken in logs, so that extreme ρ stay finite.

use super::{Buyer, Family, log_sum_exp};
use crate::kernel::{exp, ln, update_pairs};

#[derive(Clone, Copy)]
pub struct Ces {
    pub rho: f64,
}

impl Ces {
    /// The elasticity of substitution, σ.
    pub fn elasticity(self) -> f64 {
        1.0 / (1.0 - self.rho)
    }

    /// log(v x^ρ).
    fn log_gain(self, log_value: f64, amount: f64) -> f64 {
        if log_value == f64::NEG_INFINITY { log_value } else { log_value + self.rho * ln(amount) }
    }

    fn log_total_gain(self, holdings: impl Iterator<Item = (f64, f64)>) -> f64 {
        log_sum_exp(holdings.map(|(log_value, amount)| self.log_gain(log_value, amount)))
    }

    /// log(v^σ p^(1−σ)), to which the best spending on a good is proportional.
    pub fn log_appeal(self, log_value: f64, log_price: f64) -> f64 {
        if log_value == f64::NEG_INFINITY { log_value } else { self.elasticity() * (log_value - self.rho * log_price) }
    }

    fn log_total_appeal(self, weights: &[f64], prices: &[f64]) -> f64 {
        log_sum_exp(weights.iter().zip(prices).map(|(&log_value, &price)| self.log_appeal(log_value, ln(price))))
    }
}

impl Family for Ces {
    const PREPARES: bool = true;
    const GUARDS_AMOUNTS: bool = true;

    fn prepare(self, row: &mut [f64]) {
        for value in row.iter_mut() {
            *value = ln(*value);
        }
    }

    fn rescale(self, weights: &mut [f64], units: &[f64]) {
        update_pairs(weights, units, |log_value, unit| self.log_gain(log_value, unit));
        let log_total = log_sum_exp(weights.iter().copied());
        if log_total.is_finite() {
            for log_value in weights.iter_mut() {
                *log_value -= log_total;
            }
        }
    }

    fn log_utility(self, weights: &[f64], bundle: &[f64]) -> f64 {
        self.log_total_gain(weights.iter().copied().zip(bundle.iter().copied())) / self.rho
    }

    fn log_best(self, weights: &[f64], prices: &[f64]) -> f64 {
        self.log_total_appeal(weights, prices) / (self.rho * self.elasticity())
    }

    fn demand(self, weights: &[f64], prices: &[f64], budget: f64, bundle: &mut [f64]) {
        let log_total = self.log_total_appeal(weights, prices);
        for ((amount, &log_value), &price) in bundle.iter_mut().zip(weights).zip(prices) {
            let share = exp(self.log_appeal(log_value, ln(price)) - log_total);
            *amount = if share > 0.0 { budget * share / price } else { 0.0 };
        }
    }

    /// ∂ log u / ∂x_j is good j's share of the gain, over x_j.
    fn climb(self, buyer: &Buyer, bundle: &mut [f64], keep: f64, rate: f64) -> f64 {
        let log_total = self.log_total_gain(buyer.holdings(bundle));
        let factor = buyer.on_log_gradient(|| log_total / self.rho);
        for ((amount, &log_value), &supply) in bundle.iter_mut().zip(buyer.weights).zip(buyer.supply) {
            let held = buyer.guarded(*amount, supply);
            *amount = keep * *amount + rate * factor * exp(self.log_gain(log_value, held) - log_total) / held;
        }
        factor / buyer.budget
    }

    fn gains(self, weights: &[f64], bundle: &mut [f64]) -> bool {
        if self.rho > 0.0 {
            let log_total = self.log_total_gain(weights.iter().copied().zip(bundle.iter().copied()));
            update_pairs(bundle, weights, |amount, log_value| exp(self.log_gain(log_value, amount) - log_total));
        }
        self.rho > 0.0
    }
}
