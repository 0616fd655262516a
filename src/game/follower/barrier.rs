//! The log-barrier method. Corners are rounded, and the rounding shrinks with the barrier's weight μ, so
//! that Newton's method also serves for `abs`, `min` and `max`.

use super::kkt::TOUCHING;
use super::program::{Program, Solution};
use crate::dense::{CAPACITY, Square, Vector, ZERO, solve_definite};
use crate::kernel::{add_scaled, dot, ln};

pub const FIRST_SMOOTHING: f64 = 0.1;
const LAST_SMOOTHING: f64 = 1e-14;
const SHRINK: f64 = 0.1;
/// A set with no interior, such as a single point, is widened by this much to give it one.
const WIDENING: f64 = 1e-11;

/// How far from its start a search may be drawn.
#[derive(Clone, Copy)]
pub enum Reach {
    /// Begin with a heavy barrier, which forgets the start.
    Global,
    /// Begin with a light one, and stay on the start's hill.
    Local,
}

/// A point that meets every constraint by `margin`, or comes as close as any does.
pub struct Interior {
    pub y: Vector,
    pub margin: f64,
    smoothing: f64,
}

#[derive(Clone, Copy)]
enum Phase {
    /// Maximise one more variable, t, under g >= t.
    Margin,
    /// Maximise the goal under g + widening >= 0.
    Goal { widening: f64 },
}

struct Barrier<'a> {
    program: &'a Program<'a>,
    phase: Phase,
    weight: f64,
    smoothing: f64,
}

/// The barrier function at one point.
struct Height {
    value: f64,
    gradient: Vector,
}

pub fn find_interior(program: &Program, mut y: Vector) -> Interior {
    let size = program.variables().len();
    let mut barrier = Barrier { program, phase: Phase::Margin, weight: 0.0, smoothing: FIRST_SMOOTHING };
    let sure_margin = |y: &Vector, smoothing: f64| program.margin(y, smoothing).min(program.margin(y, 0.0));
    let mut margin = sure_margin(&y, barrier.smoothing);
    // A start on the very edge is no better than one outside.
    if margin < 1e-6 {
        barrier.weight = margin.abs().max(1e-2);
        y[size] = margin - barrier.weight;
        let terms = (program.constraint_count() + 2 * size) as f64;
        while barrier.weight > 1e-13 {
            y[size] = y[size].min(program.margin(&y, barrier.smoothing) - barrier.weight * SHRINK);
            let centred = barrier.centre(&mut y) == Some(true);
            margin = sure_margin(&y, barrier.smoothing);
            let hopeless = centred && margin < -1e3 * (terms * barrier.weight + barrier.smoothing);
            if margin > barrier.weight || hopeless {
                break;
            }
            barrier.shrink();
        }
        y[size] = 0.0;
    }
    Interior { y, margin, smoothing: barrier.smoothing }
}

/// Follows the central path from `interior`, until `finish(point, how near the boundary counts as on it)`
/// can leap to its end. Returns `None` if nothing is feasible.
pub fn maximise(
    program: &Program,
    interior: &Interior,
    reach: Reach,
    finish: impl Fn(Solution, f64) -> Option<Solution>,
) -> Option<Solution> {
    if interior.margin < -2.0 * crate::game::interface::FEASIBILITY {
        return None;
    }
    let mut best = Solution::at(interior.y);
    let phase = Phase::Goal { widening: (WIDENING - interior.margin).max(0.0) };
    let mut barrier = Barrier { program, phase, weight: 0.0, smoothing: interior.smoothing };
    let first_rise = barrier.rise(&best.y).max(1e-3);
    barrier.weight = first_rise
        * match reach {
            Reach::Global => 0.1,
            Reach::Local => 1e-4,
        };
    // Enough rounds to bring μ down from the largest number there is.
    for round in 0..340 {
        // Less rounding can narrow the set, and then the way back in is towards the first point.
        let retreat =
            |share: f64| std::array::from_fn(|index| best.y[index] + share * (interior.y[index] - best.y[index]));
        let shares = [0.0, 1e-12, 1e-9, 1e-6, 1e-3, 0.1, 1.0];
        let Some(inside) = shares.into_iter().map(retreat).find(|y| barrier.height(y).is_some()) else {
            break;
        };
        best.y = inside;
        barrier.centre(&mut best.y);
        let rise = barrier.rise(&best.y);
        // λ = μ/g loses its digits once g nears the rounding error, so it is read off earlier than y.
        if round == 0 || barrier.weight >= 1e-9 * rise {
            best = barrier.with_multipliers(best.y);
        }
        if let Some(exact) = (round % 3 == 1).then(|| finish(best, 10.0 * barrier.weight / first_rise)).flatten() {
            return Some(exact);
        }
        if barrier.weight < (1e-13 * rise).max(1e-22) && barrier.smoothing <= 100.0 * LAST_SMOOTHING {
            break;
        }
        barrier.weight = barrier.weight.max(1e-13 * rise);
        barrier.shrink();
    }
    finish(best, TOUCHING).or(Some(best))
}

