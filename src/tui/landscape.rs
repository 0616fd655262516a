//! What a game looks like apart from any run: V and the best response along each of the leader's variables.

use crate::game::{Game, Point, respond};

pub struct Landscape {
    /// For each of the leader's variables, the response and V as it crosses its range with the others at
    /// the equilibrium.
    pub slices: Vec<Vec<(Point, f64)>>,
}

impl Landscape {
    pub fn new(game: &dyn Game, equilibrium: &Point) -> Self {
        let ticks = if game.shape().outer + game.shape().inner <= 6 { 160 } else { 32 };
        let slice = |variable: usize| {
            let ((low, high), mut x) = (game.outer_bounds(variable), equilibrium.outer.clone());
            let probe = |tick: i32| {
                x[variable] = low + (high - low) * f64::from(tick) / f64::from(ticks);
                respond(game, &x)
            };
            (0..=ticks).map(probe).collect()
        };
        Self { slices: (0..equilibrium.outer.len()).map(slice).collect() }
    }
}
