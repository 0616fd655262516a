//! The KKT conditions of both players together, by a smoothing Newton method.
//!
//! Each unknown u, a variable or a multiplier, has a range and a force F on it, and is at rest where
//! u = clamp(u − F). The clamp's corners, and those of the formulas, are rounded by a radius that shrinks to 0. All is
//! in units of the boxes and of the formulas' sizes. The result is stationary, and need not be a minimum of V.

use super::formulas::Formulas;
use super::point::Point;
use super::structure::Binds;
use crate::dense::{Rows, Vector, are_finite};
use crate::formula::{At, Side};
use crate::kernel::{add_scaled, hypot, largest, norm};

const SHRINK: f64 = 0.2;
const LEAST_RADIUS: f64 = 1e-15;
/// At a formula's corner rounding stops the method early, and from this radius down its point will do.
const CLOSE_ENOUGH: f64 = 1e-7;
const MOST_STEPS: usize = 120;
const MOST_HALVINGS: i32 = 24;
/// As a share of the radius. It keeps Newton's matrix regular where the solution is not unique.
const DAMPING: f64 = 1e-3;
/// An unknown this close to the end of its range is there.
const SNAP: f64 = 1e-13;

struct System<'a> {
    formulas: &'a Formulas,
    radius: f64,
}

/// The conditions at one value of the unknowns.
struct Residual {
    errors: Vector,
    /// The slope of each rounded clamp: 1 where the unknown is free, and 0 where it is held.
    freedoms: Vector,
    /// For each constraint row, its gradient.
    slopes: Rows,
}

pub fn find(formulas: &Formulas, start: &Point, radius: f64) -> Option<Point> {
    let mut system = System { formulas, radius };
    let mut unknowns = system.unknowns(start);
    let mut here = system.residual(&unknowns)?;
    let mut steps = 0;
    while system.radius > LEAST_RADIUS && steps < MOST_STEPS {
        if largest(&here.errors) <= system.radius / 2.0 {
            system.radius *= SHRINK;
            here = system.residual(&unknowns)?;
        } else if let Some(next) = system.step(&unknowns, &here) {
            (unknowns, here) = next;
            steps += 1;
        } else {
            break;
        }
    }
    (system.radius <= CLOSE_ENOUGH).then(|| system.answer(unknowns))
}

