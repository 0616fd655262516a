//! The usual layout: a row for each buyer and a column for each good, or the other way round.

use std::collections::HashMap;

use ndarray::{Array2, ArrayView2};

use super::amounts::Amounts;
use super::grid::Row;
use super::heading::{Heading, hints_at};
use super::outline::{Outline, counts_up};
use super::{Answer, Delimiter, Reading, Table};
use crate::error::{Result, refuse};
use crate::limits::check_market_size;
use crate::text::{excerpt, listed};

/// What the rows, or the columns, of a table stand for.
#[derive(Clone, Copy)]
struct Axis {
    noun: &'static str,
    /// The heading of the extra line that gives each one's budget or supply.
    amount: Heading,
    amount_noun: &'static str,
}

const BUYERS: Axis = Axis { noun: "buyer", amount: Heading::Budget, amount_noun: "budget" };
const GOODS: Axis = Axis { noun: "good", amount: Heading::Supply, amount_noun: "supply" };

pub fn read(
    outline: &Outline,
    reading: &Reading,
    delimiter: Option<Delimiter>,
    warnings: &mut Vec<String>,
) -> Result<Table> {
    let (down, across) = if reading.transpose { (GOODS, BUYERS) } else { (BUYERS, GOODS) };
    let turn = if reading.transpose {
        "leave out --transpose"
    } else {
        "if its rows are goods, use --transpose"
    };
    let headed = |heading: Heading| {
        outline
            .columns
            .iter()
            .copied()
            .filter(move |&column| outline.heading(column) == Some(heading))
    };
    if headed(across.amount).next().is_some() {
        refuse!(
            "the table has a {} column, where a {} row is expected; {turn}",
            across.amount_noun,
            across.amount_noun
        );
    }
    let amount_column = headed(down.amount).next();
    if headed(down.amount).count() > 1 {
        refuse!("the header has more than one {} column", down.amount_noun);
    }

    // An extra row is known by its label, which may stand in the column of amounts if there is no other.
    let label_of =
        |row: &Row| {
            outline.columns.iter().take(3).map(|&column| Heading::of(row.text(column))).find(
                |heading| matches!(heading, Heading::Budget | Heading::Supply | Heading::Total),
            )
        };
    let (mut rows, mut amount_row, mut total_rows) =
        (Vec::with_capacity(outline.body.len()), None, Vec::new());
    for &row in &outline.body {
        match label_of(&row) {
            Some(Heading::Total) => total_rows.push(row),
            Some(label) if label == down.amount => refuse!(
                "{}: a {} row stands where a {} column is expected; {turn}",
                row.place(),
                down.amount_noun,
                down.amount_noun
            ),
            Some(_) if amount_row.is_some() => {
                refuse!("{}: there is more than one {} row", row.place(), across.amount_noun)
            }
            Some(_) => amount_row = Some(row),
            None => rows.push(row),
        }
    }
    let labels = label_columns(outline, &rows, reading, warnings)?;
    let is_valuation = |column: &usize| {
        !labels.contains(column)
            && Some(*column) != amount_column
            && outline.heading(*column) != Some(Heading::Total)
    };
    let columns: Vec<usize> = outline.columns.iter().copied().filter(is_valuation).collect();
    let totals: Vec<String> = total_rows
        .iter()
        .map(|row| row.place())
        .chain(
            headed(Heading::Total).map(|column| format!("column `{}`", outline.title_of(column))),
        )
        .collect();
    if !totals.is_empty() {
        warnings.push(format!("left out as totals: {}; rename one to keep it", listed(totals)));
    }
    let (buyers, goods) =
        if reading.transpose { (columns.len(), rows.len()) } else { (rows.len(), columns.len()) };
    check_market_size(buyers, goods)?;

    // Of several label columns, names are better than numbers, and unique ones better still.
    let distinct = |column: usize| first_repeat(rows.iter().map(|row| row.text(column))).is_none();
    let name_column =
        labels.iter().copied().max_by_key(|&column| (distinct(column), outline.is_text(column)));
    let row_names: Option<Vec<&str>> =
        name_column.map(|column| rows.iter().map(|row| row.text(column)).collect());
    let column_names: Option<Vec<&str>> = outline
        .header
        .as_ref()
        .map(|header| columns.iter().map(|&column| header[column]).collect());
    if let Some((name, first, second)) =
        row_names.as_ref().and_then(|names| first_repeat(names.iter().copied()))
    {
        let advice = if outline.columns.len() == 3 {
            "; if each row is a buyer, a good and a value, use --layout long"
        } else {
            ""
        };
        refuse!(
            "{}: {} `{}` is repeated from {}{advice}",
            rows[second].place(),
            down.noun,
            excerpt(name),
            rows[first].place()
        );
    }
    if let Some((name, first, second)) =
        column_names.as_ref().and_then(|names| first_repeat(names.iter().copied()))
    {
        refuse!(
            "the header repeats {} `{}`, in columns {} and {}",
            across.noun,
            excerpt(name),
            columns[first] + 1,
            columns[second] + 1
        );
    }
    for (names, axis, other, found) in [
        (&column_names, across, down, amount_column.is_some()),
        (&row_names, down, across, amount_row.is_some()),
    ] {
        if let Some(name) =
            names.iter().flatten().filter(|_| !found).find(|name| hints_at(name, other.amount))
        {
            warnings.push(format!(
                "`{}` was read as a {}; name it `{}` if that is what it gives",
                excerpt(name),
                axis.noun,
                other.amount_noun
            ));
        }
    }

    let numeric: Vec<usize> = columns.iter().copied().chain(amount_column).collect();
    let mut amounts = Amounts::new(&outline.body, &numeric, reading, delimiter, warnings)?;
    let (row_name, column_name) =
        (|index| describe(down, &row_names, index), |index| describe(across, &column_names, index));
    let mut valuations = Array2::zeros((buyers, goods));
    let mut view = if reading.transpose {
        valuations.view_mut().reversed_axes()
    } else {
        valuations.view_mut()
    };
    for (i, (row, mut values)) in rows.iter().zip(view.rows_mut()).enumerate() {
        for (j, (&column, value)) in columns.iter().zip(&mut values).enumerate() {
            *value = amounts
                .read(*row, column, || format!("{}, {}", row_name(i), column_name(j)))
                .map_err(|error| match (i, j) {
                    (0, _)
                        if outline.header.is_none()
                            && !super::number::is_value(row.text(column)) =>
                    {
                        error.noting("if this line is a header, say so with --header yes")
                    }
                    (_, 0) if labels.is_empty() && !super::number::is_value(row.text(column)) => {
                        error.noting("if this column holds names, say so with --names yes")
                    }
                    _ => error,
                })?;
        }
    }
    if labels.is_empty() && reading.names.is_none() && looks_like_ids(view.view()) {
        warnings.push(format!(
            "{} is whole numbers far above the rest; if they are ids, use --names yes",
            column_name(0)
        ));
    }
    let of_rows = amount_column.map(|column| {
        let read = |(i, row): (usize, &Row)| {
            amounts.read(*row, column, || format!("the {} of {}", down.amount_noun, row_name(i)))
        };
        rows.iter().enumerate().map(read).collect::<Result<Vec<_>>>()
    });
    let of_columns = amount_row.map(|row| {
        let read = |(j, &column): (usize, &usize)| {
            amounts
                .read(row, column, || format!("the {} of {}", across.amount_noun, column_name(j)))
        };
        columns.iter().enumerate().map(read).collect::<Result<Vec<_>>>()
    });

    let owned = |names: Option<Vec<&str>>| {
        names.map(|names| names.into_iter().map(super::unescaped).collect())
    };
    let (mut names, mut given) =
        ([owned(row_names), owned(column_names)], [of_rows.transpose()?, of_columns.transpose()?]);
    let mut origins = [
        (format!("column {}", name_column.unwrap_or(0) + 1), "column"),
        ("the header".to_string(), "row"),
    ];
    if reading.transpose {
        names.reverse();
        given.reverse();
        origins.reverse();
    }
    let (
        [buyers, goods],
        [budgets, supply],
        [(buyers_from, budget_line), (goods_from, supply_line)],
    ) = (names, given, origins);
    Ok(Table {
        valuations,
        buyers: buyers.map(|names| (names, buyers_from)),
        goods: goods.map(|names| (names, goods_from)),
        budgets: budgets.map(|amounts| (amounts, format!("the budget {budget_line}"))),
        supply: supply.map(|amounts| (amounts, format!("the supply {supply_line}"))),
        empty_cells: amounts.empty,
        decimal: amounts.decimal,
        remarks: Vec::new(),
    })
}

