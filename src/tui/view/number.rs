//! Numbers in at most eight columns, however wild they are.

use crate::report::run::NOISE;
use crate::text::{magnitude, significant};

/// From here on an exponent has three digits, and does not fit.
const HUGE: f64 = 1e100;

pub fn figure(value: f64) -> String {
    match value {
        _ if value.is_nan() => "–".into(),
        HUGE.. => "huge".into(),
        _ if value <= -HUGE => "-huge".into(),
        _ if value.abs() < 1e-99 => "0".into(),
        _ => significant(value, if (1e-3..1e5).contains(&value.abs()) { 3 } else { 2 }),
    }
}

/// A measure, which is noise when it is a tiny enough share of `scale`.
pub fn error_figure(value: f64, scale: f64) -> String {
    match value {
        _ if value < NOISE * scale => "≈0".into(),
        ..HUGE => magnitude(value),
        _ => figure(value),
    }
}
