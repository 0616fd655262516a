//! The usual layout: a row for each buyer and a column for each good, or the other way round.

use ndarray::{Array2, ArrayView2};

use super::amounts::Amounts;
use super::number::is_value;
use super::outline::Outline;
use super::roles::{Axis, Roles};
use super::{Delimiter, ReadOptions, Sourced, Table};
use crate::error::Result;
use crate::limits::check_market_size;

pub fn read(
    outline: &Outline,
    reading: &ReadOptions,
    delimiter: Option<Delimiter>,
    warnings: &mut Vec<String>,
) -> Result<Table> {
    let roles = Roles::of(outline, reading, warnings)?;
    let Roles { down, across, rows, columns, .. } = &roles;
    check_market_size(rows.len(), columns.len())?;
    let numeric: Vec<usize> = columns.iter().copied().chain(roles.amount_column).collect();
    let mut amounts = Amounts::new(&outline.body, &numeric, reading, delimiter, warnings)?;

    let valuations = valuations(&roles, &mut amounts)?;
    if roles.name_column.is_none() && reading.names.is_none() && looks_like_ids(valuations.view()) {
        warnings.push(format!(
            "{} is whole numbers far above the rest; if they are ids, use --names yes",
            across.describe(0)
        ));
    }
    let mut line = |axis: &Axis, kind: &str, cells: Vec<_>| -> Result<_> {
        let read = |(index, (row, column))| {
            amounts.read(row, column, || format!("the {} of {}", axis.amount_noun, axis.describe(index)))
        };
        Ok((
            cells.into_iter().enumerate().map(read).collect::<Result<_>>()?,
            format!("the {} {kind}", axis.amount_noun),
        ))
    };
    let of_rows =
        roles.amount_column.map(|column| line(down, "column", rows.iter().map(|&row| (row, column)).collect()));
    let of_columns =
        roles.amount_row.map(|row| line(across, "row", columns.iter().map(|&column| (row, column)).collect()));
    let by_row = (names(down, format!("column {}", roles.name_column.unwrap_or(0) + 1)), of_rows.transpose()?);
    let by_column = (names(across, "the header".into()), of_columns.transpose()?);

    let (valuations, (buyers, budgets), (goods, supply)) = match reading.transpose {
        true => (valuations.reversed_axes(), by_column, by_row),
        false => (valuations, by_row, by_column),
    };
    let Amounts { decimal, empty: empty_cells } = amounts;
    Ok(Table { valuations, buyers, goods, budgets, supply, empty_cells, decimal, remarks: Vec::new() })
}

fn names(axis: &Axis, origin: String) -> Sourced<String> {
    Some((axis.names.as_ref()?.iter().copied().map(super::unescaped).collect(), origin))
}

/// The valuations, as the table lays them out.
fn valuations(roles: &Roles, amounts: &mut Amounts) -> Result<Array2<f64>> {
    let mut valuations = Array2::zeros((roles.rows.len(), roles.columns.len()));
    for ((i, j), value) in valuations.indexed_iter_mut() {
        let (row, column) = (roles.rows[i], roles.columns[j]);
        let whose = || format!("{}, {}", roles.down.describe(i), roles.across.describe(j));
        *value = amounts.read(row, column, whose).map_err(|error| match (i, j) {
            _ if is_value(row.text(column)) => error,
            (0, _) if roles.across.names.is_none() => {
                error.noting("if this line is a header, say so with --header yes")
            }
            (_, 0) if roles.down.names.is_none() => error.noting("if this column holds names, say so with --names yes"),
            _ => error,
        })?;
    }
    Ok(valuations)
}

/// Whether the first column is whole numbers, each ten times anything in the last.
fn looks_like_ids(values: ArrayView2<f64>) -> bool {
    let most = values.column(values.ncols() - 1).fold(0.0, |most, value| value.max(most));
    values.nrows() > 2
        && most > 0.0
        && values.column(0).iter().all(|&value| value.fract() == 0.0 && value >= 10.0 * most)
}
