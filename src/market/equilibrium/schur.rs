//! The Cholesky factorisation behind a [bordered system](super::bordered), however its ties are stored.
//!
//! With both diagonals scaled to 1, the Schur complement on the smaller side is I + sign·WᵀW.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{LltRegularization, cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, Mat, MatRef, Par};

use crate::kernel::{add_scaled, dot, update_pairs, vectorised};

/// a and d; after [`Self::invert_roots`], the scales 1/√a and 1/√d.
pub struct Diagonals {
    pub buyers: Vec<f64>,
    pub goods: Vec<f64>,
}

impl Diagonals {
    pub fn new(buyers: usize, goods: usize) -> Self {
        Self { buyers: vec![0.0; buyers], goods: vec![0.0; goods] }
    }

    pub fn invert_roots(&mut self) {
        self.buyers.iter_mut().chain(&mut self.goods).for_each(|entry| *entry = entry.sqrt().recip());
    }

    fn scale(&self, buyer_side: &mut [f64], good_side: &mut [f64]) {
        update_pairs(buyer_side, &self.buyers, |value, scale| value * scale);
        update_pairs(good_side, &self.goods, |value, scale| value * scale);
    }
}

pub struct Schur {
    /// The lower triangle of sign·WᵀW, and then of the factor.
    pub lower: Mat<f64>,
    workspace: MemBuffer,
}

impl Schur {
    pub fn new(size: usize) -> Self {
        Self {
            lower: Mat::zeros(size, size),
            workspace: MemBuffer::new(cholesky_in_place_scratch::<f64>(size, Par::Seq, Default::default())),
        }
    }

    /// `ties` is W by rows, each of `goods` entries.
    pub fn set_to_product(&mut self, ties: &[f64], goods: usize, sign: f64) {
        let ties = MatRef::from_row_major_slice(ties, ties.len() / goods, goods);
        let wide = if goods <= ties.nrows() { ties.transpose() } else { ties };
        let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
        matmul(&mut self.lower, lower, Accum::Replace, wide, full, wide.transpose(), full, sign, Par::Seq);
    }

    pub fn factor(&mut self) -> Option<()> {
        (0..self.lower.nrows()).for_each(|index| self.lower[(index, index)] += 1.0);
        // With ties among goods the limit is singular. A huge pivot leaves such a direction out of the step.
        let regularisation =
            LltRegularization { dynamic_regularization_epsilon: 1e-15, dynamic_regularization_delta: 1e30 };
        let stack = MemStack::new(&mut self.workspace);
        cholesky_in_place(self.lower.as_mut(), regularisation, Par::Seq, stack, Default::default()).ok().map(drop)
    }

    /// Solves in place. `to_goods` adds −sign·Wᵀ times the buyers' side, and `to_buyers` W times the goods'.
    pub fn solve(
        &self,
        scales: &Diagonals,
        (buyer_side, good_side): (&mut [f64], &mut [f64]),
        to_goods: impl Fn(&[f64], &mut [f64]),
        to_buyers: impl Fn(&[f64], &mut [f64]),
    ) -> Option<()> {
        scales.scale(buyer_side, good_side);
        if good_side.len() <= buyer_side.len() {
            to_goods(buyer_side, good_side);
            self.substitute(good_side);
            to_buyers(good_side, buyer_side);
        } else {
            to_buyers(good_side, buyer_side);
            self.substitute(buyer_side);
            to_goods(buyer_side, good_side);
        }
        scales.scale(buyer_side, good_side);
        buyer_side.iter().chain(&*good_side).all(|change| change.is_finite()).then_some(())
    }

    /// Solves L Lᵀ z = side.
    fn substitute(&self, side: &mut [f64]) {
        vectorised(
            #[inline(always)]
            || {
                for index in 0..side.len() {
                    let column = self.lower.col_as_slice(index);
                    side[index] /= column[index];
                    let known = side[index];
                    add_scaled(&mut side[index + 1..], -known, &column[index + 1..]);
                }
                for index in (0..side.len()).rev() {
                    let column = self.lower.col_as_slice(index);
                    side[index] = (side[index] - dot(&side[index + 1..], &column[index + 1..])) / column[index];
                }
            },
        );
    }
}
