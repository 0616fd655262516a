//! The pairs of buyer and good that may trade.

use std::ops::Range;

use crate::kernel::{add_scaled, dot, largest, update_pairs, vectorised};
use crate::market::Economy;

const ROUGH_ROUNDS: usize = 16;

/// Pairs in order of buyer, then of good.
pub struct Pairs {
    /// Where each buyer's pairs begin, and where the last's end.
    starts: Vec<usize>,
    pub goods: Vec<u32>,
    pub values: Vec<f64>,
    /// `None` when every pair with a valuation is here.
    depth: Option<usize>,
}

impl Pairs {
    pub fn first(economy: &Economy) -> Self {
        // How many partners each buyer and good lists. The larger the factorisation, the more a second
        // attempt costs beside a longer list.
        let depth = (economy.buyers().min(economy.columns()) / 40).max(6);
        match is_worth_listing(economy, depth) {
            true => Self::shortlist(economy, &rough_prices(economy), depth, None),
            false => Self::keeping(economy, None, |_, _| true),
        }
    }

    /// These, and twice as many of the best at `prices`.
    pub fn widened(&self, economy: &Economy, prices: &[f64]) -> Self {
        match self.depth.map(|depth| 2 * depth).filter(|&depth| is_worth_listing(economy, depth)) {
            Some(depth) => Self::shortlist(economy, prices, depth, Some(self)),
            None => Self::keeping(economy, None, |_, _| true),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.depth.is_none()
    }

    pub fn len(&self) -> usize {
        self.goods.len()
    }

    /// Each buyer's pairs.
    #[inline(always)]
    pub fn rows(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        self.starts.windows(2).map(|ends| ends[0]..ends[1])
    }

    #[inline(always)]
    pub fn good(&self, pair: usize) -> usize {
        self.goods[pair] as usize
    }

    fn keeping(economy: &Economy, depth: Option<usize>, mut keep: impl FnMut(usize, usize) -> bool) -> Self {
        let mut pairs = Self { starts: vec![0], goods: Vec::new(), values: Vec::new(), depth };
        for (buyer, row) in economy.rows().enumerate() {
            for (good, &value) in row.iter().enumerate().filter(|&(good, &value)| keep(buyer, good) && value > 0.0) {
                pairs.goods.push(good as u32);
                pairs.values.push(value);
            }
            pairs.starts.push(pairs.len());
        }
        pairs.goods.shrink_to_fit();
        pairs.values.shrink_to_fit();
        pairs
    }

    /// A pair's appeal is its value for money over the buyer's best. Each buyer keeps its most appealing
    /// goods, more if it is rich, and each good the buyers to whom it appeals most.
    fn shortlist(economy: &Economy, prices: &[f64], depth: usize, earlier: Option<&Self>) -> Self {
        let (width, goods) = (economy.columns(), economy.goods());
        let mut appeal = economy.cells().to_vec();
        let mut scratch = Vec::new();
        let mut least_for_buyer = Vec::with_capacity(economy.buyers());
        for (buyer, (row, budget)) in appeal.chunks_exact_mut(width).zip(&economy.budgets).enumerate() {
            update_pairs(row, prices, |value, price| value / price);
            let per_best = largest(row).recip();
            // Exact ties are broken at random, or every buyer would list the same few goods.
            let jitter = |good: usize| ((buyer * width + good) as u32).wrapping_mul(0x9e37_79b1).wrapping_pow(2);
            (0..width).for_each(|good| row[good] *= per_best * (1.0 + 1e-16 * f64::from(jitter(good))));
            least_for_buyer.push(nth_largest(
                row.iter().copied(),
                depth + (2.0 * budget * goods as f64) as usize,
                &mut scratch,
            ));
        }
        let least_for_good: Vec<f64> = (0..width)
            .map(|good| nth_largest(appeal[good..].iter().step_by(width).copied(), depth, &mut scratch))
            .collect();
        for (buyer, row) in earlier
            .iter()
            .flat_map(|earlier| earlier.rows().enumerate().map(|(buyer, row)| (buyer, &earlier.goods[row])))
        {
            row.iter().for_each(|&good| appeal[buyer * width + good as usize] = f64::INFINITY);
        }
        // Money is always an option.
        Self::keeping(economy, Some(depth), |buyer, good| {
            good >= goods || appeal[buyer * width + good] >= least_for_buyer[buyer].min(least_for_good[good])
        })
    }
}

fn is_worth_listing(economy: &Economy, depth: usize) -> bool {
    3 * depth < economy.buyers().min(economy.columns())
}

/// The `rank`-th largest value. Only those that might still be among the largest are kept.
fn nth_largest(values: impl Iterator<Item = f64>, rank: usize, kept: &mut Vec<f64>) -> f64 {
    let trim = |kept: &mut Vec<f64>| {
        let least = *kept.select_nth_unstable_by(rank - 1, |a, b| b.total_cmp(a)).1;
        kept.truncate(rank);
        least
    };
    kept.clear();
    let mut least = 0.0;
    for value in values {
        if value > least {
            kept.push(value);
            if kept.len() == 3 * rank {
                least = trim(kept);
            }
        }
    }
    if kept.len() < rank { 0.0 } else { trim(kept) }
}

/// Prices after a few rounds of proportional response, which needs no rates.
fn rough_prices(economy: &Economy) -> Vec<f64> {
    let width = economy.columns();
    let mut bids = vec![1.0; economy.cells().len()];
    let mut prices = vec![1.0; width];
    for _ in 0..ROUGH_ROUNDS {
        let per_price: Vec<f64> = prices.iter().map(|price: &f64| price.recip()).collect();
        prices.fill(1e-100);
        vectorised(
            #[inline(always)]
            || {
                for ((row, values), budget) in bids.chunks_exact_mut(width).zip(economy.rows()).zip(&economy.budgets) {
                    update_pairs(row, &per_price, |bid, per_price| bid * per_price);
                    let per_utility = budget / dot(row, values);
                    update_pairs(row, values, |amount, value| amount * value * per_utility);
                    add_scaled(&mut prices, 1.0, row);
                }
            },
        );
        prices[economy.goods()..].fill(1.0);
    }
    prices
}
