//! Whether a row is a buyer, or a buyer, a good and a value.

use std::collections::HashMap;
use std::hash::Hash;

use super::heading::Heading;
use super::pairs::{LongColumns, Pairs, is_stacked};
use super::parts::Parts;
use crate::error::{Result, refuse};
use crate::table::grid::{LABEL_COLUMNS, Row};
use crate::table::{Layout, Notes, ReadOptions};
use crate::text::excerpt;

/// Enough rows for chance to have had its say.
const CENSUS_ROWS: usize = 100_000;
/// Where chance would repeat this many pairs, it repeats none once in 20,000 tables.
const TELLING_REPEATS: f64 = 10.0;
/// And where it would repeat this many, once in 20.
const SUGGESTIVE_REPEATS: f64 = 3.0;
/// Real lists of pairs have the odd repeat, but under this share of what chance would give.
const STRAY_REPEATS: f64 = 0.05;
/// Ids tend to be at least this many times the largest rating.
const ID_TO_RATING: f64 = 10.0;

/// Which layouts make sense of a grid.
enum Sense {
    Wide,
    /// Its headings, its sizes or its names say so.
    Long,
    /// Nothing else would give such ids.
    LongByItsIds,
    /// Buyers repeat, which no wide table allows, but the header does not tell of goods.
    LongByElimination,
    Either,
    /// It is a whole matrix, flattened, or a wide table by a strange chance.
    TossUp,
}

/// The roles of the columns if the table is long, and `None` if it is wide.
pub fn choose_long<'a>(parts: &Parts<'a>, options: &'a ReadOptions, notes: &mut Notes) -> Result<Option<Pairs<'a>>> {
    let candidate = match (options.layout, LongColumns::find(parts, options)) {
        (Some(Layout::Long), None) => refuse!("the long layout needs three columns: buyer, good and value"),
        (Some(Layout::Wide), _) | (_, None) => return Ok(None),
        (_, Some(candidate)) => candidate,
    };
    let sense = if options.layout.is_some() { Sense::Long } else { weigh(parts, &candidate) };
    match sense {
        Sense::Wide => return Ok(None),
        Sense::Either => {
            notes.rival("each row was read as a buyer", "it is a buyer's id, a good's id and a value", "--layout long");
            return Ok(None);
        }
        Sense::TossUp => refuse!(
            "the first two columns hold every pair of their values, so a row may be a buyer, a good and a value; \
             say which with --layout long or --layout wide"
        ),
        Sense::Long => notes.remark("one row for each pair"),
        Sense::LongByItsIds => notes.remark("one row for each pair, since the ids show it (--layout wide overrides)"),
        Sense::LongByElimination => notes.warn(format!(
            "buyers are repeated, so each row was read as a buyer, a good from `{}` and its value; if that column is \
             itself a good, give each buyer one row",
            excerpt(&parts.describe(candidate.good))
        )),
    }
    candidate.accept(parts, options, notes).map(Some)
}

