//! The layout with one row for each buyer, good and value.

use std::collections::{HashMap, HashSet};

use ndarray::Array2;
use unicode_normalization::UnicodeNormalization;

use super::amounts::Amounts;
use super::grid::Row;
use super::heading::Heading;
use super::outline::Outline;
use super::{Delimiter, Layout, ReadOptions, Table};
use crate::error::{Result, refuse};
use crate::limits::check_market_size;
use crate::text::{excerpt, listed};

pub struct Columns {
    buyer: usize,
    good: usize,
    value: usize,
    budget: Option<usize>,
    supply: Option<usize>,
}

impl Columns {
    /// The columns, if the table has this layout: by their headings, or as two of words and one of numbers.
    pub fn find(outline: &Outline, reading: &ReadOptions) -> Result<Option<Self>> {
        let headed =
            |heading| outline.columns.iter().copied().rfind(|&column| outline.heading(column) == Some(heading));
        let (budget, supply) = (headed(Heading::Budget), headed(Heading::Supply));
        let is_spare =
            |column: usize| matches!(outline.heading(column), Some(Heading::Budget | Heading::Supply | Heading::Blank));
        let stacked = outline.columns.len() == 3
            && outline.columns[..2].iter().all(|&column| outline.heading(column) == Some(Heading::Blank));
        let rest: Vec<usize> = outline.columns.iter().copied().filter(|&column| stacked || !is_spare(column)).collect();
        let forced = reading.layout == Some(Layout::Long);
        let (buyer, good, value) = match (
            headed(Heading::Buyer),
            headed(Heading::Good),
            headed(Heading::Value),
            &rest[..],
        ) {
            _ if reading.layout == Some(Layout::Wide) => return Ok(None),
            (Some(buyer), Some(good), Some(value), _) => (buyer, good, value),
            (Some(buyer), Some(good), None, &[_, _, value]) if value != buyer && value != good => (buyer, good, value),
            (.., &[buyer, good, value])
                if forced
                    || stacked
                    || (outline.is_text(good)
                        && outline.heading(good) != Some(Heading::Buyer)
                        && !outline.is_text(value)) =>
            {
                if outline.heading(buyer) == Some(Heading::Good) {
                    (good, buyer, value)
                } else {
                    (buyer, good, value)
                }
            }
            _ if forced => refuse!("the long layout needs three columns, or a header that names buyer, good and value"),
            (.., &[first, second, _]) if is_grid(&outline.body, first, second) => {
                refuse!(
                    "the first two columns hold every pair of their values, so a row may be a buyer, a good and a value; say which with --layout long or --layout wide"
                )
            }
            _ => return Ok(None),
        };
        let (buyer, good) = if reading.transpose { (good, buyer) } else { (buyer, good) };
        Ok(Some(Self { buyer, good, value, budget, supply }))
    }
}

/// Whether two columns hold each pair of their values exactly once, as a flattened matrix does.
fn is_grid(rows: &[Row], first: usize, second: usize) -> bool {
    let distinct = |column: usize| rows.iter().map(|row| row.text(column)).collect::<HashSet<_>>().len();
    let pairs: HashSet<_> = rows.iter().map(|row| (row.text(first), row.text(second))).collect();
    let (across, down) = (distinct(first), distinct(second));
    across.min(down) > 1 && across * down == rows.len() && pairs.len() == rows.len()
}

/// A name apart from its letter case, spacing and the way its accents are encoded.
fn folded(name: &str) -> String {
    name.nfkc().collect::<String>().to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

/// For each row the number of its name, and the names in order of first appearance.
struct Numbered<'a> {
    of_row: Vec<u32>,
    names: Vec<&'a str>,
}

impl<'a> Numbered<'a> {
    fn exactly(rows: &[Row<'a>], column: usize, noun: &str) -> Result<Self> {
        let (mut numbers, mut names) = (HashMap::new(), Vec::new());
        let of_row = rows.iter().map(|row| match row.text(column) {
            "" => refuse!("{}: the {noun} has no name", row.place()),
            name => Ok(*numbers.entry(name).or_insert_with(|| {
                names.push(name);
                names.len() as u32 - 1
            })),
        });
        Ok(Self { of_row: of_row.collect::<Result<_>>()?, names })
    }

    /// Joins the spellings of one name, unless they share a partner in `other` and so must be two names.
    fn join_spellings(&mut self, other: &Self, warnings: &mut Vec<String>) {
        let (mut numbers, mut names, mut joined) = (HashMap::new(), Vec::new(), Vec::new());
        let mut renumber = |name: &'a str| {
            let number = *numbers.entry(folded(name)).or_insert(names.len());
            match names.get(number) {
                Some(first) => joined.push(format!("`{name}` as `{first}`")),
                None => names.push(name),
            }
            number as u32
        };
        let renumbered: Vec<u32> = self.names.iter().map(|name| renumber(name)).collect();
        let mut pairs = HashSet::new();
        let distinct = |(&own, &partner): (&u32, &u32)| pairs.insert((renumbered[own as usize], partner));
        if !joined.is_empty() && self.of_row.iter().zip(&other.of_row).all(distinct) {
            warnings.push(format!("read {}", listed(joined)));
            self.of_row.iter_mut().for_each(|number| *number = renumbered[*number as usize]);
            self.names = names;
        }
        let mut seen = HashMap::new();
        let letters = |name: &str| folded(name).replace(|character: char| !character.is_alphanumeric(), "");
        if let Some((first, second)) =
            self.names.iter().find_map(|&name| Some((seen.insert(letters(name), name)?, name)))
        {
            warnings.push(format!("`{}` and `{}` were read as different names", excerpt(first), excerpt(second)));
        }
    }
}