impl System<'_> {
    fn variables(&self) -> usize {
        self.formulas.variables.len()
    }

    fn range(&self, unknown: usize) -> (f64, f64) {
        match unknown.checked_sub(self.variables()) {
            None => (0.0, 1.0),
            Some(row) if self.formulas.rows[row].kind.is_equality => (f64::NEG_INFINITY, f64::INFINITY),
            Some(_) => (0.0, f64::INFINITY),
        }
    }

    /// The leader goes down the Lagrangian's slope, and the follower up it.
    fn sign(&self, variable: usize) -> f64 {
        if variable < self.formulas.boxes.outer.len() { 1.0 } else { -1.0 }
    }

    /// A constraint of the leader's own enters the Lagrangian with the other sign.
    fn row_sign(&self, row: usize) -> f64 {
        if self.formulas.rows[row].kind.binds == Binds::Leader { -1.0 } else { 1.0 }
    }

    fn unknowns(&self, point: &Point) -> Vector {
        let Formulas { variables, rows, objective_size, .. } = self.formulas;
        Vector::from_fn(variables.len() + rows.len(), |index| match index.checked_sub(variables.len()) {
            None => (point.coordinate(index) - variables[index].low) / variables[index].width(),
            Some(row) => point.multipliers[row] * rows[row].size / objective_size,
        })
    }

    fn point(&self, unknowns: &[f64]) -> Point {
        let Formulas { variables, rows, objective_size, boxes, .. } = self.formulas;
        let mut point = boxes.centre();
        for (index, (variable, share)) in variables.iter().zip(unknowns).enumerate() {
            *point.coordinate_mut(index) = (1.0 - share) * variable.low + share * variable.high;
        }
        for ((multiplier, row), scaled) in point.multipliers.iter_mut().zip(rows).zip(&unknowns[variables.len()..]) {
            *multiplier = if row.kind.binds == Binds::Leader { 0.0 } else { scaled * objective_size / row.size };
        }
        point
    }

    fn answer(&self, mut unknowns: Vector) -> Point {
        for (index, unknown) in unknowns.iter_mut().enumerate() {
            let (low, high) = self.range(index);
            let end = [0.0, high].into_iter().find(|end| (*unknown - end).abs() <= SNAP);
            *unknown = end.unwrap_or(unknown.clamp(low, high));
        }
        self.point(&unknowns)
    }

    fn at<'a>(&self, point: &'a Point) -> At<'a> {
        At { x: &point.outer, y: &point.inner, smoothing: self.radius }
    }

    /// `None` outside a formula's domain.
    fn residual(&self, unknowns: &[f64]) -> Option<Residual> {
        let Formulas { variables, rows, objective, objective_size, .. } = self.formulas;
        let (point, count) = (self.point(unknowns), variables.len());
        let in_boxes = |slope: &mut [f64]| {
            for (slope, variable) in slope.iter_mut().zip(variables) {
                *slope *= variable.width();
            }
        };
        let (mut forces, mut slopes) = (Vector::zeros(unknowns.len()), Rows::zeros(rows.len(), count));
        let value = objective.add_gradient(self.at(&point), 1.0 / objective_size, Side::Both, &mut forces);
        in_boxes(&mut forces);
        for (index, row) in rows.iter().enumerate() {
            let slack = row.slack.add_gradient(self.at(&point), 1.0 / row.size, Side::Both, &mut slopes[index]);
            in_boxes(&mut slopes[index]);
            forces[count + index] = slack / row.size;
            add_scaled(&mut forces[..count], self.row_sign(index) * unknowns[count + index], &slopes[index]);
        }
        for variable in 0..count {
            forces[variable] *= self.sign(variable);
        }

        let (mut errors, mut freedoms) = (forces.clone(), Vector::from_fn(unknowns.len(), |_| 1.0));
        for (index, unknown) in unknowns.iter().enumerate() {
            let ((low, high), pushed) = (self.range(index), unknown - forces[index]);
            for (sign, overshoot) in [(-1.0, low - pushed), (1.0, pushed - high)] {
                let (excess, slope) = self.rounded_excess(overshoot);
                errors[index] += sign * excess;
                freedoms[index] -= slope;
            }
        }
        (value.is_finite() && are_finite(&errors)).then_some(Residual { errors, freedoms, slopes })
    }

    /// max(0, `overshoot`) with its corner rounded, and its slope.
    fn rounded_excess(&self, overshoot: f64) -> (f64, f64) {
        if overshoot == f64::NEG_INFINITY {
            return (0.0, 0.0);
        }
        let root = hypot(overshoot, 2.0 * self.radius);
        let excess = overshoot.max(0.0) + 2.0 * self.radius * self.radius / (root + overshoot.abs());
        (excess, excess / root)
    }

    fn jacobian(&self, unknowns: &[f64], here: &Residual) -> Rows {
        let Formulas { variables, rows, objective, objective_size, .. } = self.formulas;
        let (point, count) = (self.point(unknowns), variables.len());
        let mut jacobian = Rows::square(unknowns.len());
        objective.add_hessian(self.at(&point), 1.0 / objective_size, Side::Both, &mut jacobian);
        for (index, row) in rows.iter().enumerate() {
            let weight = self.row_sign(index) * unknowns[count + index] / row.size;
            row.slack.add_hessian(self.at(&point), weight, Side::Both, &mut jacobian);
            jacobian[count + index][..count].copy_from_slice(&here.slopes[index]);
        }
        for (index, variable) in variables.iter().enumerate() {
            for (entry, other) in jacobian[index].iter_mut().zip(variables) {
                *entry *= self.sign(index) * variable.width() * other.width();
            }
            for row in 0..rows.len() {
                jacobian[index][count + row] = self.sign(index) * self.row_sign(row) * here.slopes[row][index];
            }
        }
        for (index, &freedom) in here.freedoms.iter().enumerate() {
            for entry in jacobian[index].iter_mut() {
                *entry *= freedom;
            }
            jacobian[index][index] += 1.0 - freedom + DAMPING * self.radius;
        }
        jacobian
    }

    fn step(&self, unknowns: &Vector, here: &Residual) -> Option<(Vector, Residual)> {
        let mut direction = here.errors.clone();
        self.jacobian(unknowns, here).solve(&mut direction)?;
        (0..MOST_HALVINGS).find_map(|halvings| {
            let (mut trial, share) = (unknowns.clone(), 0.5f64.powi(halvings));
            add_scaled(&mut trial, -share, &direction);
            let there = self.residual(&trial)?;
            (norm(&there.errors) <= (1.0 - share / 1e3) * norm(&here.errors)).then_some((trial, there))
        })
    }
}