fn weigh(parts: &Parts, candidate: &LongColumns) -> Sense {
    let LongColumns { buyer, good, value, ref times, ref others } = *candidate;
    let is_headed = |column: usize, heading| parts.heading(column) == Some(heading);
    let names_both = is_headed(buyer, Heading::Buyer) && is_headed(good, Heading::Good);
    if parts.is_sized || is_stacked(parts) || (names_both && (others.is_empty() || is_headed(value, Heading::Value))) {
        return Sense::Long;
    }
    // A wide table has names in its first column, and numbers in its second.
    let (first, second) = (buyer.min(good), buyer.max(good));
    let second_is_words = parts.is_text(second) && (first == good || !is_headed(second, Heading::Buyer));
    if second_is_words && others.is_empty() && !parts.is_text(value) {
        return Sense::Long;
    }
    let holds_ids = |column: usize| parts.is_text(column) || parts.sample(column).all(is_whole_number);
    if !holds_ids(buyer) || !holds_ids(good) || parts.columns.len() > LABEL_COLUMNS {
        return Sense::Wide;
    }

    let census = Census::of(&parts.body[..parts.body.len().min(CENSUS_ROWS)], first, second);
    let chance = census.repeats_by_chance();
    if chance >= TELLING_REPEATS && census.pairs.matches <= STRAY_REPEATS * chance {
        return Sense::LongByItsIds;
    }
    let buyers_are_names = parts.holds_names(first);
    if buyers_are_names && census.buyers.matches > 0.0 && others.is_empty() && is_headed(value, Heading::Value) {
        return Sense::Long;
    }
    if census.pairs.matches > 0.0 || !others.is_empty() {
        return Sense::Wide;
    }
    let (buyers_recur, goods_recur) = (census.recurs(&census.buyers), census.recurs(&census.goods));
    if buyers_are_names {
        let is_a_list = buyers_recur && census.goods.matches > 0.0;
        return if is_a_list { Sense::LongByElimination } else { Sense::Wide };
    }
    if !times.is_empty() {
        return if census.buyers.matches + census.goods.matches > 0.0 { Sense::LongByItsIds } else { Sense::Either };
    }
    if census.is_whole_matrix() {
        return Sense::TossUp;
    }
    let names_goods = [buyer, good, value].iter().all(|&column| parts.is_headed_by_a_name(column));
    let dwarfs_values = |column| largest(parts, column) >= ID_TO_RATING * largest(parts, value);
    let has_large_ids =
        census.rows >= 3 && dwarfs_values(good) && (dwarfs_values(buyer) || census.buyers.matches > 0.0);
    if chance >= SUGGESTIVE_REPEATS || (!names_goods && ((buyers_recur && goods_recur) || has_large_ids)) {
        return Sense::Either;
    }
    Sense::Wide
}

/// As an id is written, also by a program that holds it as a float.
fn is_whole_number(text: &str) -> bool {
    text.parse::<f64>().is_ok_and(|number| number >= 0.0 && number.fract() == 0.0)
}

fn largest(parts: &Parts, column: usize) -> f64 {
    parts.sample(column).filter_map(|text| text.parse().ok()).fold(1.0, f64::max)
}

/// How often the would-be buyers, goods and pairs repeat.
struct Census {
    rows: usize,
    buyers: Tally,
    goods: Tally,
    pairs: Tally,
}

struct Tally {
    distinct: usize,
    /// How many of the ways to pick two rows find them equal.
    matches: f64,
}

impl Tally {
    fn of<T: Hash + Eq>(values: impl Iterator<Item = T>) -> Self {
        let (mut counts, mut matches) = (HashMap::new(), 0.0);
        for value in values {
            let earlier = counts.entry(value).or_insert(0.0);
            matches += *earlier;
            *earlier += 1.0;
        }
        Self { distinct: counts.len(), matches }
    }
}

impl Census {
    fn of(rows: &[Row], buyer: usize, good: usize) -> Self {
        Self {
            rows: rows.len(),
            buyers: Tally::of(rows.iter().map(|row| row.text(buyer))),
            goods: Tally::of(rows.iter().map(|row| row.text(good))),
            pairs: Tally::of(rows.iter().map(|row| (row.text(buyer), row.text(good)))),
        }
    }

    /// The matches among pairs that two unrelated columns of valuations would have.
    fn repeats_by_chance(&self) -> f64 {
        let ways = (self.rows * (self.rows - 1) / 2).max(1);
        self.buyers.matches * self.goods.matches / ways as f64
    }

    /// Whether repeating is the rule, and not a slip.
    fn recurs(&self, tally: &Tally) -> bool {
        3 * tally.distinct <= 2 * self.rows
    }

    fn is_whole_matrix(&self) -> bool {
        self.buyers.distinct.min(self.goods.distinct) > 1 && self.buyers.distinct * self.goods.distinct == self.rows
    }
}
