//! Maximises a strictly concave quadratic over a box and some half-spaces, by the dual active-set method of Goldfarb
//! and Idnani. It starts at the free maximum, and takes on one broken constraint at a time.

use crate::dense::{Cholesky, Rows, Vector};
use crate::kernel::{add_scaled, dot, sum_pairs};
use crate::limits::VARIABLES;

/// A normal depends on the active ones if no more than this share of its squared length is its own.
const DEPENDENT: f64 = 1e-26;
/// A step is trusted to this share of itself.
const ROUNDING: f64 = 1e-14;
/// For each constraint. Rounding may make the method go round in circles.
const MOST_CHANGES: usize = 8;

/// A player's own, a hypograph's height, and the give of elastic constraints.
const MOST_VARIABLES: usize = VARIABLES + 2;

/// The steps d with `lows <= d <= highs` and `slopes · d + slacks >= 0`.
pub struct Polyhedron {
    pub lows: Vector,
    pub highs: Vector,
    pub slopes: Rows,
    pub slacks: Vector,
    /// How far each row may be broken unnoticed.
    pub tolerances: Vector,
}

pub struct Summit {
    /// Exactly at each bound that holds it.
    pub step: Vector,
    /// For each row.
    pub multipliers: Vector,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    /// No point meets every constraint.
    Empty,
    Unsettled,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Face {
    Row(u16),
    Low(u16),
    High(u16),
}

struct ActiveSet<'a> {
    polyhedron: &'a Polyhedron,
    gradient: &'a [f64],
    /// Rows that are orthonormal under the stiffness. The first `count` span the active normals.
    basis: Rows,
    /// Row k is the k-th active normal in that basis, so it ends at its k-th entry.
    normals: Rows,
    faces: [Face; MOST_VARIABLES],
    count: usize,
    multipliers: Vector,
    step: Vector,
}

impl Polyhedron {
    /// The step that maximises `gradient · d − d · stiffness · d / 2`.
    pub fn climb(&self, stiffness: &Cholesky, gradient: &[f64]) -> Result<Summit, Failure> {
        let size = gradient.len();
        let mut active = ActiveSet {
            polyhedron: self,
            gradient,
            basis: stiffness.inverse(),
            normals: Rows::square(size),
            faces: [Face::Row(0); MOST_VARIABLES],
            count: 0,
            multipliers: Vector::zeros(size),
            step: Vector::zeros(size),
        };
        for _ in 0..MOST_CHANGES * (size + self.slacks.len()) {
            active.settle();
            match active.most_broken() {
                Some(face) => active.take_on(face)?,
                None => return Ok(active.summit()),
            }
        }
        Err(Failure::Unsettled)
    }

    /// The face's normal times `vector`.
    fn along(&self, face: Face, vector: &[f64]) -> f64 {
        match face {
            Face::Row(row) => dot(&self.slopes[row.into()], vector),
            Face::Low(variable) => vector[usize::from(variable)],
            Face::High(variable) => -vector[usize::from(variable)],
        }
    }

    fn slack_at_rest(&self, face: Face) -> f64 {
        match face {
            Face::Row(row) => self.slacks[usize::from(row)],
            Face::Low(variable) => -self.lows[usize::from(variable)],
            Face::High(variable) => self.highs[usize::from(variable)],
        }
    }
}

