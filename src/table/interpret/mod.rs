//! The one place that decides what a grid means.
//!
//! Each question (is there a header, is a row a buyer or a pair, does a column name the rows, which mark is decimal)
//! is settled in the same way. A flag wins. If only one answer makes sense, it is taken. If two do, the plainer is
//! taken, and a warning gives the flag for its rival; but where either would be a blind guess, the table is refused.

mod decimal;
mod header;
mod heading;
mod layout;
mod pairs;
mod parts;
mod roles;

pub use decimal::decimal_mark;
pub use heading::{Amount, Heading};
pub use pairs::Pairs;
pub use parts::Parts;
pub use roles::{Roles, Side};

use super::grid::Grid;
use super::{Decimal, Notes, ReadOptions};
use crate::error::Result;

pub struct Interpretation<'a> {
    pub arrangement: Arrangement<'a>,
    pub decimal: Decimal,
}

pub enum Arrangement<'a> {
    Wide(Roles<'a>),
    Long(Pairs<'a>),
}

impl<'a> Interpretation<'a> {
    pub fn of(grid: &'a Grid, options: &'a ReadOptions, notes: &mut Notes) -> Result<Self> {
        let parts = Parts::of(grid, options, notes)?;
        let (arrangement, numeric): (_, Vec<usize>) = match layout::choose_long(&parts, options, notes)? {
            Some(pairs) => {
                let amounts = [pairs.budget, pairs.supply].into_iter().flatten().map(|(column, _)| column);
                let numeric = amounts.chain([pairs.value]).collect();
                (Arrangement::Long(pairs), numeric)
            }
            None => {
                let roles = Roles::of(&parts, options, notes)?;
                let numeric = roles.columns.iter().copied().chain(roles.amount_column).collect();
                (Arrangement::Wide(roles), numeric)
            }
        };
        let cells = parts.body.iter().flat_map(|&row| numeric.iter().map(move |&column| (row, column)));
        let decimal = decimal_mark(cells, options, notes)?;
        if decimal == Decimal::Comma {
            notes.remark("decimal commas");
        }
        Ok(Self { arrangement, decimal })
    }
}
