//! Fisher markets: what a user states, the game that it makes, and its reference equilibrium.

mod budget;
mod economy;
mod equilibrium;
mod family;
mod fisher;
mod matrix;
mod statement;
#[cfg(test)]
mod tests;
mod utility;

pub(crate) use economy::Economy;
pub(crate) use equilibrium::CERTIFIED_GAP;
pub use equilibrium::Equilibrium;
pub(crate) use fisher::FisherGame;
pub(crate) use matrix::{Matrix, Pattern};
pub use statement::Market;
pub(crate) use statement::{amount_fault, check_amounts};
pub(crate) use utility::FamilyName;
pub use utility::{Ascent, Utility};
