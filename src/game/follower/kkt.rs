//! Newton's method on the KKT conditions, with the active bounds and constraints guessed and corrected.
//!
//! For a concave program these conditions are sufficient, so a result from here is the exact answer.

use super::domain::MOST_LIMITS;
use super::program::{Program, Solution};
use crate::dense::{CAPACITY, ZERO, solve_square};
use crate::kernel::{add_scaled, dot, largest, norm};
use crate::limits::VARIABLES;

const UNKNOWNS: usize = 2 * VARIABLES;
/// How close a bound or constraint is, as a share of the box, when a point has all but reached it.
pub const TOUCHING: f64 = 1e-7;

/// The KKT point near `point`, or `None` at a corner of a formula or where the guess does not settle. Whatever
/// is within `near` of the point, as a share of the box, is first guessed to be active.
pub fn refine(program: &Program, mut point: Solution, near: f64) -> Option<Solution> {
    let mut active = Active::guess(program, &mut point, near);
    for _ in 0..4 + 2 * program.variables().len() {
        for _ in 0..12 {
            if active.newton_step(program, &mut point)? {
                break;
            }
        }
        if !active.correct(program, &mut point) {
            return active.holds(program, &point).then_some(point);
        }
    }
    None
}

struct Active {
    /// Variables held at a bound.
    pinned: [bool; VARIABLES],
    /// Constraints held at 0.
    binding: [bool; MOST_LIMITS],
}

/// The slack that moving `share` of the way across the box would make up.
fn tolerance(program: &Program, slope: &[f64], share: f64) -> f64 {
    share * program.variables().iter().zip(slope).map(|(variable, slope)| variable.width() * slope.abs()).sum::<f64>()
}

/// The gradient of the Lagrangian, and the size of the terms that cancel in it.
fn residual(program: &Program, point: &Solution) -> ([f64; CAPACITY], f64) {
    let (_, mut gradient) = program.goal(&point.y, 0.0);
    let mut scale = largest(&gradient);
    for (index, &multiplier) in point.multipliers.iter().enumerate().filter(|(_, value)| **value != 0.0) {
        let (_, slope) = program.constraint(index, &point.y, 0.0);
        add_scaled(&mut gradient, multiplier, &slope);
        scale = scale.max(multiplier.abs() * largest(&slope));
    }
    (gradient, scale)
}

impl Active {
    fn guess(program: &Program, point: &mut Solution, near: f64) -> Self {
        let mut active = Self { pinned: [false; VARIABLES], binding: [false; MOST_LIMITS] };
        // The part of each binding constraint's slope must be its own, or the system would be singular.
        let mut basis = [ZERO; VARIABLES];
        let mut rank = 0;
        let mut admit = |mut slope: [f64; CAPACITY]| {
            let length = norm(&slope);
            for unit in &basis[..rank] {
                let overlap = dot(&slope, unit);
                add_scaled(&mut slope, -overlap, unit);
            }
            let own = norm(&slope);
            let independent = own > 1e-7 * length && rank < program.variables().len();
            if independent {
                basis[rank] = slope.map(|part| part / own);
                rank += 1;
            }
            independent
        };
        for index in 0..program.constraint_count() {
            let (slack, slope) = program.constraint(index, &point.y, 0.0);
            active.binding[index] = slack <= tolerance(program, &slope, near) && admit(slope);
            if !active.binding[index] {
                point.multipliers[index] = 0.0;
            }
        }
        for (index, variable) in program.variables().iter().enumerate() {
            let is_near = |bound: &f64| (point.y[index] - bound).abs() <= near * variable.width();
            if let Some(bound) = [variable.low, variable.high].into_iter().find(is_near)
                && admit(std::array::from_fn(|other| f64::from(other == index)))
            {
                (point.y[index], active.pinned[index]) = (bound, true);
            }
        }
        active
    }

    /// Takes one step on the equalities, and says whether they have settled.
    fn newton_step(&self, program: &Program, point: &mut Solution) -> Option<bool> {
        let variables = program.variables();
        let free = || (0..variables.len()).filter(|&index| !self.pinned[index]);
        let binding = || (0..program.constraint_count()).filter(|&index| self.binding[index]);
        let (free_count, binding_count) = (free().count(), binding().count());
        if binding_count > free_count {
            return None;
        }
        let mut stiffness = [ZERO; CAPACITY];
        program.add_stiffness(point, 1.0, 0.0, &mut stiffness);
        let (gradient, _) = residual(program, point);

        // [ stiffness  −∇gᵀ ] [dy]   [∇L]
        // [   −∇g       0   ] [dλ] = [ g]
        let mut system = [[0.0; UNKNOWNS]; UNKNOWNS];
        let mut step = [0.0; UNKNOWNS];
        for (row, variable) in free().enumerate() {
            for (column, other) in free().enumerate() {
                system[row][column] = stiffness[variable][other];
            }
            step[row] = gradient[variable];
        }
        for (row, index) in (free_count..).zip(binding()) {
            let (slack, slope) = program.constraint(index, &point.y, 0.0);
            for (column, variable) in free().enumerate() {
                (system[row][column], system[column][row]) = (-slope[variable], -slope[variable]);
            }
            step[row] = slack;
        }
        solve_square(&mut system, &mut step[..free_count + binding_count])?;

        let mut settled = true;
        for (variable, change) in free().zip(step) {
            point.y[variable] += change;
            settled &= change.abs() <= 1e-13 * (variables[variable].width() + point.y[variable].abs());
        }
        for (index, change) in binding().zip(&step[free_count..]) {
            point.multipliers[index] += change;
        }
        Some(settled)
    }

    /// Mends one wrong guess, and says whether there was one.
    fn correct(&mut self, program: &Program, point: &mut Solution) -> bool {
        let (gradient, scale) = residual(program, point);
        let constraints = 0..program.constraint_count();
        if let Some(index) = constraints.clone().find(|&index| point.multipliers[index] < 0.0) {
            (self.binding[index], point.multipliers[index]) = (false, 0.0);
            return true;
        }
        for (index, variable) in program.variables().iter().enumerate() {
            let inward = if point.y[index] == variable.low { gradient[index] } else { -gradient[index] };
            let inside = point.y[index].clamp(variable.low, variable.high);
            let wrong = if self.pinned[index] { inward > 1e-13 * scale } else { inside != point.y[index] };
            if wrong {
                (self.pinned[index], point.y[index]) = (!self.pinned[index], inside);
                return true;
            }
        }
        let violated = |&index: &usize| {
            let (slack, slope) = program.constraint(index, &point.y, 0.0);
            !self.binding[index] && slack < -tolerance(program, &slope, 1e-14)
        };
        constraints.clone().find(violated).map(|index| self.binding[index] = true).is_some()
    }

    /// Whether the equalities hold, which Newton's method does not promise.
    fn holds(&self, program: &Program, point: &Solution) -> bool {
        let (gradient, scale) = residual(program, point);
        let level = |index: usize| self.pinned[index] || gradient[index].abs() <= 1e-11 * scale + 1e-13;
        let met = |index: usize| {
            let (slack, slope) = program.constraint(index, &point.y, 0.0);
            let allowed = tolerance(program, &slope, 1e-12).min(crate::game::interface::FEASIBILITY);
            slack >= -allowed && (!self.binding[index] || slack <= allowed)
        };
        (0..program.variables().len()).all(level)
            && (0..program.constraint_count()).all(met)
            && program.goal(&point.y, 0.0).0.is_finite()
    }
}