impl ActiveSet<'_> {
    fn slack(&self, face: Face) -> f64 {
        self.polyhedron.slack_at_rest(face) + self.polyhedron.along(face, &self.step)
    }

    /// Finds the step and the multipliers afresh, since updating them would keep the rounding of the free maximum.
    fn settle(&mut self) {
        let (size, count) = (self.step.len(), self.count);
        let pulls = Vector::from_fn(size, |index| dot(&self.basis[index], self.gradient));
        let mut weights = pulls.clone();
        for index in 0..count {
            let known = dot(&weights[..index], &self.normals[index]);
            weights[index] = -(self.polyhedron.slack_at_rest(self.faces[index]) + known) / self.normals[index][index];
        }
        self.step.fill(0.0);
        for index in 0..size {
            add_scaled(&mut self.step, weights[index], &self.basis[index]);
        }
        add_scaled(&mut weights, -1.0, &pulls);
        self.multipliers = self.in_active_normals(&weights);
        for multiplier in self.multipliers.iter_mut() {
            *multiplier = multiplier.max(0.0);
        }
    }

    /// The mix of active normals that has these first coordinates in the basis.
    fn in_active_normals(&self, coordinates: &Vector) -> Vector {
        let mut mix = coordinates.clone();
        for index in (0..self.count).rev() {
            mix[index] /= self.normals[index][index];
            let share = mix[index];
            add_scaled(&mut mix[..index], -share, &self.normals[index]);
        }
        mix
    }

    /// Rows come before bounds, so that where they could share a push the row takes it.
    fn most_broken(&self) -> Option<Face> {
        let Polyhedron { lows, highs, slopes, tolerances, .. } = self.polyhedron;
        let mut worst = (0.0, None);
        let consider = |worst: &mut (f64, Option<Face>), face: Face, depth: f64| {
            if depth > worst.0 && !self.faces[..self.count].contains(&face) {
                *worst = (depth, Some(face));
            }
        };
        for (row, tolerance) in tolerances.iter().enumerate() {
            let face = Face::Row(row as u16);
            let depth = -self.slack(face) - tolerance;
            if depth > worst.0 {
                let [terms] = sum_pairs(&slopes[row], &self.step, |slope, step| [(slope * step).abs()]);
                consider(&mut worst, face, depth - ROUNDING * terms);
            }
        }
        if worst.1.is_none() {
            for (variable, step) in self.step.iter().enumerate() {
                let width = highs[variable] - lows[variable];
                let noise = ROUNDING * step.abs() + f64::EPSILON * f64::EPSILON.sqrt() * width;
                consider(&mut worst, Face::Low(variable as u16), (lows[variable] - step - noise) / width);
                consider(&mut worst, Face::High(variable as u16), (step - highs[variable] - noise) / width);
            }
        }
        worst.1
    }

    /// Pushes until `face` is met, letting go of each active one whose multiplier comes to 0 on the way.
    fn take_on(&mut self, face: Face) -> Result<(), Failure> {
        let (size, mut slack) = (self.step.len(), self.slack(face));
        loop {
            let mut normal = Vector::from_fn(size, |index| self.polyhedron.along(face, &self.basis[index]));
            let own = dot(&normal[self.count..], &normal[self.count..]);
            let gain = if own > DEPENDENT * dot(&normal, &normal) { own } else { 0.0 };
            let reliefs = self.in_active_normals(&normal);
            let relieved = (0..self.count).filter(|&index| reliefs[index] > 0.0);
            let first = relieved.map(|index| (self.multipliers[index] / reliefs[index], index));
            match first.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((push, index)) if push * gain < -slack => {
                    slack += push * gain;
                    add_scaled(&mut self.multipliers, -push, &reliefs);
                    self.let_go(index);
                }
                _ if gain > 0.0 => {
                    for index in (self.count + 1..size).rev() {
                        let turn = Rotation::onto_first(normal[index - 1], normal[index]);
                        turn.of_neighbours(&mut normal, index);
                        turn.of_rows(&mut self.basis, index);
                    }
                    self.normals[self.count].copy_from_slice(&normal);
                    self.faces[self.count] = face;
                    self.count += 1;
                    return Ok(());
                }
                _ => return Err(if own.is_finite() { Failure::Empty } else { Failure::Unsettled }),
            }
        }
    }

    fn let_go(&mut self, place: usize) {
        for index in place + 1..self.count {
            let turn = Rotation::onto_first(self.normals[index][index - 1], self.normals[index][index]);
            for later in index..self.count {
                turn.of_neighbours(&mut self.normals[later], index);
            }
            turn.of_rows(&mut self.basis, index);
            let (freed, moved) = self.normals.pair(index - 1, index);
            freed.copy_from_slice(moved);
            self.faces[index - 1] = self.faces[index];
            self.multipliers[index - 1] = self.multipliers[index];
        }
        self.count -= 1;
    }

    fn summit(self) -> Summit {
        let Polyhedron { lows, highs, slacks, .. } = self.polyhedron;
        let (mut step, mut multipliers) = (self.step, Vector::zeros(slacks.len()));
        for (&face, &multiplier) in self.faces[..self.count].iter().zip(self.multipliers.iter()) {
            match face {
                Face::Row(row) => multipliers[usize::from(row)] = multiplier,
                Face::Low(variable) => step[usize::from(variable)] = lows[usize::from(variable)],
                Face::High(variable) => step[usize::from(variable)] = highs[usize::from(variable)],
            }
        }
        Summit { step, multipliers }
    }
}

/// A Givens rotation of two neighbouring coordinates.
#[derive(Clone, Copy)]
struct Rotation {
    cos: f64,
    sin: f64,
}

impl Rotation {
    fn onto_first(first: f64, second: f64) -> Self {
        if second == 0.0 {
            return Self { cos: 1.0, sin: 0.0 };
        }
        let larger = first.abs().max(second.abs());
        let length = larger * ((first / larger).powi(2) + (second / larger).powi(2)).sqrt();
        Self { cos: first / length, sin: second / length }
    }

    fn turn(self, first: f64, second: f64) -> (f64, f64) {
        (self.cos * first + self.sin * second, self.cos * second - self.sin * first)
    }

    fn of_neighbours(self, values: &mut [f64], second: usize) {
        (values[second - 1], values[second]) = self.turn(values[second - 1], values[second]);
    }

    fn of_rows(self, rows: &mut Rows, second: usize) {
        if self.sin != 0.0 {
            let (upper, lower) = rows.pair(second - 1, second);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                (*upper, *lower) = self.turn(*upper, *lower);
            }
        }
    }
}
