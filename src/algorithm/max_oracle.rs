//! Max-oracle descent: y ← the best response to x, then x ← Π_X(x − η ∇x L) with that response's multipliers.

use super::turn::Turn;
use super::{Follower, Leader, Method, Multipliers};
use crate::game::Point;

pub const METHOD: Method = Method {
    title: "Max-oracle",
    market_title: "Tâtonnement",
    step,
    leader: Leader::Descends,
    follower: Follower::Responds,
    multipliers: Multipliers::Responsive,
    ordered: false,
};

fn step(turn: &mut Turn) {
    let Point { outer, inner, multipliers } = turn.point;
    turn.evaluations += turn.game.best_response(outer, inner, multipliers);
    turn.read_outer_gradient();
    turn.descend();
}
