//! Linear algebra for a handful of variables, on the stack, since it runs inside a step.

use crate::limits::VARIABLES;

/// The follower's variables, and one more for the margin while a feasible point is sought.
pub const CAPACITY: usize = VARIABLES + 1;

pub type Vector = [f64; CAPACITY];
pub type Square = [Vector; CAPACITY];

pub const ZERO: Vector = [0.0; CAPACITY];

pub fn vector(values: &[f64]) -> Vector {
    let mut vector = ZERO;
    vector[..values.len()].copy_from_slice(values);
    vector
}

/// Solves `matrix · solution = side` in place by Cholesky. Fails unless the matrix is positive definite.
pub fn solve_definite(mut matrix: Square, side: &mut [f64]) -> Option<()> {
    let size = side.len();
    for row in 0..size {
        for column in 0..=row {
            let known: f64 = (0..column).map(|k| matrix[row][k] * matrix[column][k]).sum();
            let rest = matrix[row][column] - known;
            matrix[row][column] = if column < row {
                rest / matrix[column][column]
            } else {
                (rest > 0.0 && rest.is_finite()).then(|| rest.sqrt())?
            };
        }
    }
    for row in 0..size {
        let known: f64 = (0..row).map(|k| matrix[row][k] * side[k]).sum();
        side[row] = (side[row] - known) / matrix[row][row];
    }
    for row in (0..size).rev() {
        let known: f64 = (row + 1..size).map(|k| matrix[k][row] * side[k]).sum();
        side[row] = (side[row] - known) / matrix[row][row];
    }
    Some(())
}

/// Solves a square system in place by elimination with row pivoting. Fails if it is singular.
pub fn solve_square<const N: usize>(matrix: &mut [[f64; N]], side: &mut [f64]) -> Option<()> {
    let size = side.len();
    for column in 0..size {
        let height = |row: &usize| matrix[*row][column].abs();
        let pivot = (column..size).max_by(|a, b| height(a).total_cmp(&height(b)))?;
        matrix.swap(column, pivot);
        side.swap(column, pivot);
        let (above, below) = matrix.split_at_mut(column + 1);
        let top = &above[column];
        for (row, lower) in (column + 1..size).zip(below) {
            let factor = lower[column] / top[column];
            for k in column..size {
                lower[k] -= factor * top[k];
            }
            side[row] -= factor * side[column];
        }
    }
    for row in (0..size).rev() {
        let known: f64 = (row + 1..size).map(|k| matrix[row][k] * side[k]).sum();
        side[row] = (side[row] - known) / matrix[row][row];
    }
    side.iter().all(|value| value.is_finite()).then_some(())
}
