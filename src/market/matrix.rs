//! Numbers for each buyer and good. Only this file and the kernels know how they are stored.

use std::ops::Range;
use std::sync::Arc;

use crate::kernel::{subtract_rows, update_pairs};

/// Which pairs of buyer and good have a number, and where each lies in a flat list. Valuations and allocations share it.
#[derive(Debug, Clone, PartialEq)]
pub struct Pattern {
    buyers: usize,
    columns: usize,
}

/// One buyer's numbers.
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    pub values: &'a [f64],
}

/// Numbers with their pattern, shared between copies until one is changed.
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix {
    pub pattern: Pattern,
    values: Arc<Vec<f64>>,
}

impl Pattern {
    pub fn buyers(&self) -> usize {
        self.buyers
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    /// How many pairs there are.
    pub fn len(&self) -> usize {
        self.buyers * self.columns
    }

    #[inline(always)]
    pub fn span(&self, buyer: usize) -> Range<usize> {
        buyer * self.columns..(buyer + 1) * self.columns
    }

    #[inline(always)]
    pub fn row<'a>(&'a self, values: &'a [f64], buyer: usize) -> Row<'a> {
        Row { values: &values[self.span(buyer)] }
    }

    #[inline(always)]
    pub fn rows<'a>(&'a self, values: &'a [f64]) -> impl ExactSizeIterator<Item = Row<'a>> + Clone {
        (0..self.buyers).map(move |buyer| self.row(values, buyer))
    }

    /// value = update(value, its column's entry of `by_column`), for every pair.
    pub fn update_by_column(&self, values: &mut [f64], by_column: &[f64], update: impl Fn(f64, f64) -> f64) {
        for row in values.chunks_exact_mut(self.columns) {
            update_pairs(row, by_column, &update);
        }
    }

    /// totals -= Σ_i weights_i · row_i.
    pub fn subtract_rows(&self, totals: &mut [f64], values: &[f64], weights: &[f64]) {
        subtract_rows(totals, values, weights);
    }
}

impl<'a> Row<'a> {
    /// Each column with its number.
    pub fn entries(self) -> impl Iterator<Item = (usize, f64)> + Clone + 'a {
        self.values.iter().copied().enumerate()
    }

    pub fn get(self, column: usize) -> f64 {
        self.values[column]
    }

    /// A number for each of the first `columns` columns.
    pub fn to_dense(self, columns: usize) -> Vec<f64> {
        self.values[..columns].to_vec()
    }
}

impl Matrix {
    /// `values` has the first buyer's row, then the second's, and so on.
    pub fn dense(buyers: usize, columns: usize, values: Vec<f64>) -> Self {
        Self { pattern: Pattern { buyers, columns }, values: Arc::new(values) }
    }

    #[inline(always)]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    #[inline(always)]
    pub fn row(&self, buyer: usize) -> Row<'_> {
        self.pattern.row(&self.values, buyer)
    }

    #[inline(always)]
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.pattern.rows(&self.values)
    }

    pub fn update_rows(&mut self, mut update: impl FnMut(&mut [f64])) {
        for row in Arc::make_mut(&mut self.values).chunks_exact_mut(self.pattern.columns) {
            update(row);
        }
    }

    pub fn set(&mut self, buyer: usize, column: usize, value: f64) {
        Arc::make_mut(&mut self.values)[self.pattern.span(buyer)][column] = value;
    }

    /// With one more column, in which everyone has `value`.
    pub fn widened(&self, value: f64) -> Self {
        let values = self.rows().flat_map(|row| row.values.iter().copied().chain([value])).collect();
        Self::dense(self.pattern.buyers, self.pattern.columns + 1, values)
    }

    /// Only these buyers and columns.
    pub fn selected(&self, buyers: &[usize], columns: &[usize]) -> Self {
        let values = buyers.iter().flat_map(|&buyer| columns.iter().map(move |&column| self.row(buyer).get(column)));
        Self::dense(buyers.len(), columns.len(), values.collect())
    }
}
