//! The path of a run on a game, in bounded memory: its beginning, its latest iterates, and marks between.

use std::collections::VecDeque;

use crate::algorithm::Stepper;
use crate::game::Point;

const OPENING: u64 = 256;
const RECENT: usize = 64;

#[derive(Debug, Clone)]
pub struct Trajectory {
    /// Iterates 0 to [`OPENING`].
    opening: Vec<Point>,
    recent: VecDeque<(u64, Point)>,
    pub marks: Vec<Mark>,
    /// Σ f over iterates 1 to now.
    objective_total: f64,
}

/// What the theorems speak of, at one step.
#[derive(Debug, Clone)]
pub struct Mark {
    pub step: u64,
    pub last: Point,
    pub average: Point,
    /// The mean of f over the iterates.
    pub mean_objective: f64,
}

impl Trajectory {
    pub fn new(start: &Point) -> Self {
        Self {
            opening: vec![start.clone()],
            recent: VecDeque::from([(0, start.clone())]),
            marks: Vec::new(),
            objective_total: 0.0,
        }
    }

    pub fn start(&self) -> &Point {
        &self.opening[0]
    }

    /// Records the step just made.
    pub fn follow(&mut self, stepper: &Stepper) {
        let point = &stepper.point;
        self.objective_total += stepper.game().objective(&point.outer, &point.inner);
        if stepper.steps <= OPENING {
            self.opening.push(point.clone());
        }
        let oldest = if self.recent.len() == RECENT { self.recent.pop_front() } else { None };
        let mut slot = oldest.map_or_else(|| point.clone(), |(_, slot)| slot);
        slot.assign(point);
        self.recent.push_back((stepper.steps, slot));
    }

    pub fn mark(&mut self, stepper: &mut Stepper) {
        let step = stepper.steps;
        if step > self.marks.last().map_or(0, |mark| mark.step) {
            let mean_objective = self.objective_total / step as f64;
            self.marks.push(Mark {
                step,
                last: stepper.point.clone(),
                average: stepper.mean().clone(),
                mean_objective,
            });
        }
    }

    /// The latest iterates, oldest first.
    pub fn recent(&self) -> impl DoubleEndedIterator<Item = (u64, &Point)> + ExactSizeIterator + Clone {
        self.recent.iter().map(|(step, point)| (*step, point))
    }

    /// Every iterate that is kept, in order.
    pub fn path(&self) -> impl Iterator<Item = (u64, &Point)> + Clone {
        let first_recent = self.recent.front().map_or(0, |(step, _)| *step);
        let between = self.marks.iter().filter(|mark| mark.step > OPENING).map(|mark| (mark.step, &mark.last));
        (0..).zip(&self.opening).chain(between).take_while(move |(step, _)| *step < first_recent).chain(self.recent())
    }
}