pub fn read(
    outline: &Outline,
    columns: &Columns,
    reading: &ReadOptions,
    delimiter: Option<Delimiter>,
    warnings: &mut Vec<String>,
) -> Result<Table> {
    let is_total =
        |row: &Row| Heading::of(row.text(columns.buyer)) == Heading::Total && row.text(columns.good).is_empty();
    let rows = &outline.body[..outline.body.len() - usize::from(outline.body.last().is_some_and(is_total))];
    let mut buyers = Numbered::exactly(rows, columns.buyer, "buyer")?;
    let mut goods = Numbered::exactly(rows, columns.good, "good")?;
    buyers.join_spellings(&goods, warnings);
    goods.join_spellings(&buyers, warnings);
    let (Numbered { of_row: buyer_of, names: buyers }, Numbered { of_row: good_of, names: goods }) = (buyers, goods);
    check_market_size(buyers.len(), goods.len())?;
    let numeric: Vec<usize> = [Some(columns.value), columns.budget, columns.supply].into_iter().flatten().collect();
    let unused = outline
        .columns
        .iter()
        .filter(|column| !numeric.contains(column) && ![columns.buyer, columns.good].contains(column));
    let unused: Vec<&str> = unused
        .filter(|&&column| outline.heading(column) != Some(Heading::Blank))
        .map(|&column| outline.title_of(column))
        .collect();
    if !unused.is_empty() {
        warnings.push(format!("columns left unread: {}", listed(unused)));
    }

    let mut amounts = Amounts::new(rows, &numeric, reading, delimiter, warnings)?;
    // No cell that is read is ever not a number, so that marks the pairs not yet seen.
    let mut valuations = Array2::from_elem((buyers.len(), goods.len()), f64::NAN);
    for (index, &row) in rows.iter().enumerate() {
        let pair = (buyer_of[index] as usize, good_of[index] as usize);
        let whose = || format!("buyer `{}`, good `{}`", excerpt(buyers[pair.0]), excerpt(goods[pair.1]));
        if !valuations[pair].is_nan() {
            let first = (0..index)
                .find(|&other| (buyer_of[other], good_of[other]) == (buyer_of[index], good_of[index]))
                .unwrap_or(0);
            refuse!("{}: {} is repeated from {}", row.place(), whose(), rows[first].place());
        }
        valuations[pair] = amounts.read(row, columns.value, whose)?;
    }
    let missing = valuations.iter_mut().filter(|value| value.is_nan()).map(|value| *value = 0.0).count();

    // A budget or supply may be given once or on every row, but must not change.
    let mut gather = |column: usize, owner_of: &[u32], names: &[&str], noun: &str| -> Result<(Vec<f64>, String)> {
        let mut found: Vec<Option<(f64, Row)>> = vec![None; names.len()];
        for (&row, &owner) in rows.iter().zip(owner_of).filter(|(row, _)| !row.text(column).is_empty()) {
            let whose = || format!("the {noun} of `{}`", excerpt(names[owner as usize]));
            let amount = amounts.read(row, column, whose)?;
            let (first, first_row) = *found[owner as usize].get_or_insert((amount, row));
            if first != amount {
                refuse!("{}: {} differs from the one on {}", row.place(), whose(), first_row.place());
            }
        }
        Ok((found.iter().map(|found| found.map_or(0.0, |(amount, _)| amount)).collect(), format!("the {noun} column")))
    };
    let budgets = columns.budget.map(|column| gather(column, &buyer_of, &buyers, "budget")).transpose()?;
    let supply = columns.supply.map(|column| gather(column, &good_of, &goods, "supply")).transpose()?;
    let named = |names: Vec<&str>, column: usize| {
        Some((names.into_iter().map(super::unescaped).collect(), format!("column {}", column + 1)))
    };
    Ok(Table {
        valuations,
        buyers: named(buyers, columns.buyer),
        goods: named(goods, columns.good),
        budgets,
        supply,
        empty_cells: amounts.empty + missing,
        decimal: amounts.decimal,
        remarks: vec!["one row for each pair".into()],
    })
}
