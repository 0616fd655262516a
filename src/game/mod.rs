//! Games: the trait, games from formulas, the follower's solver, and the search for V*.

mod concavity;
mod follower;
mod formulas;
mod interface;
mod oracle;
mod point;
mod search;
mod solution;
mod statement;
mod survey;
#[cfg(test)]
mod tests;
mod typed;

pub use interface::{FEASIBILITY, Game, boxes, respond, shortfalls, violation};
pub use oracle::OracleSource;
pub use point::{Point, Shape};
pub use solution::{GameSolution, Lipschitz};
pub use statement::{Statement, Variable, check_multipliers};
pub use typed::FormulaGame;
