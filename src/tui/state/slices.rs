//! What a game looks like apart from any run: V and the best response along each of the leader's variables.

use crate::game::{Game, Point, respond};

pub struct ValueSlices {
    /// For each of the leader's variables, the response and V as it crosses its range with the others at
    /// the equilibrium.
    pub along: Vec<Vec<(Point, f64)>>,
}

impl ValueSlices {
    pub fn new(game: &dyn Game, equilibrium: &Point) -> Self {
        // Each tick is a solve: a small game can afford one for every dot across a wide panel.
        let ticks = if game.shape().outer + game.shape().inner <= 6 { 160 } else { 32 };
        let slice = |variable: usize| {
            let (low, high) = game.outer_bounds(variable);
            let mut x = equilibrium.outer.clone();
            let probe = |tick: i32| {
                x[variable] = low + (high - low) * f64::from(tick) / f64::from(ticks);
                respond(game, &x)
            };
            (0..=ticks).map(probe).collect()
        };
        Self { along: (0..equilibrium.outer.len()).map(slice).collect() }
    }

    /// The first of the plane's axes that is the leader's, or else the leader's first variable.
    pub fn leader_among(&self, axes: [usize; 2]) -> usize {
        axes.into_iter().find(|&axis| axis < self.along.len()).unwrap_or(0)
    }
}
