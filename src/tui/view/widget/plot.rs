//! Axes, and lines in braille dots between them. What has no place on the axes is never drawn.

use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use crate::report::figure::{Scale, Stroke};
use crate::tui::view::canvas::{Canvas, columns, row, span, take_bottom, take_left, width_of};
use crate::tui::view::theme::{BRAILLE_BITS, DIM, braille_dots};

pub struct Plot {
    /// Inside the axes' labels.
    pub area: Rect,
    x: Scale,
    y: Scale,
}

impl Plot {
    /// Writes the ticks, down the left and along the bottom. `None` if that leaves no room.
    pub fn new(canvas: &mut Canvas, mut area: Rect, x: Scale, y: Scale) -> Option<Self> {
        let bottom = take_bottom(&mut area, 1);
        let mut y_ticks = y.ticks(usize::from(area.height / 2 + 1).clamp(3, 8));
        // The last label on a row is the one that stays.
        y_ticks.extend(y.landmark);
        let margin = y_ticks.iter().map(|&tick| width_of(&y.label(tick))).max().unwrap_or(0).max(4);
        let labels = take_left(&mut area, margin + 1);
        let plot = (area.width >= 4 && area.height >= 2).then_some(Self { area, x, y })?;
        for (tick, fraction) in y_ticks.into_iter().filter_map(|tick| Some((tick, y.fraction(tick)?))) {
            let line = row(labels, plot.dot_at((0.0, fraction)).1 / 4);
            canvas.fill(line, " ", DIM);
            canvas.right(columns(line, 0, margin), [span(y.label(tick), DIM)]);
        }
        let mut free_from = 0;
        for (tick, fraction) in x
            .ticks(usize::from(area.width / 7).clamp(3, 11))
            .into_iter()
            .filter_map(|tick| Some((tick, x.fraction(tick)?)))
        {
            let (label, centre) = (x.label(tick), labels.width + plot.dot_at((fraction, 0.0)).0 / 2);
            let start = centre.saturating_sub(width_of(&label) / 2).min(bottom.width.saturating_sub(width_of(&label)));
            if start >= free_from {
                free_from = start + 1 + canvas.left(columns(bottom, start, bottom.width), [span(label, DIM)]);
            }
        }
        Some(plot)
    }

    /// The dot at these fractions of the axes, counted from the top left.
    fn dot_at(&self, (across, up): (f64, f64)) -> (u16, u16) {
        let last = |cells: u16, dots: u16| f64::from(cells) * f64::from(dots) - 1.0;
        (
            (across.clamp(0.0, 1.0) * last(self.area.width, 2)).round() as u16,
            ((1.0 - up.clamp(0.0, 1.0)) * last(self.area.height, 4)).round() as u16,
        )
    }

    fn dot(&self, (x, y): (f64, f64)) -> Option<(u16, u16)> {
        Some(self.dot_at((self.x.fraction(x)?, self.y.fraction(y)?)))
    }

    pub fn cell(&self, point: (f64, f64)) -> Option<Position> {
        self.dot(point).map(|(x, y)| Position::new(self.area.x + x / 2, self.area.y + y / 4))
    }

    /// Each cell, with its centre as fractions of the axes.
    pub fn cells(&self) -> impl Iterator<Item = (Position, [f64; 2])> + use<> {
        let area = self.area;
        let centre = |offset: u16, cells: u16| (f64::from(offset) + 0.5) / f64::from(cells);
        area.positions()
            .map(move |cell| (cell, [centre(cell.x - area.x, area.width), 1.0 - centre(cell.y - area.y, area.height)]))
    }

    pub fn mark(&self, canvas: &mut Canvas, point: (f64, f64), glyph: &str, style: Style) {
        self.cell(point).into_iter().for_each(|cell| canvas.put(cell.x, cell.y, glyph, style));
    }

    fn set_dot(&self, canvas: &mut Canvas, (x, y): (u16, u16), style: Style) {
        let (column, line) = (self.area.x + x / 2, self.area.y + y / 4);
        let earlier = canvas
            .buffer
            .cell((column, line))
            .and_then(|cell| braille_dots(cell.symbol().chars().next()?))
            .unwrap_or(0);
        let dots = earlier | BRAILLE_BITS[usize::from(y % 4)][usize::from(x % 2)];
        let glyph = char::from_u32(0x2800 + u32::from(dots)).unwrap_or(' ');
        canvas.put(column, line, glyph.encode_utf8(&mut [0; 4]), style);
    }

    /// Joins the points. One that is not finite breaks the line.
    pub fn line(&self, canvas: &mut Canvas, points: impl Iterator<Item = (f64, f64)>, stroke: Stroke, style: Style) {
        let (mut previous, mut length) = (None, 0u32);
        for dot in points.map(|point| self.dot(point)) {
            if let Some(to) = dot.filter(|_| dot != previous) {
                let from = previous.unwrap_or(to);
                let steps = from.0.abs_diff(to.0).max(from.1.abs_diff(to.1)).max(1);
                for step in 1..=steps {
                    let along = |from: u16, to: u16| {
                        (f64::from(from) + (f64::from(to) - f64::from(from)) * f64::from(step) / f64::from(steps))
                            .round() as u16
                    };
                    if stroke != Stroke::Dashed || length % 3 == 0 {
                        self.set_dot(canvas, (along(from.0, to.0), along(from.1, to.1)), style);
                    }
                    length += 1;
                }
            }
            previous = dot;
        }
    }
}
