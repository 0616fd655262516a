//! G2DA: x ← Π_X(x − η ∇x L), y ← Π_Y(y + η ∇y L), λ ← max(0, λ − η g).

use super::turn::Turn;
use super::{Follower, Leader, Method, Multipliers};
use crate::kernel::{at_least, update_pairs};

pub const METHOD: Method = Method {
    title: "G2DA",
    market_title: "G2DA",
    step,
    leader: Leader::Descends,
    follower: Follower::ClimbsLagrangian,
    multipliers: Multipliers::Learned,
    ordered: true,
};

fn step(turn: &mut Turn) {
    let look = |turn: &mut Turn| {
        turn.read_outer_gradient();
        turn.read_constraints();
    };
    turn.in_order(look, Turn::ascend_lagrangian);
    turn.descend();
    let (rate, slacks) = (turn.rates.multiplier, &turn.work.gradient.multipliers);
    update_pairs(&mut turn.point.multipliers, slacks, |multiplier, slack| at_least(multiplier - rate * slack, 0.0));
}
