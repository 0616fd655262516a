//! What each row and column of a wide table is: a buyer, a good, a label, or a line of budgets or supplies.

use std::collections::HashMap;

use super::grid::Row;
use super::heading::{Heading, hints_at};
use super::outline::{Outline, counts_up};
use super::{ReadOptions, YesNo};
use crate::error::{Result, refuse};
use crate::text::{excerpt, listed};

/// The rows, or the columns: what they stand for, and their names.
pub struct Axis<'a> {
    noun: &'static str,
    /// The heading of the extra line that gives each one's budget or supply.
    amount: Heading,
    pub amount_noun: &'static str,
    pub names: Option<Vec<&'a str>>,
}

const BUYERS: Axis = Axis { noun: "buyer", amount: Heading::Budget, amount_noun: "budget", names: None };
const GOODS: Axis = Axis { noun: "good", amount: Heading::Supply, amount_noun: "supply", names: None };

pub struct Roles<'a> {
    pub down: Axis<'a>,
    pub across: Axis<'a>,
    /// The rows and columns of valuations.
    pub rows: Vec<Row<'a>>,
    pub columns: Vec<usize>,
    pub name_column: Option<usize>,
    pub amount_column: Option<usize>,
    pub amount_row: Option<Row<'a>>,
}

impl Axis<'_> {
    /// "buyer `A`", or "buyer 3" if it has no name.
    pub fn describe(&self, index: usize) -> String {
        match self.names.as_ref().map(|names| names[index]).filter(|name| !name.is_empty()) {
            Some(name) => format!("{} `{}`", self.noun, excerpt(name)),
            None => format!("{} {}", self.noun, index + 1),
        }
    }

    fn first_repeat(&self) -> Option<(&str, usize, usize)> {
        first_repeat(self.names.iter().flatten().copied())
    }

    /// A warning, if one of the names may have been meant for the `other` axis's amounts.
    fn misnamed(&self, other: &Self) -> Option<String> {
        let name = excerpt(self.names.iter().flatten().find(|name| hints_at(name, other.amount))?);
        Some(format!("`{name}` was read as a {}; name it `{}` if that is what it gives", self.noun, other.amount_noun))
    }
}

impl<'a> Roles<'a> {
    pub fn of(outline: &Outline<'a>, reading: &ReadOptions, warnings: &mut Vec<String>) -> Result<Self> {
        let (down, across) = if reading.transpose { (GOODS, BUYERS) } else { (BUYERS, GOODS) };
        let mut roles = Self {
            down,
            across,
            rows: Vec::new(),
            columns: Vec::new(),
            name_column: None,
            amount_column: None,
            amount_row: None,
        };
        let turn = if reading.transpose { "leave out --transpose" } else { "if its rows are goods, use --transpose" };
        let mut totals = Vec::new();
        roles.sort_columns(outline, turn, &mut totals)?;
        roles.sort_rows(outline, turn, &mut totals)?;
        if !totals.is_empty() {
            warnings.push(format!("left out as totals: {}; rename one to keep it", listed(totals)));
        }
        let labels = label_columns(outline, &roles.rows, reading, warnings)?;
        roles.columns.retain(|column| !labels.contains(column));
        roles.take_names(outline, &labels)?;
        warnings.extend(roles.across.misnamed(&roles.down).filter(|_| roles.amount_column.is_none()));
        warnings.extend(roles.down.misnamed(&roles.across).filter(|_| roles.amount_row.is_none()));
        Ok(roles)
    }

    fn sort_columns(&mut self, outline: &Outline, turn: &str, totals: &mut Vec<String>) -> Result<()> {
        let (own, other) = (self.down.amount_noun, self.across.amount_noun);
        for &column in &outline.columns {
            match outline.heading(column) {
                Some(Heading::Total) => totals.push(format!("column `{}`", outline.title_of(column))),
                Some(heading) if heading == self.across.amount => {
                    refuse!("the table has a {other} column, where a {other} row is expected; {turn}")
                }
                Some(heading) if heading == self.down.amount => {
                    if self.amount_column.replace(column).is_some() {
                        refuse!("the header has more than one {own} column");
                    }
                }
                _ => self.columns.push(column),
            }
        }
        Ok(())
    }

