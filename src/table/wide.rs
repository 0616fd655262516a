//! Reads the usual layout: a row for each buyer and a column for each good, or the other way round.

use ndarray::Array2;

use super::amounts::Amounts;
use super::grid::Row;
use super::interpret::{Roles, Side};
use super::{Sourced, Table, unescaped};
use crate::error::Result;
use crate::limits::check_market_size;

pub fn read(roles: &Roles, amounts: &mut Amounts) -> Result<Table> {
    let Roles { down, across, rows, columns, .. } = roles;
    check_market_size(rows.len(), columns.len())?;
    let valuations = valuations(roles, amounts)?;

    let row_names = names(down, format!("column {}", roles.name_column.unwrap_or(0) + 1));
    let column_names = names(across, "the header".into());
    let (mut of_rows, mut of_columns) = (None, None);
    if let Some(column) = roles.amount_column {
        of_rows = line(down, "column", rows.iter().map(|&row| (row, column)), amounts)?;
    }
    if let Some(row) = roles.amount_row {
        of_columns = line(across, "row", columns.iter().map(|&column| (row, column)), amounts)?;
    }
    Ok(if roles.transposed {
        let valuations = valuations.reversed_axes().into();
        Table { valuations, buyers: column_names, goods: row_names, budgets: of_columns, supply: of_rows }
    } else {
        Table {
            valuations: valuations.into(),
            buyers: row_names,
            goods: column_names,
            budgets: of_rows,
            supply: of_columns,
        }
    })
}

fn names(axis: &Side, origin: String) -> Sourced<String> {
    Some((axis.names.as_ref()?.iter().copied().map(unescaped).collect(), origin))
}

/// The budgets or supplies along an axis, from a `kind` of line: a row or a column.
fn line<'a>(
    axis: &Side,
    kind: &str,
    cells: impl Iterator<Item = (Row<'a>, usize)>,
    amounts: &mut Amounts,
) -> Result<Sourced<f64>> {
    let mut values = Vec::new();
    for (index, (row, column)) in cells.enumerate() {
        values.push(amounts.amount(row, column, || format!("the {} of {}", axis.amount.noun, axis.describe(index)))?);
    }
    Ok(Some((values, format!("the {} {kind}", axis.amount.title()))))
}

/// The valuations, as the table lays them out.
fn valuations(roles: &Roles, amounts: &mut Amounts) -> Result<Array2<f64>> {
    let mut valuations = Array2::zeros((roles.rows.len(), roles.columns.len()));
    for ((i, j), value) in valuations.indexed_iter_mut() {
        let whose = || format!("{}, {}", roles.down.describe(i), roles.across.describe(j));
        let read = amounts.valuation(roles.rows[i], roles.columns[j], whose);
        *value = read.map_err(|error| match roles.other_reading_of(i, j) {
            Some(advice) => error.noting(advice),
            None => error,
        })?;
    }
    Ok(valuations)
}
