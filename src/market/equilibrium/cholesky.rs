//! The Cholesky factorisation of a small dense matrix.

use crate::kernel::{add_scaled, dot, vectorised};

/// With ties among goods the matrix tends to a singular one. A pivot this small is replaced by a huge one, which
/// leaves its direction out of the step.
const LEAST_PIVOT: f64 = 1e-15;
const HUGE_PIVOT: f64 = 1e30;

pub struct Cholesky {
    size: usize,
    /// By rows, the lower triangle of the matrix, and then of its factor.
    lower: Vec<f64>,
}

impl Cholesky {
    pub fn new(size: usize) -> Self {
        Self { size, lower: vec![0.0; size * size] }
    }

    pub fn set_to_identity(&mut self) {
        self.lower.fill(0.0);
        for index in 0..self.size {
            self.row_mut(index)[index] = 1.0;
        }
    }

    #[inline(always)]
    pub fn row_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.lower[index * self.size..][..=index]
    }

    pub fn factor(&mut self) {
        vectorised(
            #[inline(always)]
            || {
                for index in 0..self.size {
                    let (above, row) = self.lower.split_at_mut(index * self.size);
                    substitute(above, self.size, &mut row[..index]);
                    let pivot = row[index] - dot(&row[..index], row);
                    row[index] = if pivot <= LEAST_PIVOT { HUGE_PIVOT } else { pivot }.sqrt();
                }
            },
        );
    }

    /// Solves L Lᵀ z = side, in place.
    pub fn solve(&self, side: &mut [f64]) {
        substitute(&self.lower, self.size, side);
        for (index, row) in self.lower.chunks_exact(self.size).enumerate().rev() {
            side[index] /= row[index];
            let known = side[index];
            add_scaled(&mut side[..index], -known, row);
        }
    }
}

/// Solves L z = side, in place, with as many of L's rows as `side` has entries.
#[inline(always)]
fn substitute(lower: &[f64], size: usize, side: &mut [f64]) {
    for (index, row) in lower.chunks_exact(size).take(side.len()).enumerate() {
        side[index] = (side[index] - dot(&side[..index], row)) / row[index];
    }
}
