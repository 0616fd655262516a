//! Best responses and projections for a game from formulas. Both are concave programs over the follower's set.

mod barrier;
mod domain;
mod kkt;
mod program;
mod solve;

pub use domain::Domain;
pub use program::{Goal, Program};
