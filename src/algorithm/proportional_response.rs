//! Proportional response: each buyer re-splits its budget, prices are bids over supply, and each good is
//! shared out by the bids on it.
//!
//! Among complements the new bids are the best response at the last prices. Since they depend on nothing
//! else, p ← p · demand/supply, which for Leontief is an EM step that lowers V. So no damping is needed.

use super::turn::Turn;
use super::{Follower, Leader, Method, Multipliers};
use crate::game::{Game, Point};
use crate::kernel::{add_scaled, update_pairs};

pub const METHOD: Method = Method {
    title: "Proportional response",
    market_title: "Proportional response",
    step,
    leader: Leader::Clears,
    follower: Follower::Responds,
    multipliers: Multipliers::Optimal,
    ordered: false,
};

fn step(turn: &mut Turn) {
    let market = super::market_of(turn.game);
    let Point { outer: prices, inner: bids, .. } = turn.point;
    market.rebid(prices, bids);
    turn.evaluations += 2;

    prices.fill(0.0);
    bids.chunks_exact(prices.len()).for_each(|row| add_scaled(prices, 1.0, row));
    update_pairs(prices, &market.economy.supply, |total, supply| if supply > 0.0 { total / supply } else { 1.0 });
    market.project_outer(prices);
    bids.chunks_exact_mut(prices.len()).for_each(|row| update_pairs(row, prices, |bid, price| bid / price));
}
