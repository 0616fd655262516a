//! Best responses and projections for a game from formulas. Each is a program: one player maximises a goal over a set.
//!
//! `solve` tries the methods from the quickest to the sturdiest: `sweep`, `sequential`, and `barrier`.

mod barrier;
mod polyhedron;
mod problem;
mod sequential;
mod set;
mod solve;
mod sweep;

pub use problem::{Goal, Program, Solution};
pub use set::{Set, Sets};
pub use solve::Ties;
