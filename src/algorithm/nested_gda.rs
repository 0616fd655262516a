//! Nested GDA: several steps of projected ascent, then x ← Π_X(x − η ∇x L) with multipliers estimated there.

use super::turn::Turn;
use super::turn::Workspace;
use super::{Follower, Leader, Method, Multipliers};
use crate::game::Point;
use crate::kernel::{add_scaled, dot};

pub const METHOD: Method = Method {
    title: "Nested GDA",
    market_title: "Nested GDA",
    step,
    leader: Leader::Descends,
    follower: Follower::ClimbsObjective,
    multipliers: Multipliers::Responsive,
    ordered: false,
};

/// A constraint with no more slack than this binds.
const BINDING: f64 = 1e-8;

fn step(turn: &mut Turn) {
    for _ in 0..turn.plan.inner_steps {
        turn.ascend_feasibly();
    }
    // A market has no room for normals: its multipliers stay 1.
    if !turn.work.normals.is_empty() {
        estimate_multipliers(turn);
    }
    turn.read_outer_gradient();
    turn.descend();
}

/// The λ >= 0 on the binding constraints that comes closest to ∇y L = 0.
///
/// A bound can take up the slope of a variable that is at it. Where that leaves λ open, as in a corner, the
/// constraints should take all they can, so λ is fitted first to every variable and then to the free ones.
fn estimate_multipliers(turn: &mut Turn) {
    turn.read_constraints();
    let Point { outer, inner, multipliers } = turn.point;
    let Workspace { gradient: Point { inner: residual, multipliers: slacks, .. }, normals, .. } = turn.work;
    multipliers.fill(0.0);
    turn.game.inner_gradient(outer, inner, multipliers, residual);
    turn.evaluations += 1;
    for (index, normal) in normals.chunks_exact_mut(inner.len()).enumerate() {
        normal.fill(0.0);
        if slacks[index] <= BINDING {
            multipliers[index] = 1.0;
            turn.game.inner_gradient(outer, inner, multipliers, normal);
            multipliers[index] = 0.0;
            add_scaled(normal, -1.0, residual);
        }
    }
    fit(multipliers, normals, residual);
    for (variable, &value) in inner.iter().enumerate() {
        let (low, high) = turn.game.inner_bounds(variable);
        if value <= low || value >= high {
            normals[variable..].iter_mut().step_by(inner.len()).for_each(|slope| *slope = 0.0);
        }
    }
    fit(multipliers, normals, residual);
}

/// Non-negative least squares by coordinate descent.
fn fit(multipliers: &mut [f64], normals: &[f64], residual: &mut [f64]) {
    for _sweep in 0..if multipliers.len() == 1 { 1 } else { 50 } {
        for (multiplier, normal) in multipliers.iter_mut().zip(normals.chunks_exact(residual.len())) {
            let length = dot(normal, normal);
            if length > 0.0 {
                let change = (-dot(normal, residual) / length).max(-*multiplier);
                *multiplier += change;
                add_scaled(residual, change, normal);
            }
        }
    }
}
