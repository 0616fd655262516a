//! GDA: x ← Π_X(x − η ∇x f), y ← Π_Y(x)(y + η ∇y f). The multipliers stay 0, so L is f.

use super::turn::Turn;
use super::{Follower, Leader, Method, Multipliers};

pub const METHOD: Method = Method {
    title: "GDA",
    market_title: "GDA",
    step,
    leader: Leader::Descends,
    follower: Follower::ClimbsObjective,
    multipliers: Multipliers::Ignored,
    ordered: true,
};

fn step(turn: &mut Turn) {
    turn.in_order(Turn::read_outer_gradient, Turn::ascend_feasibly);
    turn.descend();
}