impl Barrier<'_> {
    fn shrink(&mut self) {
        self.weight *= SHRINK;
        self.smoothing = (self.smoothing * SHRINK).max(LAST_SMOOTHING);
    }

    fn size(&self) -> usize {
        self.program.variables().len() + usize::from(matches!(self.phase, Phase::Margin))
    }

    /// How much the goal could gain across the box at its present slope: the scale for μ.
    fn rise(&self, y: &Vector) -> f64 {
        let (_, gradient) = self.program.goal(y, self.smoothing);
        self.program.variables().iter().zip(gradient).map(|(variable, slope)| variable.width() * slope.abs()).sum()
    }

    fn slack(&self, index: usize, y: &Vector) -> (f64, Vector) {
        let (value, mut gradient) = self.program.constraint(index, y, self.smoothing);
        match self.phase {
            _ if self.program.is_domain_edge(index) => (value, gradient),
            Phase::Goal { widening } => (value + widening, gradient),
            Phase::Margin => {
                let margin = self.program.variables().len();
                gradient[margin] = -1.0;
                (value - y[margin], gradient)
            }
        }
    }

    fn with_multipliers(&self, y: Vector) -> Solution {
        let mut point = Solution::at(y);
        for index in 0..self.program.constraint_count() {
            point.multipliers[index] = self.weight / self.slack(index, &y).0;
        }
        point
    }

    /// `None` outside the barrier.
    fn height(&self, y: &Vector) -> Option<Height> {
        let variables = self.program.variables();
        let (mut value, mut gradient) = match self.phase {
            Phase::Goal { .. } => self.program.goal(y, self.smoothing),
            Phase::Margin => {
                // The goal must stay finite, or the second phase would have nowhere to start.
                self.program.goal(y, self.smoothing).0.is_finite().then_some(())?;
                (y[variables.len()], std::array::from_fn(|index| f64::from(index == variables.len())))
            }
        };
        for (index, variable) in variables.iter().enumerate() {
            let (below, above) = (y[index] - variable.low, variable.high - y[index]);
            value += self.weight * ln(below * above);
            gradient[index] += self.weight * (1.0 / below - 1.0 / above);
        }
        for index in 0..self.program.constraint_count() {
            let (slack, slope) = self.slack(index, y);
            value += self.weight * ln(slack);
            add_scaled(&mut gradient[..self.size()], self.weight / slack, &slope);
        }
        (value.is_finite() && gradient.iter().all(|slope| slope.is_finite())).then_some(Height { value, gradient })
    }

    /// Minus the barrier function's Hessian.
    fn stiffness(&self, y: &Vector) -> Square {
        let mut stiffness = [ZERO; CAPACITY];
        let goal_weight = f64::from(matches!(self.phase, Phase::Goal { .. }));
        self.program.add_stiffness(&self.with_multipliers(*y), goal_weight, self.smoothing, &mut stiffness);
        for (index, variable) in self.program.variables().iter().enumerate() {
            let (below, above) = (y[index] - variable.low, variable.high - y[index]);
            stiffness[index][index] += self.weight * (below.powi(-2) + above.powi(-2));
        }
        for index in 0..self.program.constraint_count() {
            let (slack, slope) = self.slack(index, y);
            for (row, lean) in stiffness.iter_mut().zip(&slope[..self.size()]) {
                add_scaled(&mut row[..self.size()], self.weight * lean / (slack * slack), &slope);
            }
        }
        stiffness
    }

    /// Newton's direction, damped until it climbs where the function is not concave.
    fn direction(&self, y: &Vector, gradient: &Vector) -> Option<Vector> {
        let size = self.size();
        let mut stiffness = self.stiffness(y);
        for row in &mut stiffness[..size] {
            for entry in row.iter_mut().filter(|entry| !entry.is_finite()) {
                *entry = 0.0;
            }
        }
        let mut damping =
            1e-15 * stiffness[..size].iter().fold(1e-200, |most, row| crate::kernel::largest(row).max(most));
        for _ in 0..20 {
            let mut direction = *gradient;
            if solve_definite(stiffness, &mut direction[..size]).is_some() {
                return Some(direction);
            }
            for (index, row) in stiffness[..size].iter_mut().enumerate() {
                row[index] += damping;
            }
            damping *= 10.0;
        }
        None
    }

    /// Climbs to the top of the barrier function at the present μ, and says whether it got there.
    /// `None` if rounding stopped it.
    fn centre(&self, y: &mut Vector) -> Option<bool> {
        let mut here = self.height(y)?;
        for _ in 0..40 {
            let direction = self.direction(y, &here.gradient)?;
            let slope = dot(&here.gradient, &direction);
            if slope <= 1e-12 * self.weight {
                return Some(true);
            }
            // Near the end the values differ by less than their rounding, so the slope judges a step too.
            let lowest = here.value - 1e-13 * (1.0 + here.value.abs());
            (*y, here) = (0..60).find_map(|halvings| {
                let mut trial = *y;
                add_scaled(&mut trial, 0.5f64.powi(halvings), &direction);
                let there = self.height(&trial)?;
                let sound = there.value >= lowest && dot(&there.gradient, &direction) >= -0.5 * slope;
                (sound && trial != *y).then_some((trial, there))
            })?;
            if slope <= 1e-5 * self.weight {
                return Some(true);
            }
        }
        Some(false)
    }
}
