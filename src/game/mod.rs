//! Games: the trait, games from formulas, the solver for one player's program, and the search for V*.

mod concavity;
mod formulas;
mod interface;
mod oracle;
mod point;
mod program;
mod saddle;
mod scale;
mod search;
mod solution;
mod statement;
mod structure;
mod survey;
#[cfg(test)]
mod tests;
mod typed;

pub use formulas::FOR_MAX_MIN;
pub use interface::{Game, boxes, respond, violation};
pub use oracle::OracleSource;
pub use point::{Point, Shape};
pub use solution::{GameSolution, Lipschitz};
pub use statement::{Declaration, Statement, Variable, check_multipliers};
pub use structure::{Binds, RowKind, Structured};
pub use typed::FormulaGame;
