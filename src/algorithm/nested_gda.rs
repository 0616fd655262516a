//! Nested GDA: several steps of projected ascent, then x ← Π_X(x − η ∇x L) with multipliers estimated there.

use super::auto;
use super::method::{Character, Description, Follower, Leader, Multipliers, Wording};
use super::step::Step;
use crate::game::Point;
use crate::model::balance;

pub const DESCRIPTION: Description = Description {
    title: "Nested GDA",
    market_title: "Nested GDA",
    begin: |_| Box::new(step),
    character: Character {
        leader: Leader::Descends,
        follower: Follower::ClimbsObjective,
        multipliers: Multipliers::Responsive,
        ordered: false,
        adapts: false,
        rates: auto::projected,
    },
    wording: [Wording::Minus("∇L"), Wording::AfterInnerSteps, Wording::FOLLOWERS],
};

fn step(step: &mut Step) {
    for _ in 0..step.inner_steps {
        step.ascend_feasibly();
    }
    if let Some(scales) = step.model.constraint_scales().filter(|scales| !scales.is_empty()) {
        step.point.multipliers.fill(0.0);
        step.read_inner_gradient();
        let Point { outer, inner, multipliers } = step.point;
        balance(step.model, scales, [outer, inner], &step.gradient.inner, multipliers);
    }
    step.read_outer_gradient();
    step.descend();
}
