//! Linear and quasi-linear markets.
//!
//! At equilibrium at most n + m − 1 pairs of buyer and good need trade. So [`shortlist`] lists the likely
//! ones, an interior-point [`path`] solves the market on those alone, and [`forest`] makes the
//! answer exact. If some buyer would rather have a good that was left out, the shortlist grows.

mod elimination;
mod factored_path;
mod forest;
mod laplacian;
mod log_path;
mod path;
mod rough;
mod shortlist;

use super::{CERTIFIED_GAP, Candidate, Watcher};
use crate::kernel::{max_pairs, vectorised};
use crate::market::Economy;
use factored_path::FactoredPath;
use log_path::LogPath;
use path::Path;
use shortlist::Shortlist;

/// A gap this small is rounding error.
const EXACT: f64 = 1e-11;
/// Goods this close in value for money are equally good.
const TIE: f64 = 1e-12;

/// With no more buyers or no more goods than this, every pair is listed, and [`FactoredPath`] picks among tied
/// allocations, which released results depend on.
const FEW: usize = shortlist::LEAST_SAVING * shortlist::FIRST_DEPTH;

pub fn solve(economy: &Economy, watcher: Watcher) -> Candidate {
    let mut pairs = Shortlist::first(economy);
    if economy.buyers().min(economy.columns()) <= FEW {
        let pattern = pairs.pattern(economy.columns());
        // Valuations that span many orders of magnitude can defeat this path, and not the one in logs.
        if let Ok(found) = follow(economy, &pairs, FactoredPath::new(economy, &pairs, &pattern), watcher)
            && found.gap <= CERTIFIED_GAP
        {
            return found;
        }
    }
    loop {
        match follow(economy, &pairs, LogPath::new(economy, &pairs), watcher) {
            Ok(found) => return found,
            Err(prices) => pairs = pairs.widened(economy, &prices),
        }
    }
}

/// The equilibrium, or prices at which these pairs were seen to be too few.
fn follow(economy: &Economy, pairs: &Shortlist, mut path: impl Path, watcher: Watcher) -> Result<Candidate, Vec<f64>> {
    let mut best: Option<Candidate> = None;
    for _ in 0..300 {
        let Some(complementarity) = path.advance() else { break };
        watcher(complementarity);
        if complementarity < 1e-5 && !pairs.is_complete() && !is_content(economy, &path.costs(), path.prices(), 1e-10) {
            return Err(path.prices().to_vec());
        }
        if complementarity < path.purchases_show_below()
            && let Some(exact) = forest::snap(economy, pairs, &path).filter(|exact| exact.gap <= EXACT)
        {
            return Ok(exact);
        }
        // Rounding can spoil the last steps, so the points before them are candidates too.
        if complementarity < 1e-10 {
            best = best
                .into_iter()
                .chain([forest::as_it_stands(economy, pairs, &path)])
                .min_by(|a, b| a.gap.total_cmp(&b.gap));
        }
        if complementarity < 1e-18 {
            break;
        }
    }
    let best = best.unwrap_or_else(|| forest::as_it_stands(economy, pairs, &path));
    if best.gap <= CERTIFIED_GAP || pairs.is_complete() { Ok(best) } else { Err(best.prices) }
}

/// Whether β_i v_ij <= p_j for every pair, to within a share `within` of the price.
fn is_content(economy: &Economy, costs: &[f64], prices: &[f64], within: f64) -> bool {
    vectorised(
        #[inline(always)]
        || {
            let mut prices = economy.pattern().gather(prices);
            for (buyer, (values, &cost)) in economy.rows().zip(costs).enumerate() {
                if max_pairs(values, prices.row(buyer), |value, price| cost * value - price * (1.0 + within)) > 0.0 {
                    return false;
                }
            }
            true
        },
    )
}
