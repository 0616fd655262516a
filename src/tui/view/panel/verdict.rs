//! The verdict, in one sentence.

use ratatui::layout::Rect;

use super::Live;
use crate::tui::view::canvas::{Canvas, inset, span, take_bottom};
use crate::tui::view::theme::{PLAIN, bold, of_verdict};

/// The rows are kept for the longest sentence, so that the panels do not jump when it changes.
const LONGEST: u16 = 150;

/// Takes its rows from the bottom of `area`.
pub fn draw(canvas: &mut Canvas, area: &mut Rect, live: &Live) {
    let outcome = &live.shown.outcome;
    let rows = inset(take_bottom(area, LONGEST.div_ceil(area.width - 2)));
    let title = span(format!("{}: ", outcome.verdict.title()), bold(of_verdict(outcome.verdict)));
    canvas.paragraph(rows, [title, span(outcome.reason(), PLAIN)]);
}
