//! Tests the theory's assumptions by sampling. A sample can refute an assumption, but never prove one.

use super::dense::{CAPACITY, ZERO, solve_definite};
use super::derivative::{At, Side};
use super::expression::Expression;
use super::program::{Goal, Program};
use super::{FormulaGame, Variable};
use crate::error::{Result, refuse};
use crate::game::{Game, Point};
use crate::seed::{Dice, Stream};
use crate::text::short;

const SAMPLES: usize = 200;

#[derive(Debug, Clone, Default)]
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
    pub fn in_follower(&self) -> bool {
        !self.bent_objective && self.bent_constraint.is_none()
    }
}

/// The least and greatest height of a formula above the midpoints of sampled chords, relative to its size.
fn bulge(game: &FormulaGame, formula: &Expression, side: Side) -> Option<(f64, f64)> {
    let mut dice = Dice::new(1, Stream::Sampling);
    let heights = (0..SAMPLES).filter_map(|sample| {
        let (start, mut end) = (Point::random(game, &mut dice), Point::random(game, &mut dice));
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

/// Seeded points of the boxes, half of them corners.
pub(super) fn samples(game: &FormulaGame) -> Vec<Point> {
    Point::samples(game, Dice::new(2, Stream::Sampling)).take(SAMPLES).collect()
}

/// Refuses a formula that is undefined wherever it is sampled or sought.
pub(super) fn concavity(game: &FormulaGame) -> Result<Concavity> {
    const ROUNDING: f64 = 1e-11;
    let points = samples(game);
    let undefined = |formula: &Expression| {
        !points.iter().any(|point| formula.value(At::exactly(&point.outer, &point.inner)).is_finite())
    };
    let has_start = |point: &Point| Program::new(game, &point.outer, Goal::Objective).starts().next().is_some();
    if let Some(index) = [&game.objective].into_iter().chain(&game.constraints).position(undefined)
        && !points.iter().take(16).any(has_start)
    {
        let place = if index == 0 { "objective".into() } else { format!("constraint {index}") };
        refuse!("{place}: no point was found within the bounds at which it has a finite value");
    }
    let curves_down = |point: &Point| {
        let (mut stiffness, size) = ([ZERO; CAPACITY], point.inner.len());
        game.objective.add_hessian(At::exactly(&point.outer, &point.inner), -1.0, &mut stiffness);
        (0..size).for_each(|index| stiffness[index][index] *= 1.0 - 1e-9);
        solve_definite(stiffness, &mut vec![0.0; size]).is_some()
    };
    let least = |formula| bulge(game, formula, Side::Inner).map_or(0.0, |(least, _)| least);
    Ok(Concavity {
        bent_objective: least(&game.objective) < -ROUNDING,
        bent_constraint: game.constraints.iter().position(|constraint| least(constraint) < -ROUNDING),
        strict: points.iter().skip(1).step_by(2).all(curves_down),
        convex_in_leader: bulge(game, &game.objective, Side::Outer).is_none_or(|(_, most)| most < ROUNDING),
    })
}

/// What sampling the leader's moves shows about the follower's set.
#[derive(Debug, Clone, Default)]
pub struct Room {
    pub sampled: usize,
    /// Moves that leave the follower nothing.
    pub empty: Vec<Vec<f64>>,
    /// A move that leaves a set with no interior.
    pub pinched: Option<Vec<f64>>,
}

impl Room {
    pub fn slater_holds(&self) -> bool {
        self.empty.is_empty() && self.pinched.is_none()
    }
}

/// Looks at the corners that are all low and all high, at `optimum`, and at seeded moves.
pub fn room(game: &FormulaGame, optimum: &[f64]) -> Room {
    let mut dice = Dice::new(3, Stream::Sampling);
    let outer = &game.statement.outer;
    let mut moves = vec![
        outer.iter().map(|variable| variable.low).collect(),
        outer.iter().map(|variable| variable.high).collect(),
        optimum.to_vec(),
    ];
    moves.extend((moves.len()..SAMPLES / 2).map(|_| Point::random(game, &mut dice).outer));
    let mut room = Room { sampled: moves.len(), ..Room::default() };
    for x in moves {
        if !game.value(&x).is_finite() {
            room.empty.push(x);
        } else if !Program::new(game, &x, Goal::Objective).has_interior() {
            room.pinched = Some(x);
        }
    }
    room
}

pub fn warnings(game: &FormulaGame, room: &Room) -> Vec<String> {
    let place = |x: &[f64]| {
        let values = game.statement.outer.iter().zip(x);
        values.map(|(variable, &value)| format!("{} = {}", variable.name, short(value))).collect::<Vec<_>>().join(", ")
    };
    let mut warnings = Vec::new();
    if game.concavity.bent_objective {
        warnings.push(
            "the objective is not concave in the follower's variables, so a best response may be only local".into(),
        );
    }
    if let Some(index) = game.concavity.bent_constraint {
        warnings.push(format!(
            "constraint {} is not concave in the follower's variables, so a projection may be only local",
            index + 1
        ));
    }
    if let Some(index) = game.walls.on_leader_alone {
        warnings.push(format!("constraint {} is on the leader alone: the equilibrium respects it, but the algorithms keep the leader only within its bounds", index + 1));
    }
    let points = samples(game);
    let is_faint = |formula: &Expression| {
        let sizes = points.iter().map(|point| formula.value(At::exactly(&point.outer, &point.inner)).abs());
        (f64::MIN_POSITIVE..1e-3).contains(&sizes.fold(0.0, f64::max))
    };
    let is_vast = |variable: &Variable| variable.low.abs().max(variable.high.abs()) > 1e6;
    if [&game.objective].into_iter().chain(&game.constraints).any(is_faint)
        || game.statement.outer.iter().chain(&game.statement.inner).any(is_vast)
    {
        warnings.push("a formula stays below 1e-3, or a bound passes 1e6; a game's tolerances are absolute, so restate it in units nearer 1".into());
    }
    if let Some(x) = room.empty.first() {
        warnings.push(format!(
            "{} of {} sampled leader moves, such as {}, leave the follower nothing feasible; such moves are excluded",
            room.empty.len(),
            room.sampled,
            place(x)
        ));
    }
    if let Some(x) = &room.pinched {
        warnings.push(format!(
            "Slater's condition fails at {}: nothing there is strictly feasible, so multipliers may not exist",
            place(x)
        ));
    }
    warnings
}
