//! LGDA: x ← Π_X(x − η ∇x L), y ← Π_Y(y + η ∇y L), both at λ*.

use super::turn::Turn;
use super::{Follower, Leader, Method, Multipliers};

pub const METHOD: Method = Method {
    title: "LGDA",
    market_title: "LGDA",
    step,
    leader: Leader::Descends,
    follower: Follower::ClimbsLagrangian,
    multipliers: Multipliers::Optimal,
    ordered: true,
};

fn step(turn: &mut Turn) {
    turn.in_order(Turn::read_outer_gradient, Turn::ascend_lagrangian);
    turn.descend();
}
