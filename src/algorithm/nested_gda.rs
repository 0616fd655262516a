//! Nested GDA: several steps of projected ascent, then x ← Π_X(x − η ∇x L) with multipliers estimated there.

use super::auto;
use super::method::{Description, Follower, Leader, Method, Multipliers, Wording};
use super::step::Step;
use crate::game::Point;
use crate::kernel::{add_scaled, dot};
use crate::model::Model;

pub const DESCRIPTION: Description = Description {
    title: "Nested GDA",
    market_title: "Nested GDA",
    begin,
    leader: Leader::Descends,
    follower: Follower::ClimbsObjective,
    multipliers: Multipliers::Responsive,
    ordered: false,
    rates: auto::projected,
    wording: [Wording::Minus("∇L"), Wording::AfterInnerSteps, Wording::FOLLOWERS],
};

/// A constraint with no more slack than this share of its scale binds.
const BINDING: f64 = 1e-8;
/// Rounds of coordinate descent for several multipliers. One is found in a single round.
const SWEEPS: usize = 50;

#[derive(Clone)]
struct NestedGda {
    /// Room for ∇y g of each constraint.
    normals: Vec<f64>,
}

fn begin(model: &dyn Model) -> Box<dyn Method> {
    let estimated = model.constraint_scales().map_or(0, <[f64]>::len);
    Box::new(NestedGda { normals: vec![0.0; estimated * model.game().shape().inner] })
}

impl Method for NestedGda {
    fn step(&mut self, step: &mut Step) {
        for _ in 0..step.inner_steps {
            step.ascend_feasibly();
        }
        if let Some(scales) = step.model.constraint_scales().filter(|scales| !scales.is_empty()) {
            estimate_multipliers(step, scales, &mut self.normals);
        }
        step.read_outer_gradient();
        step.descend();
    }
}

/// The λ >= 0 on the binding constraints that comes closest to ∇y L = 0.
///
/// A bound can take up the slope of a variable that is at it. Where that leaves λ open, as in a corner, the
/// constraints should take all they can, so λ is fitted first to every variable and then to the free ones.
fn estimate_multipliers(step: &mut Step, scales: &[f64], normals: &mut [f64]) {
    step.read_constraints();
    let Point { outer, inner, multipliers } = step.point;
    let Point { inner: residual, multipliers: slacks, .. } = step.gradient;
    multipliers.fill(0.0);
    step.game.inner_gradient(outer, inner, multipliers, residual);
    step.evaluations += 1;
    for (index, normal) in normals.chunks_exact_mut(inner.len()).enumerate() {
        normal.fill(0.0);
        if slacks[index] <= BINDING * scales[index] {
            multipliers[index] = 1.0;
            step.game.inner_gradient(outer, inner, multipliers, normal);
            multipliers[index] = 0.0;
            add_scaled(normal, -1.0, residual);
        }
    }
    fit(multipliers, normals, residual);
    for (variable, &value) in inner.iter().enumerate() {
        let (low, high) = step.game.inner_bounds(variable);
        if value <= low || value >= high {
            for slope in normals[variable..].iter_mut().step_by(inner.len()) {
                *slope = 0.0;
            }
        }
    }
    fit(multipliers, normals, residual);
}

/// Non-negative least squares by coordinate descent.
fn fit(multipliers: &mut [f64], normals: &[f64], residual: &mut [f64]) {
    for _sweep in 0..if multipliers.len() == 1 { 1 } else { SWEEPS } {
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