/// Whether the first column is whole numbers, each ten times anything in the last.
fn looks_like_ids(values: ArrayView2<f64>) -> bool {
    let most = values.column(values.ncols() - 1).fold(0.0, |most, value| value.max(most));
    values.nrows() > 2
        && most > 0.0
        && values.column(0).iter().all(|&value| value.fract() == 0.0 && value >= 10.0 * most)
}

fn describe(axis: Axis, names: &Option<Vec<&str>>, index: usize) -> String {
    match names.as_ref().map(|names| names[index]).filter(|name| !name.is_empty()) {
        Some(name) => format!("{} `{}`", axis.noun, excerpt(name)),
        None => format!("{} {}", axis.noun, index + 1),
    }
}

/// The first name that comes twice, with both its places.
fn first_repeat<'a>(names: impl Iterator<Item = &'a str>) -> Option<(&'a str, usize, usize)> {
    let mut seen = HashMap::new();
    names
        .enumerate()
        .filter(|(_, name)| !name.is_empty())
        .find_map(|(index, name)| Some((name, seen.insert(name, index)?, index)))
}

/// The columns that name or number the rows.
fn label_columns(
    outline: &Outline,
    rows: &[Row],
    reading: &Reading,
    warnings: &mut Vec<String>,
) -> Result<Vec<usize>> {
    let (Some(&first), false) = (outline.columns.first(), reading.names == Some(Answer::No)) else {
        return Ok(Vec::new());
    };
    let is_index = |column: usize| counts_up(rows.iter().map(|row| row.text(column)));
    let is_label = |&(position, column): &(usize, usize)| match outline.heading(column) {
        _ if position == 0 && reading.names == Some(Answer::Yes) => true,
        Some(Heading::Budget | Heading::Supply) => false,
        Some(Heading::Buyer) => true,
        Some(Heading::Good | Heading::Blank) if position == 0 => true,
        Some(Heading::Blank) => is_index(column) || outline.is_text(column),
        // Names may follow an index.
        _ => {
            (position == 0 || (position == 1 && is_index(first) && rows.len() > 1))
                && outline.is_text(column)
        }
    };
    let mut labels: Vec<usize> = outline
        .columns
        .iter()
        .copied()
        .enumerate()
        .filter(is_label)
        .map(|(_, column)| column)
        .collect();
    if outline.heading(first) == Some(Heading::Good) && !reading.transpose {
        warnings.push(format!("the first column is headed `{}`, but its rows were read as buyers; --transpose reads them as goods", outline.title_of(first)));
    }
    if labels.contains(&first)
        || !is_index(first)
        || outline.heading(first) == Some(Heading::Budget)
    {
        return Ok(labels);
    }
    let doubt = "the first column counts up, so it may number the rows or hold valuations; say which with --names yes or --names no";
    match rows.len() {
        _ if labels.first() == outline.columns.get(1) && !labels.is_empty() => {
            labels.insert(0, first)
        }
        5.. => refuse!("{doubt}"),
        3.. => warnings.push(doubt.into()),
        _ => {}
    }
    Ok(labels)
}
