//! Reads the layout with one row for each buyer, good and value. A pair that has no row is 0.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::amounts::Amounts;
use super::grid::Row;
use super::interpret::{Amount, Pairs};
use super::{Notes, Sourced, Table, unescaped};
use crate::error::{Result, refuse};
use crate::limits::check_pairs;
use crate::market::Matrix;
use crate::text::{excerpt, listed};

pub fn read(pairs: &Pairs, amounts: &mut Amounts, notes: &mut Notes) -> Result<Table> {
    let rows = &pairs.rows[..];
    let mut buyers = Numbered::exactly(rows, pairs.buyer, "buyer")?;
    let mut goods = Numbered::exactly(rows, pairs.good, "good")?;
    buyers.join_spellings(&goods, notes);
    goods.join_spellings(&buyers, notes);
    let size = (buyers.names.len(), goods.names.len());
    check_pairs(size.0, size.1, rows.len())?;

    let pair_of = |index: usize| (buyers.of_row[index] as usize, goods.of_row[index] as usize);
    let whose = |(buyer, good): (usize, usize)| {
        format!("buyer `{}`, good `{}`", excerpt(buyers.names[buyer]), excerpt(goods.names[good]))
    };
    let mut values = Vec::with_capacity(rows.len());
    for (index, &row) in rows.iter().enumerate() {
        values.push(amounts.valuation(row, pairs.value, || whose(pair_of(index)))?);
    }
    let repeated = |buyer, good| {
        let same = (0..rows.len()).filter(|&index| pair_of(index) == (buyer, good));
        let places: Vec<String> = same.take(2).map(|index| rows[index].place()).collect();
        refuse!("{}: {} is repeated from {}", places[1], whose((buyer, good)), places[0])
    };
    let listed = values.iter().enumerate().map(|(index, &value)| (pair_of(index).0, pair_of(index).1, value));
    let valuations = Matrix::from_pairs(size, listed, repeated)?;

    Ok(Table {
        valuations,
        budgets: gather(rows, pairs.budget, &buyers, amounts)?,
        supply: gather(rows, pairs.supply, &goods, amounts)?,
        buyers: buyers.sourced(pairs.buyer),
        goods: goods.sourced(pairs.good),
    })
}

/// A budget or supply may be given once or on every row, but must not change.
fn gather(
    rows: &[Row],
    line: Option<(usize, Amount)>,
    owners: &Numbered,
    amounts: &mut Amounts,
) -> Result<Sourced<f64>> {
    let Some((column, kind)) = line else { return Ok(None) };
    let mut found: Vec<Option<(f64, Row)>> = vec![None; owners.names.len()];
    for (&row, &owner) in rows.iter().zip(&owners.of_row).filter(|(row, _)| !row.text(column).is_empty()) {
        let whose = || format!("the {} of `{}`", kind.noun, excerpt(owners.names[owner as usize]));
        let amount = amounts.amount(row, column, whose)?;
        let (first, first_row) = *found[owner as usize].get_or_insert((amount, row));
        if first != amount {
            refuse!("{}: {} differs from the one on {}", row.place(), whose(), first_row.place());
        }
    }
    let values = found.iter().map(|found| found.map_or(0.0, |(amount, _)| amount)).collect();
    Ok(Some((values, format!("the {} column", kind.title()))))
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
        let mut of_row = Vec::with_capacity(rows.len());
        // Most lists are sorted by one of their columns, which saves looking its names up.
        let (mut last_name, mut number) = ("", 0);
        for row in rows {
            let name = row.name(column)?;
            if name.is_empty() {
                refuse!("{}: the {noun} has no name", row.place());
            }
            if name != last_name {
                last_name = name;
                number = *numbers.entry(name).or_insert_with(|| {
                    names.push(name);
                    names.len() as u32 - 1
                });
            }
            of_row.push(number);
        }
        Ok(Self { of_row, names })
    }

    fn sourced(&self, column: usize) -> Sourced<String> {
        Some((self.names.iter().copied().map(unescaped).collect(), format!("column {}", column + 1)))
    }

    /// Joins the spellings of one name, unless they share a partner in `other` and so must be two names.
    fn join_spellings(&mut self, other: &Self, notes: &mut Notes) {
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
            notes.warn(format!("read {}", listed(joined)));
            for number in self.of_row.iter_mut() {
                *number = renumbered[*number as usize];
            }
            self.names = names;
        }
        let mut seen = HashMap::new();
        let letters = |name: &str| folded(name).replace(|character: char| !character.is_alphanumeric(), "");
        if let Some((first, second)) =
            self.names.iter().find_map(|&name| Some((seen.insert(letters(name), name)?, name)))
        {
            notes.warn(format!("`{}` and `{}` were read as different names", excerpt(first), excerpt(second)));
        }
    }
}
