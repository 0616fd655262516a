//! Extragradient: an LGDA step to a trial point, then one from the old iterate with the trial point's gradients.

use super::turn::Turn;
use super::{Follower, Leader, Method, Multipliers};

pub const METHOD: Method = Method {
    title: "Extragradient",
    market_title: "Extragradient",
    step,
    leader: Leader::Descends,
    follower: Follower::ClimbsLagrangian,
    multipliers: Multipliers::Optimal,
    ordered: false,
};

fn step(turn: &mut Turn) {
    turn.work.anchor.assign(turn.point);
    for _trial_then_real in 0..2 {
        turn.read_outer_gradient();
        turn.read_inner_gradient();
        turn.point.assign(&turn.work.anchor);
        turn.descend();
        turn.ascend_in_box();
    }
}
