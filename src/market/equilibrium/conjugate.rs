//! Preconditioned conjugate gradients.

use crate::kernel::{add_scaled, dot, max_pairs, update_pairs, vectorised};

/// A step that is cut short is still a useful one, and the certificate judges where the steps lead.
const MOST_ITERATIONS: usize = 1000;

/// A positive definite matrix, known by its products.
pub trait Definite {
    fn multiply(&self, vector: &[f64], product: &mut [f64]);

    /// Multiplies in place by something near the inverse.
    fn precondition(&self, vector: &mut [f64]);
}

/// Replaces `side` by the solution, to the point where no entry of the residual exceeds its `tolerance`.
pub fn solve(matrix: &impl Definite, side: &mut [f64], tolerance: &[f64]) {
    let mut residual = side.to_vec();
    let (mut direction, mut work) = (vec![0.0; side.len()], vec![0.0; side.len()]);
    let mut last_energy = f64::INFINITY;
    side.fill(0.0);
    for _ in 0..MOST_ITERATIONS {
        work.copy_from_slice(&residual);
        matrix.precondition(&mut work);
        let energy = dot(&residual, &work);
        update_pairs(&mut direction, &work, |old, new| new + energy / last_energy * old);
        matrix.multiply(&direction, &mut work);
        let length = energy / dot(&direction, &work);
        if !(length.is_finite() && length > 0.0) {
            break;
        }
        let excess = vectorised(
            #[inline(always)]
            || {
                add_scaled(side, length, &direction);
                add_scaled(&mut residual, -length, &work);
                max_pairs(&residual, tolerance, |residual, tolerance| residual.abs() - tolerance)
            },
        );
        if excess <= 0.0 {
            break;
        }
        last_energy = energy;
    }
}
