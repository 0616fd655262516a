//! The one abstraction that every algorithm is written against.

pub(crate) mod formula;
pub(crate) mod search;

use std::any::Any;

use crate::kernel::{add_scaled, update_pairs};
use crate::seed::Dice;

/// A constraint counts as met while it is short by no more than this.
pub(crate) const FEASIBILITY: f64 = 2e-10;

/// A min-max Stackelberg game: minimise over x in X the value
/// `V(x) = max { f(x, y) : y in Y, g(x, y) >= 0 }`, with the Lagrangian `L = f + λ·g`.
///
/// X and Y are boxes. Every slice has the length that [`Game::shape`] gives.
///
/// # A game of your own
///
/// ```
/// use stackelscope::{Algorithm, Game, Run, Settings, Shape, Verdict};
///
/// /// f = x² + y + 1 under x + y <= 1.
/// struct Squeeze;
///
/// impl Game for Squeeze {
///     fn shape(&self) -> Shape {
///         Shape { outer: 1, inner: 1, constraints: 1 }
///     }
///     fn outer_bounds(&self, _: usize) -> (f64, f64) {
///         (-1.0, 1.0)
///     }
///     fn inner_bounds(&self, _: usize) -> (f64, f64) {
///         (-1.0, 1.0)
///     }
///     fn objective(&self, x: &[f64], y: &[f64]) -> f64 {
///         x[0] * x[0] + y[0] + 1.0
///     }
///     fn constraints(&self, x: &[f64], y: &[f64], slack: &mut [f64]) {
///         slack[0] = 1.0 - x[0] - y[0];
///     }
///     fn outer_gradient(&self, x: &[f64], _: &[f64], multipliers: &[f64], gradient: &mut [f64]) {
///         gradient[0] = 2.0 * x[0] - multipliers[0];
///     }
///     fn inner_gradient(&self, _: &[f64], _: &[f64], multipliers: &[f64], gradient: &mut [f64]) {
///         gradient[0] = 1.0 - multipliers[0];
///     }
///     fn project_feasible(&self, x: &[f64], y: &mut [f64]) {
///         y[0] = y[0].min(1.0 - x[0]).clamp(-1.0, 1.0);
///     }
///     fn best_response(&self, x: &[f64], y: &mut [f64], multipliers: &mut [f64]) -> u64 {
///         y[0] = (1.0 - x[0]).min(1.0);
///         multipliers[0] = if x[0] >= 0.0 { 1.0 } else { 0.0 };
///         1
///     }
/// }
///
/// for algorithm in Algorithm::for_games() {
///     let mut run = Run::of_game(Squeeze, &Settings::default().algorithm(algorithm))?;
///     run.advance(2000);
///     let outcome = run.outcome();
///     match algorithm {
///         Algorithm::Gda => assert_eq!(outcome.verdict, Verdict::Stuck),
///         Algorithm::Gdalo => assert!((outcome.last.point.outer[0] - 0.5).abs() < 1e-6),
///         _ => println!("{algorithm}: {}", outcome.verdict),
///     }
/// }
/// # Ok::<(), stackelscope::Error>(())
/// ```
pub trait Game: Any + Send + Sync {
    /// How many variables and constraints there are.
    fn shape(&self) -> Shape;

    /// The least and greatest value of one of the leader's variables.
    fn outer_bounds(&self, index: usize) -> (f64, f64);

    /// The least and greatest value of one of the follower's variables.
    fn inner_bounds(&self, index: usize) -> (f64, f64);

    /// f(x, y).
    fn objective(&self, x: &[f64], y: &[f64]) -> f64;

    /// Writes g(x, y), which is at least 0 where a constraint is met.
    fn constraints(&self, x: &[f64], y: &[f64], slack: &mut [f64]);

    /// Writes ∇x L. With multipliers of 0 that is ∇x f.
    fn outer_gradient(&self, x: &[f64], y: &[f64], multipliers: &[f64], gradient: &mut [f64]);

    /// Writes ∇y L. With multipliers of 0 that is ∇y f.
    fn inner_gradient(&self, x: &[f64], y: &[f64], multipliers: &[f64], gradient: &mut [f64]);

    /// Moves y to the nearest point of Y that meets the constraints at x.
    fn project_feasible(&self, x: &[f64], y: &mut [f64]);

    /// Writes the follower's best y at x and its KKT multipliers; where nothing is feasible, any y.
    /// Returns how many gradient evaluations that took, counting a closed form as 1.
    fn best_response(&self, x: &[f64], y: &mut [f64], multipliers: &mut [f64]) -> u64;

    /// V(x): infinite where the follower has nothing feasible. Override it if there is a closed form.
    fn value(&self, x: &[f64]) -> f64 {
        respond(self, x).1
    }

    /// Moves x to the nearest point of X.
    fn project_outer(&self, x: &mut [f64]) {
        clamp_each(x, |index| self.outer_bounds(index));
    }

    /// Moves y to the nearest point of Y, whatever the constraints.
    fn project_inner(&self, y: &mut [f64]) {
        clamp_each(y, |index| self.inner_bounds(index));
    }

