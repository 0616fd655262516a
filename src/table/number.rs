//! Numbers as people write them: either decimal mark, thousands separators, currency signs.

use super::grid::Cell;
use super::{Decimal, Delimiter};
use crate::error::{Result, refuse};
use crate::text::excerpt;

const CURRENCY_SIGNS: &str = "$€£¥₹₩₽₺₪₫฿¢₴₦₱";
const CURRENCY_CODES: [&str; 18] = [
    "US$", "R$", "A$", "C$", "USD", "EUR", "GBP", "CHF", "JPY", "CNY", "INR", "CAD", "AUD", "SEK", "kr.", "kr", "zł",
    "Kč",
];

impl Decimal {
    fn mark(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}

/// The value of `text` when `decimal` is its decimal mark.
pub fn parse(text: &str, decimal: Decimal) -> Option<f64> {
    if (decimal == Decimal::Point || !text.contains('.'))
        && let Ok(plain) = text.parse()
    {
        return Some(plain);
    }
    // Spreadsheets write ="5" or '5 to keep a number as text, and (5) for −5.
    let text =
        text.strip_prefix("=\"").and_then(|inner| inner.strip_suffix('"')).unwrap_or(text).trim_start_matches('\'');
    let (mut factor, mut text) = match text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')) {
        Some(inner) => (-1.0, inner),
        None => (1.0, text),
    };
    // The accounting format shows 0 as a sign and a dash.
    if without_currency(text) == "-" && text != "-" {
        return Some(0.0);
    }
    text = without_currency(text);
    if let Some(rest) = text.strip_prefix(['-', '−', '–']).or_else(|| text.strip_suffix('-')) {
        (factor, text) = (-1.0, without_currency(rest));
    } else if let Some(rest) = text.strip_prefix('+') {
        text = without_currency(rest);
    }
    if text == "∞" {
        return Some(factor * f64::INFINITY);
    }
    let (text, divisor) = text.strip_suffix('%').map_or((text, 1.0), |rest| (rest.trim_end(), 100.0));
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once(decimal.mark()).unwrap_or((mantissa, ""));
    let digits = ungrouped(whole)?;
    let well_formed = fraction.bytes().all(|byte| byte.is_ascii_digit()) && !(digits.is_empty() && fraction.is_empty());
    well_formed
        .then(|| format!("{digits}.{fraction}e{exponent}").parse::<f64>().ok())?
        .map(|value| factor * value / divisor)
}

fn without_currency(text: &str) -> &str {
    let text = text.trim();
    let code = CURRENCY_CODES.iter().find_map(|code| text.strip_prefix(code).or_else(|| text.strip_suffix(code)));
    let is_sign = |character: char| CURRENCY_SIGNS.contains(character);
    code.or_else(|| text.strip_prefix(is_sign)).or_else(|| text.strip_suffix(is_sign)).unwrap_or(text).trim()
}

/// The digits of a whole number, if any separators in it fall where thousands (or lakhs) do.
fn ungrouped(whole: &str) -> Option<String> {
    let Some(separator) = whole.chars().find(|character| !character.is_ascii_digit()) else {
        return Some(whole.into());
    };
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., last] = groups.as_slice() else { return None };
    let grouped = ",. '’\u{a0}\u{202f}\u{2009}".contains(separator)
        && groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && (middle.iter().all(|group| group.len() == 3)
            || (separator == ',' && middle.iter().all(|group| group.len() == 2)));
    grouped.then(|| groups.concat())
}

pub fn is_number(text: &str) -> bool {
    parse(text, Decimal::Point).or_else(|| parse(text, Decimal::Comma)).is_some()
}

/// Whether a cell stands where a number would: a number, or a program's word for a missing one.
pub fn is_value(text: &str) -> bool {
    const MISSING: [&str; 10] = ["na", "n/a", "#n/a", "null", "none", "-", "?", "#value!", "#div/0!", "#ref!"];
    is_number(text) || MISSING.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// What the cells of one table show about its decimal mark.
#[derive(Default)]
pub struct Evidence {
    /// For each kind, the first such cell with its place.
    only_point: Option<String>,
    only_comma: Option<String>,
    either_with_point: Option<String>,
    either_with_comma: Option<String>,
    plain_whole_numbers: bool,
    dollars_or_pounds: bool,
}

impl Evidence {
    pub fn weigh(&mut self, cell: Cell, place: impl Fn() -> String) {
        let text = cell.text;
        if cell.typed || text.is_empty() {
            return;
        }
        let (points, commas) = (text.contains('.'), text.contains(','));
        if !points && !commas {
            self.plain_whole_numbers = true;
            return;
        }
        if (!commas && self.only_point.is_some()) || (!points && self.only_comma.is_some()) {
            // Such a cell is refused later if the mark that is already known cannot read it.
            return;
        }
        self.dollars_or_pounds |= text.starts_with(['$', '£']);
        let kind = match (parse(text, Decimal::Point), parse(text, Decimal::Comma)) {
            (Some(_), None) => &mut self.only_point,
            (None, Some(_)) => &mut self.only_comma,
            (Some(a), Some(b)) if a != b && commas => &mut self.either_with_comma,
            (Some(a), Some(b)) if a != b => &mut self.either_with_point,
            _ => return,
        };
        kind.get_or_insert_with(|| format!("{}: `{}`", place(), excerpt(text)));
    }

    /// The decimal mark. Where no cell shows it, the delimiter suggests one: with a warning if that is only
    /// likely, and not at all if it is a toss-up.
    pub fn settle(self, delimiter: Option<Delimiter>, warnings: &mut Vec<String>) -> Result<Decimal> {
        const FLAG: &str = "--decimal point or --decimal comma";
        match (&self.only_point, &self.only_comma) {
            (Some(point), Some(comma)) => {
                refuse!("{point} has a decimal point, but {comma} has a decimal comma; use one mark throughout")
            }
            (Some(_), None) => return Ok(Decimal::Point),
            (None, Some(_)) => return Ok(Decimal::Comma),
            (None, None) => {}
        }
        let mut presume = |cell: &str, reading: &str, decimal| {
            warnings.push(format!("{cell} was read with {reading}; {FLAG} settles it"));
            Ok(decimal)
        };
        match (&self.either_with_point, &self.either_with_comma, delimiter) {
            (None, None, _) => Ok(Decimal::Point),
            _ if self.dollars_or_pounds => Ok(Decimal::Point),
            (_, Some(cell), Some(Delimiter::Comma)) => presume(cell, "a thousands separator", Decimal::Point),
            (None, Some(cell), Some(Delimiter::Semicolon)) => presume(cell, "a decimal comma", Decimal::Comma),
            (Some(_), None, Some(Delimiter::Comma | Delimiter::Space)) => Ok(Decimal::Point),
            (Some(_), None, None | Some(Delimiter::Tab | Delimiter::Bar)) if !self.plain_whole_numbers => {
                Ok(Decimal::Point)
            }
            (Some(cell), ..) | (_, Some(cell), _) => {
                refuse!(
                    "{cell} could have a decimal mark or a thousands separator; say which mark is decimal with {FLAG}"
                )
            }
        }
    }
}
