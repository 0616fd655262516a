//! The linear system in every Newton step here: two diagonal blocks, tied by a buyers × goods matrix W.
//!
//! ```text
//!    a ∘ r − W c = f      (one row for each buyer)
//! sign Wᵀr + d ∘ c = g    (one row for each good)
//! ```
//! One Cholesky factorisation of the Schur complement on the smaller side solves it.

use super::schur::{Diagonals, Schur};
use crate::kernel::{add_scaled, dot, update_pairs};

pub struct Bordered {
    /// W, by rows. [`Self::factor`] rescales it, so it must be written anew for each factorisation.
    pub ties: Vec<f64>,
    /// Likewise.
    pub diagonals: Diagonals,
    sign: f64,
    schur: Schur,
}

impl Bordered {
    pub fn new(buyers: usize, goods: usize, sign: f64) -> Self {
        Self {
            ties: vec![0.0; buyers * goods],
            diagonals: Diagonals::new(buyers, goods),
            sign,
            schur: Schur::new(buyers.min(goods)),
        }
    }

    pub fn factor(&mut self) -> Option<()> {
        self.diagonals.invert_roots();
        let Diagonals { buyers, goods } = &self.diagonals;
        // Products of smaller ties would be subnormal, which is slow and adds nothing.
        let flush = |tie: f64| if tie > 1e-100 { tie } else { 0.0 };
        for (row, &scale) in self.ties.chunks_exact_mut(goods.len()).zip(buyers) {
            update_pairs(row, goods, |tie, other| flush(tie * scale * other));
        }
        self.schur.set_to_product(&self.ties, goods.len(), self.sign);
        self.schur.factor()
    }

    /// Replaces f by r and g by c. Fails if the result is not finite.
    pub fn solve(&self, buyer_side: &mut [f64], good_side: &mut [f64]) -> Option<()> {
        let rows = || self.ties.chunks_exact(self.diagonals.goods.len());
        let to_goods = |buyer_side: &[f64], good_side: &mut [f64]| {
            rows().zip(buyer_side).for_each(|(row, value)| add_scaled(good_side, -self.sign * value, row))
        };
        let to_buyers = |good_side: &[f64], buyer_side: &mut [f64]| {
            rows().zip(buyer_side).for_each(|(row, value)| *value += dot(row, good_side))
        };
        self.schur.solve(&self.diagonals, (buyer_side, good_side), to_goods, to_buyers)
    }
}