    /// An extra row is known by its label, which may stand in the column of amounts if there is no other.
    fn sort_rows(&mut self, outline: &Outline<'a>, turn: &str, totals: &mut Vec<String>) -> Result<()> {
        let (own, other) = (self.across.amount_noun, self.down.amount_noun);
        for &row in &outline.body {
            let mut labels = outline.columns.iter().take(3).map(|&column| Heading::of(row.text(column)));
            match labels.find(|label| matches!(label, Heading::Budget | Heading::Supply | Heading::Total)) {
                None => self.rows.push(row),
                Some(Heading::Total) => totals.push(row.place()),
                Some(label) if label == self.down.amount => {
                    refuse!("{}: a {other} row stands where a {other} column is expected; {turn}", row.place())
                }
                Some(_) if self.amount_row.is_some() => {
                    refuse!("{}: there is more than one {own} row", row.place())
                }
                Some(_) => self.amount_row = Some(row),
            }
        }
        Ok(())
    }

    fn take_names(&mut self, outline: &Outline<'a>, labels: &[usize]) -> Result<()> {
        let texts = |column: usize| self.rows.iter().map(move |row| row.text(column));
        // Of several label columns, names are better than numbers, and unique ones better still.
        self.name_column = labels
            .iter()
            .copied()
            .max_by_key(|&column| (first_repeat(texts(column)).is_none(), outline.is_text(column)));
        self.down.names = self.name_column.map(|column| texts(column).collect());
        self.across.names =
            outline.header.as_ref().map(|header| self.columns.iter().map(|&column| header[column]).collect());

        if let Some((name, first, second)) = self.down.first_repeat() {
            let (name, first, second) = (excerpt(name), self.rows[first].place(), self.rows[second].place());
            let advice = if outline.columns.len() == 3 {
                "; if each row is a buyer, a good and a value, use --layout long"
            } else {
                ""
            };
            refuse!("{second}: {} `{name}` is repeated from {first}{advice}", self.down.noun);
        }
        if let Some((name, first, second)) = self.across.first_repeat() {
            let (name, first, second) = (excerpt(name), self.columns[first] + 1, self.columns[second] + 1);
            refuse!("the header repeats {} `{name}`, in columns {first} and {second}", self.across.noun);
        }
        Ok(())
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
    reading: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Vec<usize>> {
    let (Some(&first), false) = (outline.columns.first(), reading.names == Some(YesNo::No)) else {
        return Ok(Vec::new());
    };
    let is_index = |column: usize| counts_up(rows.iter().map(|row| row.text(column)));
    let is_label = |&(position, column): &(usize, usize)| match outline.heading(column) {
        _ if position == 0 && reading.names == Some(YesNo::Yes) => true,
        Some(Heading::Budget | Heading::Supply) => false,
        Some(Heading::Buyer) => true,
        Some(Heading::Good | Heading::Blank) if position == 0 => true,
        Some(Heading::Blank) => is_index(column) || outline.is_text(column),
        // Names may follow an index.
        _ => (position == 0 || (position == 1 && is_index(first) && rows.len() > 1)) && outline.is_text(column),
    };
    let mut labels: Vec<usize> =
        outline.columns.iter().copied().enumerate().filter(is_label).map(|(_, column)| column).collect();
    if outline.heading(first) == Some(Heading::Good) && !reading.transpose {
        warnings.push(format!(
            "the first column is headed `{}`, but its rows were read as buyers; --transpose reads them as goods",
            outline.title_of(first)
        ));
    }
    if labels.contains(&first) || !is_index(first) || outline.heading(first) == Some(Heading::Budget) {
        return Ok(labels);
    }
    let doubt = "the first column counts up, so it may number the rows or hold valuations; say which with --names yes or --names no";
    match rows.len() {
        _ if labels.first() == outline.columns.get(1) && !labels.is_empty() => labels.insert(0, first),
        5.. => refuse!("{doubt}"),
        3.. => warnings.push(doubt.into()),
        _ => {}
    }
    Ok(labels)
}
