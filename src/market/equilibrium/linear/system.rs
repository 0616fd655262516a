//! The [bordered system](super::super::bordered), with a sign of −1 and a tie only for each listed pair.

use super::super::schur::{Diagonals, Schur};
use super::pairs::Pairs;

pub struct System<'a> {
    pairs: &'a Pairs,
    /// W, for each pair. [`Self::factor`] rescales it.
    pub ties: Vec<f64>,
    pub diagonals: Diagonals,
    schur: Schur,
    assembly: Assembly,
}

/// How the Schur complement is summed up.
enum Assembly {
    /// For each node of the larger side, its pairs with their places on the smaller side, in order.
    ByPairs(Vec<Vec<(u32, u32)>>),
    /// There are so many pairs that a dense product is quicker.
    Dense,
}

impl<'a> System<'a> {
    pub fn new(pairs: &'a Pairs, goods: usize) -> Self {
        let buyers = pairs.rows().count();
        let (smaller, larger) = (buyers.min(goods), buyers.max(goods));
        let assembly = if smaller > 24 && 5 * pairs.len() > smaller * larger {
            Assembly::Dense
        } else {
            let mut groups = vec![Vec::with_capacity(pairs.len() / larger); larger];
            for (buyer, pair) in pairs.rows().enumerate().flat_map(|(buyer, row)| row.map(move |pair| (buyer, pair))) {
                let (group, place) =
                    if goods <= buyers { (buyer, pairs.good(pair)) } else { (pairs.good(pair), buyer) };
                groups[group].push((pair as u32, place as u32));
            }
            Assembly::ByPairs(groups)
        };
        Self {
            pairs,
            ties: vec![0.0; pairs.len()],
            diagonals: Diagonals::new(buyers, goods),
            schur: Schur::new(smaller),
            assembly,
        }
    }

    pub fn factor(&mut self) -> Option<()> {
        self.diagonals.invert_roots();
        let Diagonals { buyers, goods } = &self.diagonals;
        for (row, scale) in self.pairs.rows().zip(buyers) {
            row.for_each(|pair| self.ties[pair] *= scale * goods[self.pairs.good(pair)]);
        }
        match &self.assembly {
            Assembly::ByPairs(groups) => {
                self.schur.lower.fill(0.0);
                for group in groups {
                    for (index, &(pair, place)) in group.iter().enumerate() {
                        let (tie, column) =
                            (self.ties[pair as usize], self.schur.lower.col_as_slice_mut(place as usize));
                        group[index..]
                            .iter()
                            .for_each(|&(other, row)| column[row as usize] -= tie * self.ties[other as usize]);
                    }
                }
            }
            Assembly::Dense => {
                let mut dense = vec![0.0; buyers.len() * goods.len()];
                for (row, ties) in self.pairs.rows().zip(dense.chunks_exact_mut(goods.len())) {
                    row.for_each(|pair| ties[self.pairs.good(pair)] = self.ties[pair]);
                }
                self.schur.set_to_product(&dense, goods.len(), -1.0);
            }
        }
        self.schur.factor()
    }

    /// Replaces f by r and g by c. Fails if the result is not finite.
    pub fn solve(&self, buyer_side: &mut [f64], good_side: &mut [f64]) -> Option<()> {
        let to_goods = |buyer_side: &[f64], good_side: &mut [f64]| {
            for (row, value) in self.pairs.rows().zip(buyer_side) {
                row.for_each(|pair| good_side[self.pairs.good(pair)] += self.ties[pair] * value);
            }
        };
        let to_buyers = |good_side: &[f64], buyer_side: &mut [f64]| {
            for (row, value) in self.pairs.rows().zip(buyer_side) {
                *value += row.map(|pair| self.ties[pair] * good_side[self.pairs.good(pair)]).sum::<f64>();
            }
        };
        self.schur.solve(&self.diagonals, (buyer_side, good_side), to_goods, to_buyers)
    }
}