    /// Replaces y by the feasible point nearest `y + rate · ∇y f`. Markets override it for speed; it is not
    /// part of the interface. `zeros` has a 0 for each constraint, and `scratch` is as long as y.
    #[doc(hidden)]
    fn ascend(&self, x: &[f64], y: &mut [f64], rate: f64, zeros: &[f64], scratch: &mut [f64]) {
        self.inner_gradient(x, y, zeros, scratch);
        add_scaled(y, rate, scratch);
        self.project_feasible(x, y);
    }
}

/// The size of a [`Game`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    /// The leader's variables.
    pub outer: usize,
    /// The follower's variables.
    pub inner: usize,
    /// The constraints that tie the follower to the leader.
    pub constraints: usize,
}

/// Both players' moves, and the multipliers.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// x. In a market, the prices.
    pub outer: Vec<f64>,
    /// y. In a market, the allocation: the first buyer's goods, then the second's, and so on.
    pub inner: Vec<f64>,
    /// λ, one for each constraint. In a market, one for each budget.
    pub multipliers: Vec<f64>,
}

impl Point {
    pub(crate) fn zeros(shape: Shape) -> Self {
        Self { outer: vec![0.0; shape.outer], inner: vec![0.0; shape.inner], multipliers: vec![0.0; shape.constraints] }
    }

    /// The middle of both boxes.
    pub(crate) fn centre<G: Game + ?Sized>(game: &G) -> Self {
        Self::placed(game, |low, high| low / 2.0 + high / 2.0)
    }

    /// A point drawn uniformly from both boxes.
    pub(crate) fn random<G: Game + ?Sized>(game: &G, dice: &mut Dice) -> Self {
        Self::placed(game, |low, high| dice.between(low, high))
    }

    /// Corners of both boxes and uniform draws by turns, without end.
    pub(crate) fn samples<G: Game + ?Sized>(game: &G, mut dice: Dice) -> impl Iterator<Item = Self> {
        let by_turns = [Self::corner, Self::random].into_iter().cycle();
        by_turns.map(move |draw| draw(game, &mut dice))
    }

    fn corner<G: Game + ?Sized>(game: &G, dice: &mut Dice) -> Self {
        // Just inside, since exactly at a bound an infinite slope is guarded.
        Self::placed(game, |low, high| if dice.between(0.0, 1.0) < 0.5 { low.next_up() } else { high.next_down() })
    }

    fn placed<G: Game + ?Sized>(game: &G, mut place: impl FnMut(f64, f64) -> f64) -> Self {
        let shape = game.shape();
        let mut within = |(low, high)| place(low, high);
        Self {
            outer: (0..shape.outer).map(|index| within(game.outer_bounds(index))).collect(),
            inner: (0..shape.inner).map(|index| within(game.inner_bounds(index))).collect(),
            multipliers: vec![0.0; shape.constraints],
        }
    }

    pub(crate) fn parts(&self) -> [&[f64]; 3] {
        [&self.outer, &self.inner, &self.multipliers]
    }

    pub(crate) fn parts_mut(&mut self) -> [&mut [f64]; 3] {
        [&mut self.outer, &mut self.inner, &mut self.multipliers]
    }

    /// One variable, counting the leader's and then the follower's.
    pub(crate) fn coordinate(&self, index: usize) -> f64 {
        index.checked_sub(self.outer.len()).map_or_else(|| self.outer[index], |index| self.inner[index])
    }

    pub(crate) fn coordinate_mut(&mut self, index: usize) -> &mut f64 {
        match index.checked_sub(self.outer.len()) {
            None => &mut self.outer[index],
            Some(index) => &mut self.inner[index],
        }
    }

    /// Copies without allocating.
    pub(crate) fn assign(&mut self, other: &Self) {
        for (target, source) in self.parts_mut().into_iter().zip(other.parts()) {
            target.copy_from_slice(source);
        }
    }

    /// Becomes the mean of `count` points whose sum is `total`.
    pub(crate) fn assign_mean(&mut self, total: &Self, count: u64) {
        for (target, source) in self.parts_mut().into_iter().zip(total.parts()) {
            update_pairs(target, source, |_, sum| sum / count as f64);
        }
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.parts().iter().all(|part| part.iter().all(|value| value.is_finite()))
    }
}

/// The follower's best response to `x`, and V(x).
pub(crate) fn respond<G: Game + ?Sized>(game: &G, x: &[f64]) -> (Point, f64) {
    let mut point = Point::zeros(game.shape());
    point.outer.copy_from_slice(x);
    game.best_response(x, &mut point.inner, &mut point.multipliers);
    let feasible = violation(game, x, &point.inner) <= FEASIBILITY;
    let value = if feasible { game.objective(x, &point.inner) } else { f64::INFINITY };
    (point, value)
}

/// The largest max(0, −g). A constraint that is not a number is violated without bound.
pub(crate) fn violation<G: Game + ?Sized>(game: &G, x: &[f64], y: &[f64]) -> f64 {
    let mut slack = vec![0.0; game.shape().constraints];
    game.constraints(x, y, &mut slack);
    slack.iter().fold(0.0, |worst, &g| if g.is_nan() { f64::INFINITY } else { worst.max(0.0 - g) })
}

/// Clamps by comparison, so that a value that is not a number stays one and the run shows as diverged.
fn clamp_each(values: &mut [f64], bounds: impl Fn(usize) -> (f64, f64)) {
    for (index, value) in values.iter_mut().enumerate() {
        let (low, high) = bounds(index);
        let raised = if *value < low { low } else { *value };
        *value = if raised > high { high } else { raised };
    }
}
