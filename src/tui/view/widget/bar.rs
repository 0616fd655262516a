//! A bar with marks on it, which ratatui's `BarChart` cannot draw.

use ratatui::prelude::*;

use super::area::columns;
use super::text::span;
use super::tile::fill;
use crate::report::figure::Rgb;
use crate::tui::view::theme::{AMBER, BOLD, DIM, colour, ink};

/// By eighths. One eighth would look like the mark.
const PARTS: [&str; 9] = [" ", " ", "▎", "▍", "▌", "▋", "▊", "▉", "█"];
const MARK: &str = "▏";
/// The scale leaves room for a bar to overshoot its mark.
const HEADROOM: f64 = 1.25;
/// Beyond that it grows in strides, so that the marks hold still while bars wobble.
const SCALE_STRIDE: f64 = 1.5;
/// Bars that touch are told apart by lightening every other one this much.
const LIFT: u8 = 22;

/// A value, its equilibrium and the one before the last change, as fractions of the width.
pub struct Bar {
    pub now: f64,
    pub target: Option<f64>,
    pub former: Option<f64>,
    pub shade: Rgb,
}

/// The value that fills the width, given the longest bar and the furthest mark.
pub fn full_length(longest: f64, furthest_mark: f64) -> f64 {
    let base = HEADROOM * if furthest_mark > 0.0 { furthest_mark } else { longest.max(f64::MIN_POSITIVE) };
    base * SCALE_STRIDE.powf((longest / base).log(SCALE_STRIDE).ceil().max(0.0))
}

pub fn shade(colour: Rgb, is_lifted: bool) -> Rgb {
    colour.map(|channel| channel.saturating_add(if is_lifted { LIFT } else { 0 }))
}

pub fn legend(meaning: &str, style: Style) -> Line<'static> {
    span(MARK, style) + span(meaning, DIM)
}

impl Widget for Bar {
    fn render(self, area: Rect, buf: &mut Buffer) {
        let Self { now, target, former, shade } = self;
        let eighths = |fraction: f64| (fraction.clamp(0.0, 1.0) * f64::from(area.width) * 8.0).round() as u16;
        let edge = |place: f64| ((eighths(place) + 4) / 8).min(area.width.saturating_sub(1));
        // A mark stands on the edge of a cell. The bar is shifted as far, so that the two meet when the values do.
        let shift = target.or(former).map_or(0, |place| (8 * edge(place)) as i16 - eighths(place) as i16);
        let filled = |column: u16| eighths(now).saturating_add_signed(shift).saturating_sub(8 * column).min(8);
        for (column, cells) in (0..).zip(area.columns()) {
            fill(Span::styled(PARTS[usize::from(filled(column))], ink(shade))).render(cells, buf);
        }
        for (place, style) in [(former, AMBER), (target, BOLD)] {
            let Some(column) = place.map(edge) else { continue };
            let style = if filled(column) > 4 { style.bg(colour(shade)) } else { style };
            fill(Span::styled(MARK, style)).render(columns(area, column, 1), buf);
        }
    }
}
