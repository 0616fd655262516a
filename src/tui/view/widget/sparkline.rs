//! A curve as bars, with log t across and a log scale up.

use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::report::figure::Scale;
use crate::tui::view::canvas::Canvas;
use crate::tui::view::theme::RED;

const BARS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];
/// The first steps fill the width as they come, rather than one step filling all of it.
const LEAST_STEPS: f64 = 10.0;

/// `points` are (t, value), from t = 1. A column shows the worst value in it; an unbounded one shows as `!`.
pub fn draw(canvas: &mut Canvas, area: Rect, points: &[(f64, f64)], scale: &Scale, style: Style) {
    let Some(&(end, _)) = points.last() else { return };
    let column_of =
        |t: f64| (t.ln() / end.max(LEAST_STEPS).ln() * f64::from(area.width.saturating_sub(1))).round() as u16;
    let (mut rest, mut latest) = (points, f64::NAN);
    for column in (0..area.width).take_while(|&column| column <= column_of(end)) {
        let (within, later) = rest.split_at(rest.partition_point(|point| column_of(point.0) <= column));
        let value = within.iter().map(|point| point.1).reduce(f64::max).unwrap_or(latest);
        (rest, latest) = (later, within.last().map_or(latest, |point| point.1));
        match scale.fraction(value) {
            Some(fraction) => {
                // The top is left clear, so that one sparkline does not run into the next.
                let eighths =
                    1 + (fraction.clamp(0.0, 1.0) * f64::from((7 * area.height).saturating_sub(2))).round() as u16;
                for level in 0..area.height {
                    let bar = BARS[usize::from(eighths.saturating_sub(8 * level).min(8))];
                    canvas.put(area.x + column, area.bottom() - 1 - level, bar, style);
                }
            }
            None if value.is_infinite() && area.height > 0 => canvas.put(area.x + column, area.bottom() - 1, "!", RED),
            None => {}
        }
    }
}
