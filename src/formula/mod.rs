//! The formula language alone: tokens, the parser, and exact derivatives. It knows nothing of games.

mod derivative;
mod expression;
pub mod parse;
mod token;

pub use derivative::{At, Side};
pub use expression::{Binary, Expression, Node, Unary};
pub use token::is_name;
