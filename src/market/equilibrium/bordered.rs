//! The linear system in every Newton step here: two diagonal blocks, tied by a buyers × goods matrix W.
//!
//! ```text
//!    a ∘ r − W c = f      (one row for each buyer)
//! sign Wᵀr + d ∘ c = g    (one row for each good)
//! ```
//! One Cholesky factorisation of the Schur complement on the smaller side solves it.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{
    LltRegularization, cholesky_in_place, cholesky_in_place_scratch,
};
use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, Mat, MatRef, Par};

use crate::kernel::{add_scaled, dot, update_pairs, vectorised};

pub struct Bordered {
    /// W, by rows. [`Self::factor`] rescales it, so it must be written anew for each factorisation.
    pub ties: Vec<f64>,
    /// a.
    pub buyer_diagonal: Vec<f64>,
    /// d.
    pub good_diagonal: Vec<f64>,
    sign: f64,
    factor: Mat<f64>,
    workspace: MemBuffer,
}

impl Bordered {
    pub fn new(buyers: usize, goods: usize, sign: f64) -> Self {
        let size = buyers.min(goods);
        Self {
            ties: vec![0.0; buyers * goods],
            buyer_diagonal: vec![0.0; buyers],
            good_diagonal: vec![0.0; goods],
            sign,
            factor: Mat::zeros(size, size),
            workspace: MemBuffer::new(cholesky_in_place_scratch::<f64>(
                size,
                Par::Seq,
                Default::default(),
            )),
        }
    }

    /// Scales both diagonals to 1, leaving 1/√a and 1/√d in their place, and factors I + sign·WᵀW.
    pub fn factor(&mut self) -> Option<()> {
        let (buyers, goods) = (self.buyer_diagonal.len(), self.good_diagonal.len());
        for entry in self.buyer_diagonal.iter_mut().chain(&mut self.good_diagonal) {
            *entry = entry.sqrt().recip();
        }
        vectorised(
            #[inline(always)]
            || {
                for (row, &scale) in self.ties.chunks_exact_mut(goods).zip(&self.buyer_diagonal) {
                    // Products of smaller ties would be subnormal, which is slow and adds nothing.
                    let flush = |tie: f64| if tie > 1e-100 { tie } else { 0.0 };
                    update_pairs(row, &self.good_diagonal, |tie, other| flush(tie * scale * other));
                }
            },
        );
        let ties = MatRef::from_row_major_slice(&self.ties, buyers, goods);
        let wide = if goods <= buyers { ties.transpose() } else { ties };
        let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
        matmul(
            &mut self.factor,
            lower,
            Accum::Replace,
            wide,
            full,
            wide.transpose(),
            full,
            self.sign,
            Par::Seq,
        );
        (0..self.factor.nrows()).for_each(|index| self.factor[(index, index)] += 1.0);
        // With ties among goods the limit is singular. A huge pivot leaves such a direction out of the step.
        let regularisation = LltRegularization {
            dynamic_regularization_epsilon: 1e-15,
            dynamic_regularization_delta: 1e30,
        };
        let stack = MemStack::new(&mut self.workspace);
        cholesky_in_place(self.factor.as_mut(), regularisation, Par::Seq, stack, Default::default())
            .ok()
            .map(drop)
    }

    /// Replaces f by r and g by c. Fails if the result is not finite.
    pub fn solve(&self, buyer_side: &mut [f64], good_side: &mut [f64]) -> Option<()> {
        vectorised(
            #[inline(always)]
            || {
                self.scale(buyer_side, good_side);
                if good_side.len() <= buyer_side.len() {
                    self.carry_to_goods(buyer_side, good_side);
                    self.substitute(good_side);
                    self.carry_to_buyers(good_side, buyer_side);
                } else {
                    self.carry_to_buyers(good_side, buyer_side);
                    self.substitute(buyer_side);
                    self.carry_to_goods(buyer_side, good_side);
                }
                self.scale(buyer_side, good_side);
            },
        );
        buyer_side.iter().chain(&*good_side).all(|change| change.is_finite()).then_some(())
    }

    #[inline(always)]
    fn scale(&self, buyer_side: &mut [f64], good_side: &mut [f64]) {
        update_pairs(buyer_side, &self.buyer_diagonal, |value, scale| value * scale);
        update_pairs(good_side, &self.good_diagonal, |value, scale| value * scale);
    }

    #[inline(always)]
    fn carry_to_goods(&self, buyer_side: &[f64], good_side: &mut [f64]) {
        for (row, value) in self.ties.chunks_exact(good_side.len()).zip(buyer_side) {
            add_scaled(good_side, -self.sign * value, row);
        }
    }

    #[inline(always)]
    fn carry_to_buyers(&self, good_side: &[f64], buyer_side: &mut [f64]) {
        for (row, value) in self.ties.chunks_exact(good_side.len()).zip(buyer_side) {
            *value += dot(row, good_side);
        }
    }

    /// Solves L Lᵀ z = side.
    #[inline(always)]
    fn substitute(&self, side: &mut [f64]) {
        for index in 0..side.len() {
            let column = self.factor.col_as_slice(index);
            side[index] /= column[index];
            let known = side[index];
            add_scaled(&mut side[index + 1..], -known, &column[index + 1..]);
        }
        for index in (0..side.len()).rev() {
            let column = self.factor.col_as_slice(index);
            side[index] =
                (side[index] - dot(&side[index + 1..], &column[index + 1..])) / column[index];
        }
    }
}
