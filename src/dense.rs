//! Linear algebra for a game's variables. It runs inside a step, so a dropped vector's memory is kept for the next.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut, Index, IndexMut};

use crate::kernel::{add_scaled, dot};

/// Every vector has room for this many numbers, so that short ones can all take each other's place.
const LEAST_ROOM: usize = 16;

thread_local! {
    /// List k holds the idle buffers with room for 2^k numbers.
    static SPARE: RefCell<[Vec<Vec<f64>>; usize::BITS as usize]> =
        const { RefCell::new([const { Vec::new() }; usize::BITS as usize]) };
}

/// A list of numbers that allocates only until its thread has made one like it before.
#[derive(Debug)]
pub struct Vector(Vec<f64>);

impl Vector {
    fn with_room(len: usize) -> Self {
        let room = len.max(LEAST_ROOM).next_power_of_two();
        let spare = SPARE.with_borrow_mut(|spare| spare[room.ilog2() as usize].pop());
        Self(spare.unwrap_or_else(|| Vec::with_capacity(room)))
    }

    pub fn zeros(len: usize) -> Self {
        Self::from_fn(len, |_| 0.0)
    }

    pub fn from_fn(len: usize, entry: impl FnMut(usize) -> f64) -> Self {
        let mut vector = Self::with_room(len);
        vector.0.extend((0..len).map(entry));
        vector
    }

    pub fn of(values: &[f64]) -> Self {
        Self::from_fn(values.len(), |index| values[index])
    }

    /// A copy that is cut, or filled out with zeros.
    pub fn resized(&self, len: usize) -> Self {
        Self::from_fn(len, |index| self.get(index).copied().unwrap_or(0.0))
    }
}

impl Drop for Vector {
    fn drop(&mut self) {
        let mut buffer = std::mem::take(&mut self.0);
        buffer.clear();
        // While a thread ends its list may be gone already.
        let _ = SPARE.try_with(|spare| spare.borrow_mut()[buffer.capacity().ilog2() as usize].push(buffer));
    }
}

impl Clone for Vector {
    fn clone(&self) -> Self {
        Self::of(self)
    }
}

impl Deref for Vector {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl DerefMut for Vector {
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.0
    }
}

pub fn are_finite(values: &[f64]) -> bool {
    values.iter().all(|value| value.is_finite())
}

/// A matrix, indexed by row.
#[derive(Debug, Clone)]
pub struct Rows {
    width: usize,
    values: Vector,
}

impl Index<usize> for Rows {
    type Output = [f64];

    fn index(&self, row: usize) -> &[f64] {
        &self.values[row * self.width..][..self.width]
    }
}

impl IndexMut<usize> for Rows {
    fn index_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.values[row * self.width..][..self.width]
    }
}

impl Rows {
    pub fn zeros(count: usize, width: usize) -> Self {
        Self { width, values: Vector::zeros(count * width) }
    }

    pub fn square(size: usize) -> Self {
        Self::zeros(size, size)
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn values_mut(&mut self) -> &mut [f64] {
        &mut self.values
    }

    /// Two rows at once, the first above the second.
    pub fn pair(&mut self, upper: usize, lower: usize) -> (&mut [f64], &mut [f64]) {
        let (above, below) = self.values.split_at_mut(lower * self.width);
        (&mut above[upper * self.width..][..self.width], &mut below[..self.width])
    }

    /// Adds `weight · left · rightᵀ`, passing over the zeros of `left`.
    pub fn add_outer_product(&mut self, weight: f64, left: &[f64], right: &[f64]) {
        for (row, &entry) in left.iter().enumerate().filter(|(_, entry)| **entry != 0.0) {
            add_scaled(&mut self[row][..right.len()], weight * entry, right);
        }
    }

    /// The Cholesky factor, unless some pivot falls to `least_share` of its diagonal entry or below.
    pub fn factor(mut self, least_share: f64) -> Option<Cholesky> {
        for row in 0..self.width {
            for column in 0..row {
                let known = dot(&self[row][..column], &self[column]);
                self[row][column] = (self[row][column] - known) / self[column][column];
            }
            let diagonal = self[row][row];
            let pivot = diagonal - dot(&self[row][..row], &self[row]);
            self[row][row] = (pivot > least_share * diagonal.abs() && pivot.is_finite()).then(|| pivot.sqrt())?;
        }
        Some(Cholesky(self))
    }

    /// Solves a square system in place by elimination with row pivoting. Fails if it is singular.
    pub fn solve(mut self, side: &mut [f64]) -> Option<()> {
        let size = side.len();
        for column in 0..size {
            let height = |row: &usize| self[*row][column].abs();
            let pivot = (column..size).max_by(|a, b| height(a).total_cmp(&height(b)))?;
            if pivot != column {
                let (top, highest) = self.pair(column, pivot);
                top.swap_with_slice(highest);
                side.swap(column, pivot);
            }
            for row in column + 1..size {
                let (top, lower) = self.pair(column, row);
                let factor = lower[column] / top[column];
                if factor != 0.0 {
                    add_scaled(&mut lower[column..], -factor, &top[column..]);
                    side[row] -= factor * side[column];
                }
            }
        }
        for row in (0..size).rev() {
            side[row] = (side[row] - dot(&self[row][row + 1..], &side[row + 1..])) / self[row][row];
        }
        are_finite(side).then_some(())
    }
}

/// The lower triangle L of a matrix L·Lᵀ.
pub struct Cholesky(Rows);

impl Cholesky {
    pub fn solve(&self, side: &mut [f64]) {
        let lower = &self.0;
        for row in 0..side.len() {
            side[row] = (side[row] - dot(&side[..row], &lower[row])) / lower[row][row];
        }
        for row in (0..side.len()).rev() {
            side[row] /= lower[row][row];
            let known = side[row];
            add_scaled(&mut side[..row], -known, &lower[row]);
        }
    }

    /// L⁻¹. Its rows are orthonormal in the inner product of L·Lᵀ.
    pub fn inverse(&self) -> Rows {
        let lower = &self.0;
        let mut inverse = Rows::square(lower.width);
        for row in 0..lower.width {
            inverse[row][row] = 1.0 / lower[row][row];
            for earlier in (0..row).filter(|&earlier| lower[row][earlier] != 0.0) {
                let (known, target) = inverse.pair(earlier, row);
                add_scaled(&mut target[..=earlier], -lower[row][earlier] / lower[row][row], known);
            }
        }
        inverse
    }
}
