//! Where a game from formulas departs from the theory's assumptions, as far as sampling shows.

use super::formulas::SAMPLES;
use super::interface::{Game, boxes};
use super::statement::Variable;
use super::typed::FormulaGame;
use crate::formula::{At, Expression};
use crate::seed::{Dice, Stream};
use crate::text::short;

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
    moves.extend((moves.len()..SAMPLES / 2).map(|_| boxes(game).random(&mut dice).outer));
    let mut room = Room { sampled: moves.len(), ..Room::default() };
    for x in moves {
        if !game.value(&x).is_finite() {
            room.empty.push(x);
        } else if !game.program(&x, game.goal()).has_interior() {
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
    if let Some(index) = game.domain.on_leader_alone {
        warnings.push(format!("constraint {} is on the leader alone: the equilibrium respects it, but the algorithms keep the leader only within its bounds", index + 1));
    }
    let points = &game.formulas.samples;
    let is_faint = |formula: &Expression| {
        let sizes = points.iter().map(|point| formula.value(At::exactly(&point.outer, &point.inner)).abs());
        (f64::MIN_POSITIVE..1e-3).contains(&sizes.fold(0.0, f64::max))
    };
    let is_vast = |variable: &Variable| variable.low.abs().max(variable.high.abs()) > 1e6;
    if game.formulas.all().any(is_faint) || game.statement.outer.iter().chain(&game.statement.inner).any(is_vast) {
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
