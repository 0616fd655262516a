//! G2DA: x ← Π_X(x − η ∇x L), y ← Π_Y(y + η ∇y L), λ ← max(0, λ − η g).

use super::auto;
use super::method::{Character, Description, Follower, Leader, Multipliers, Wording};
use super::step::Step;

pub const DESCRIPTION: Description = Description {
    title: "G2DA",
    market_title: "G2DA",
    begin: |_| Box::new(step),
    character: Character {
        leader: Leader::Descends,
        follower: Follower::ClimbsLagrangian,
        multipliers: Multipliers::Learned,
        ordered: true,
        adapts: false,
        rates: auto::lagrangian,
    },
    wording: [Wording::Minus("∇L"), Wording::Plus("∇L"), Wording::Minus("g")],
};

fn step(step: &mut Step) {
    let look = |step: &mut Step| {
        step.read_outer_gradient();
        step.read_constraints();
    };
    step.in_order(look, Step::ascend_lagrangian);
    step.descend();
    step.descend_multipliers();
}
