//! Linear and quasi-linear markets.
//!
//! At equilibrium at most n + m − 1 pairs of buyer and good need trade. So [`pairs`] shortlists the likely
//! ones, the interior-point method in [`path`] solves the market on those alone, and [`forest`] makes the
//! answer exact. If some buyer would rather have a good that was left out, the shortlist grows.

mod forest;
mod pairs;
mod path;
mod system;

use super::Candidate;
use crate::kernel::{max_pairs, vectorised};
use crate::market::Economy;
use pairs::Pairs;
use path::Path;

/// A gap this small is rounding error.
const EXACT: f64 = 1e-11;
/// Goods this close in value for money are equally good.
const TIE: f64 = 1e-12;

pub fn solve(economy: &Economy) -> Candidate {
    let mut pairs = Pairs::first(economy);
    loop {
        match follow_path(economy, &pairs) {
            Ok(found) => return found,
            Err(prices) => pairs = pairs.widened(economy, &prices),
        }
    }
}

/// The equilibrium, or prices at which these pairs were seen to be too few.
fn follow_path(economy: &Economy, pairs: &Pairs) -> Result<Candidate, Vec<f64>> {
    let mut path = Path::new(economy, pairs);
    let mut best: Option<Candidate> = None;
    for _ in 0..300 {
        let Some(complementarity) = path.advance() else { break };
        if complementarity < 1e-5 && !pairs.is_complete() && !is_content(economy, &path.costs, &path.prices, 1e-10) {
            return Err(path.prices);
        }
        if complementarity < 1e-3
            && let Some(exact) = forest::snap(economy, &path).filter(|exact| exact.gap <= EXACT)
        {
            return Ok(exact);
        }
        // Rounding can spoil the last steps, so the points before them are candidates too.
        if complementarity < 1e-10 {
            best = best.into_iter().chain([path.candidate()]).min_by(|a, b| a.gap.total_cmp(&b.gap));
        }
        if complementarity < 1e-18 {
            break;
        }
    }
    let best = best.unwrap_or_else(|| path.candidate());
    if best.gap <= super::CERTIFIED_GAP || pairs.is_complete() { Ok(best) } else { Err(best.prices) }
}

/// Whether β_i v_ij <= p_j for every pair, to within a share `within` of the price.
fn is_content(economy: &Economy, costs: &[f64], prices: &[f64], within: f64) -> bool {
    vectorised(
        #[inline(always)]
        || {
            for (values, &cost) in economy.rows().zip(costs) {
                if max_pairs(values, prices, |value, price| cost * value - price * (1.0 + within)) > 0.0 {
                    return false;
                }
            }
            true
        },
    )
}
