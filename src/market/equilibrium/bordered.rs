//! The linear system in a Newton step: two diagonal blocks, tied by a buyers × goods
//! matrix W.
//!
//! ```text
//!    a ∘ r − W c = f      (one row for each buyer)
//! sign Wᵀr + d ∘ c = g    (one row for each good)
//! ```
//! With both diagonals scaled to 1, the Schur complement on the goods is I + sign·WᵀW, and on the buyers I + sign·WWᵀ.
//! If either is small it is factored. Otherwise the first is solved by conjugate gradients, and never formed.

use super::cholesky::Cholesky;
use super::conjugate::{self, Definite};
use crate::kernel::{add_scaled, update_pairs, vectorised};
use crate::market::Pattern;

/// With no more buyers or no more goods than this, a Newton step is solved by a factorisation, and not by iteration.
const FACTORED_SIDE: usize = 100;
/// Products of smaller ties would be subnormal, which is slow and adds nothing.
const LEAST_TIE: f64 = 1e-100;

pub struct Bordered<'a> {
    pattern: &'a Pattern,
    /// W, a and d. [`Self::factor`] rescales them, so they must be written anew for each factorisation.
    pub ties: Vec<f64>,
    pub buyers: Vec<f64>,
    pub goods: Vec<f64>,
    sign: f64,
    schur: Schur,
}

enum Schur {
    OnGoods(Cholesky),
    OnBuyers(Cholesky),
    /// Its diagonal.
    Implicit(Vec<f64>),
}

impl<'a> Bordered<'a> {
    pub fn new(pattern: &'a Pattern, sign: f64) -> Self {
        let (buyers, goods) = (pattern.buyers(), pattern.columns());
        let schur = if buyers.min(goods) > FACTORED_SIDE {
            Schur::Implicit(vec![0.0; goods])
        } else if goods <= buyers {
            Schur::OnGoods(Cholesky::new(goods))
        } else {
            Schur::OnBuyers(Cholesky::new(buyers))
        };
        Self {
            pattern,
            ties: vec![0.0; pattern.len()],
            buyers: vec![0.0; buyers],
            goods: vec![0.0; goods],
            sign,
            schur,
        }
    }

    pub fn is_factored(&self) -> bool {
        !matches!(self.schur, Schur::Implicit(_))
    }

    pub fn factor(&mut self) {
        for entry in self.buyers.iter_mut().chain(&mut self.goods) {
            *entry = entry.sqrt().recip();
        }
        vectorised(
            #[inline(always)]
            || {
                self.scale_ties();
                self.form_schur();
            },
        );
        if let Schur::OnGoods(schur) | Schur::OnBuyers(schur) = &mut self.schur {
            schur.factor();
        }
    }

    #[inline(always)]
    fn scale_ties(&mut self) {
        let mut scales = self.pattern.gather(&self.goods);
        for (buyer, &scale) in self.buyers.iter().enumerate() {
            update_pairs(&mut self.ties[self.pattern.span(buyer)], scales.row(buyer), |tie, other| {
                if tie * scale * other > LEAST_TIE { tie * scale * other } else { 0.0 }
            });
        }
    }

    #[inline(always)]
    fn form_schur(&mut self) {
        let rows = self.pattern.rows(&self.ties);
        match &mut self.schur {
            Schur::OnGoods(schur) => {
                schur.set_to_identity();
                for row in rows {
                    for (index, (good, tie)) in row.entries().enumerate().filter(|(_, (_, tie))| *tie > 0.0) {
                        row.head(index + 1).add_to(schur.row_mut(good), self.sign * tie);
                    }
                }
            }
            Schur::OnBuyers(schur) => {
                schur.set_to_identity();
                for (buyer, row) in rows.clone().enumerate() {
                    let dense = row.to_dense(self.goods.len());
                    for (entry, other) in schur.row_mut(buyer).iter_mut().zip(rows.clone()) {
                        *entry += self.sign * other.dot(&dense);
                    }
                }
            }
            Schur::Implicit(diagonal) => {
                diagonal.fill(1.0);
                for row in rows {
                    for (good, tie) in row.entries() {
                        diagonal[good] += self.sign * tie * tie;
                    }
                }
            }
        }
    }

    /// Replaces f by r and g by c, leaving each good's row wrong by at most its `tolerance`. Fails if the result is not
    /// finite.
    pub fn solve(&self, buyer_side: &mut [f64], good_side: &mut [f64], tolerance: &[f64]) -> Option<()> {
        self.scale(buyer_side, good_side);
        if let Schur::OnBuyers(schur) = &self.schur {
            self.to_buyers(good_side, buyer_side);
            schur.solve(buyer_side);
            self.to_goods(buyer_side, good_side);
        } else {
            self.to_goods(buyer_side, good_side);
            if let Schur::OnGoods(schur) = &self.schur {
                schur.solve(good_side);
            } else {
                let scaled: Vec<f64> =
                    tolerance.iter().zip(&self.goods).map(|(within, scale)| within * scale).collect();
                conjugate::solve(self, good_side, &scaled);
            }
            self.to_buyers(good_side, buyer_side);
        }
        self.scale(buyer_side, good_side);
        buyer_side.iter().chain(&*good_side).all(|change| change.is_finite()).then_some(())
    }

    fn scale(&self, buyer_side: &mut [f64], good_side: &mut [f64]) {
        update_pairs(buyer_side, &self.buyers, |value, scale| value * scale);
        update_pairs(good_side, &self.goods, |value, scale| value * scale);
    }

    /// Adds −sign·Wᵀ times the buyers' side.
    fn to_goods(&self, buyer_side: &[f64], good_side: &mut [f64]) {
        for (row, value) in self.pattern.rows(&self.ties).zip(buyer_side) {
            row.add_to(good_side, -self.sign * value);
        }
    }

    /// Adds W times the goods' side.
    fn to_buyers(&self, good_side: &[f64], buyer_side: &mut [f64]) {
        for (row, value) in self.pattern.rows(&self.ties).zip(buyer_side) {
            *value += row.dot(good_side);
        }
    }
}

impl Definite for Bordered<'_> {
    fn multiply(&self, vector: &[f64], product: &mut [f64]) {
        product.fill(0.0);
        vectorised(
            #[inline(always)]
            || {
                for row in self.pattern.rows(&self.ties) {
                    row.add_to(product, self.sign * row.dot(vector));
                }
            },
        );
        add_scaled(product, 1.0, vector);
    }

    fn precondition(&self, vector: &mut [f64]) {
        if let Schur::Implicit(diagonal) = &self.schur {
            // Under a sign of −1 rounding can leave nothing of an entry.
            update_pairs(vector, diagonal, |value, entry| value / entry.max(1e-12));
        }
    }
}
