//! GDALO: x ← Π_X(x − η ∇x L) at λ*, y ← Π_Y(x)(y + η ∇y f).

use super::turn::Turn;
use super::{Follower, Leader, Method, Multipliers};

pub const METHOD: Method = Method {
    title: "GDALO",
    market_title: "MBRD",
    step,
    leader: Leader::Descends,
    follower: Follower::ClimbsObjective,
    multipliers: Multipliers::Optimal,
    ordered: true,
};

fn step(turn: &mut Turn) {
    turn.in_order(Turn::read_outer_gradient, Turn::ascend_feasibly);
    turn.descend();
}
