//! Tests the formulas' curvature by sampling. A sample can refute an assumption, but never prove one.

use super::formulas::{Formulas, SAMPLES};
use super::point::{Boxes, Point};
use crate::dense::{CAPACITY, ZERO, solve_definite};
use crate::formula::{At, Expression, Side};
use crate::seed::{Dice, Stream};

/// A bulge under this share of a formula's size is rounding.
const ROUNDING: f64 = 1e-11;

#[derive(Debug, Clone)]
pub struct Concavity {
    /// f is not concave in y.
    pub bent_objective: bool,
    /// The first constraint that is not concave in y.
    pub bent_constraint: Option<usize>,
    /// f's Hessian in y is negative definite at every sample.
    pub strict: bool,
    pub convex_in_leader: bool,
}

impl Concavity {
    pub fn of(formulas: &Formulas, boxes: &Boxes) -> Self {
        let curves_down = |point: &Point| {
            let (mut stiffness, size) = ([ZERO; CAPACITY], point.inner.len());
            formulas.objective.add_hessian(At::exactly(&point.outer, &point.inner), -1.0, &mut stiffness);
            for (index, row) in stiffness[..size].iter_mut().enumerate() {
                row[index] *= 1.0 - 1e-9;
            }
            solve_definite(stiffness, &mut vec![0.0; size]).is_some()
        };
        let least = |formula| bulge(boxes, formula, Side::Inner).map_or(0.0, |(least, _)| least);
        Self {
            bent_objective: least(&formulas.objective) < -ROUNDING,
            bent_constraint: formulas.constraints.iter().position(|constraint| least(constraint) < -ROUNDING),
            strict: formulas.samples.iter().skip(1).step_by(2).all(curves_down),
            convex_in_leader: bulge(boxes, &formulas.objective, Side::Outer).is_none_or(|(_, most)| most < ROUNDING),
        }
    }

    pub fn in_follower(&self) -> bool {
        !self.bent_objective && self.bent_constraint.is_none()
    }
}

/// The least and greatest height of a formula above the midpoints of sampled chords, relative to its size.
fn bulge(boxes: &Boxes, formula: &Expression, side: Side) -> Option<(f64, f64)> {
    let mut dice = Dice::new(1, Stream::Sampling);
    let heights = (0..SAMPLES).filter_map(|sample| {
        let (start, mut end) = (boxes.random(&mut dice), boxes.random(&mut dice));
        let (moving, from) = match side {
            Side::Outer => (&mut end.outer, &start.outer),
            Side::Inner => (&mut end.inner, &start.inner),
        };
        // Every other chord runs along one variable, where a flat direction is likeliest.
        let only = (sample % 2 == 1).then_some(sample / 2 % from.len());
        (0..from.len()).filter(|&index| only.is_some_and(|only| only != index)).for_each(|i| moving[i] = from[i]);
        let middle: Vec<f64> = from.iter().zip(&*moving).map(|(a, b)| (a + b) / 2.0).collect();
        let [a, b, between] = [from, &*moving, &middle].map(|moved| match side {
            Side::Outer => formula.value(At::exactly(moved, &start.inner)),
            Side::Inner => formula.value(At::exactly(&start.outer, moved)),
        });
        let height = (between - (a + b) / 2.0) / (a.abs() + b.abs() + between.abs() + 1e-300);
        height.is_finite().then_some(height)
    });
    heights.fold(None, |range, height| {
        let (least, most) = range.unwrap_or((height, height));
        Some((height.min(least), height.max(most)))
    })
}
