//! What panels draw on. All text passes through here, so none can hold a control character or leave its area.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use super::theme::{BLUE, BOLD, DIM, Theme};
use crate::report::width::{columns_of, prefix};
use crate::text::printable;
use crate::tui::state::keys::Action;

pub struct Canvas {
    pub buffer: Buffer,
    pub theme: Theme,
    /// What a click does in each place. Later ones lie on top.
    pub hotspots: Vec<(Rect, Action)>,
}

/// A piece of styled text.
pub fn span(text: impl Into<String>, style: Style) -> Span<'static> {
    Span::styled(text.into(), style)
}

/// Row `index` of an area; empty beyond its last.
pub fn row(area: Rect, index: u16) -> Rect {
    Rect { y: area.y.saturating_add(index), height: 1, ..area }.intersection(area)
}

/// `width` columns of an area, from `offset`.
pub fn columns(area: Rect, offset: u16, width: u16) -> Rect {
    Rect { x: area.x.saturating_add(offset), width, ..area }.intersection(area)
}

/// Cuts `height` rows off the top of an area.
pub fn take_top(area: &mut Rect, height: u16) -> Rect {
    let taken = Rect { height: height.min(area.height), ..*area };
    (area.y, area.height) = (taken.bottom(), area.height - taken.height);
    taken
}

pub fn take_bottom(area: &mut Rect, height: u16) -> Rect {
    let height = height.min(area.height);
    area.height -= height;
    Rect { y: area.bottom(), height, ..*area }
}

pub fn take_left(area: &mut Rect, width: u16) -> Rect {
    let taken = Rect { width: width.min(area.width), ..*area };
    (area.x, area.width) = (taken.right(), area.width - taken.width);
    taken
}

pub fn take_right(area: &mut Rect, width: u16) -> Rect {
    let width = width.min(area.width);
    area.width -= width;
    Rect { x: area.right(), width, ..*area }
}

/// An area with a column of space each side.
pub fn inset(area: Rect) -> Rect {
    columns(area, 1, area.width.saturating_sub(2))
}

/// How many columns a text takes.
pub fn width_of(text: &str) -> u16 {
    columns_of(text).min(u16::MAX.into()) as u16
}

fn line_width(line: &Line) -> usize {
    line.spans.iter().map(|piece| columns_of(&piece.content)).sum()
}

impl Canvas {
    pub fn new((width, height): (u16, u16), theme: Theme) -> Self {
        Self { buffer: Buffer::empty(Rect::new(0, 0, width, height)), theme, hotspots: Vec::new() }
    }

    fn tamed(&self, spans: impl IntoIterator<Item = Span<'static>>) -> Line<'static> {
        spans.into_iter().map(|piece| span(self.theme.spell(&printable(&piece.content)), piece.style)).collect()
    }

    fn put_line(&mut self, area: Rect, line: &Line, offset: impl FnOnce(u16) -> u16) -> u16 {
        let area = area.intersection(self.buffer.area);
        if area.is_empty() {
            return 0;
        }
        if line_width(line) <= area.width.into() {
            let width = line_width(line) as u16;
            self.buffer.set_line(area.x + offset(area.width - width), area.y, line, width);
            return width;
        }
        let (end, _) = self.buffer.set_line(area.x, area.y, line, area.width - 1);
        self.put(end, area.y, "…", line.spans.last().map_or(DIM, |last| last.style));
        area.width
    }

    /// Writes on the area's first row, ending in … if it does not fit. Returns the width used.
    pub fn left(&mut self, area: Rect, spans: impl IntoIterator<Item = Span<'static>>) -> u16 {
        self.put_line(area, &self.tamed(spans), |_| 0)
    }

    pub fn right(&mut self, area: Rect, spans: impl IntoIterator<Item = Span<'static>>) -> u16 {
        self.put_line(area, &self.tamed(spans), |spare| spare)
    }

    pub fn centre(&mut self, area: Rect, spans: impl IntoIterator<Item = Span<'static>>) -> u16 {
        self.put_line(area, &self.tamed(spans), |spare| spare / 2)
    }

    /// As many of `parts` as fit whole, from the first, with `separator` between.
    pub fn fitting(
        &self,
        width: u16,
        separator: &str,
        parts: impl IntoIterator<Item = Vec<Span<'static>>>,
    ) -> Vec<Span<'static>> {
        let mut kept: Vec<Span> = Vec::new();
        for part in parts {
            let joined: Vec<Span> =
                kept.iter().cloned().chain((!kept.is_empty()).then(|| span(separator, DIM))).chain(part).collect();
            if !kept.is_empty() && line_width(&self.tamed(joined.clone())) > width.into() {
                break;
            }
            kept = joined;
        }
        kept
    }

    /// Breaks text into lines at spaces, or anywhere in a word that is longer than a line.
    pub fn wrap(&self, width: u16, spans: impl IntoIterator<Item = Span<'static>>) -> Vec<Line<'static>> {
        let width = usize::from(width).max(2);
        let mut lines = vec![Line::default()];
        for piece in self.tamed(spans).spans {
            for mut word in piece.content.split_inclusive(' ') {
                while !word.is_empty() && lines.len() < 200 {
                    let last = lines.len() - 1;
                    let (room, needed) = (width.saturating_sub(line_width(&lines[last])), columns_of(word.trim_end()));
                    if needed > room && room < width {
                        lines.push(Line::default());
                        continue;
                    }
                    let part = if needed > room { prefix(word, room) } else { word };
                    let part = if part.is_empty() { word } else { part };
                    lines[last]
                        .push_span(span(if columns_of(part) > room { part.trim_end() } else { part }, piece.style));
                    word = &word[part.len()..];
                }
            }
        }
        lines
    }

    /// Wrapped text, ending in … if the area is too small for it.
    pub fn paragraph(&mut self, area: Rect, spans: impl IntoIterator<Item = Span<'static>>) {
        let mut lines = self.wrap(area.width, spans);
        if let Some([last, _, ..]) = lines.get_mut(usize::from(area.height).wrapping_sub(1)..) {
            last.push_span(span("…", DIM));
        }
        for (index, line) in (0..area.height).zip(&lines) {
            self.put_line(row(area, index), line, |_| 0);
        }
    }

    /// One cell. `glyph` must be the program's own, and one column wide.
    pub fn put(&mut self, x: u16, y: u16, glyph: &str, style: Style) {
        if let Some(cell) = self.buffer.cell_mut((x, y)) {
            cell.reset();
            cell.set_symbol(glyph).set_style(style);
        }
    }

    pub fn fill(&mut self, area: Rect, glyph: &str, style: Style) {
        area.positions().for_each(|Position { x, y }| self.put(x, y, glyph, style));
    }

    /// Draws a titled border, and returns what is inside it.
    pub fn panel(&mut self, area: Rect, title: &str, focused: bool) -> Rect {
        let area = area.intersection(self.buffer.area);
        let (kind, style) = if focused { (BorderType::Thick, BLUE) } else { (BorderType::Rounded, DIM) };
        let block = Block::bordered().border_type(kind).border_style(style);
        let inside = block.inner(area);
        block.render(area, &mut self.buffer);
        self.left(inset(area), [span(format!(" {title} "), BOLD.fg(ratatui::style::Color::Reset))]);
        inside
    }

    /// Writes as many of `notes` as fit into the right of a panel's top or bottom border, clear of its title.
    pub fn on_border(&mut self, border: Rect, notes: impl IntoIterator<Item = Vec<Span<'static>>>) {
        let is_rule = |x: &u16| matches!(self.buffer[(*x, border.y)].symbol(), "─" | "━");
        let border = inset(border).intersection(self.buffer.area);
        let free =
            if border.is_empty() { 0 } else { (border.x..border.right()).rev().take_while(is_rule).count() as u16 };
        let notes = self.fitting(free.saturating_sub(2), "  ", notes);
        let plain = Style::new().fg(ratatui::style::Color::Reset);
        let padded = [span(" ", plain)].into_iter().chain(notes).chain([span(" ", plain)]);
        let line = self.tamed(padded.map(|piece| span(piece.content, plain.patch(piece.style))));
        if (3..=free.into()).contains(&line_width(&line)) {
            self.put_line(border, &line, |spare| spare);
        }
    }

    /// Empties an area, for an overlay.
    pub fn clear(&mut self, area: Rect) {
        let area = area.intersection(self.buffer.area);
        Clear.render(area, &mut self.buffer);
        // Half of a wide character would spill over the overlay's edge.
        for y in (area.y..area.bottom()).filter(|_| area.x > 0) {
            if columns_of(self.buffer[(area.x - 1, y)].symbol()) > 1 {
                self.buffer[(area.x - 1, y)].reset();
            }
        }
    }

    pub fn action_at(&self, column: u16, row: u16) -> Option<Action> {
        self.hotspots.iter().rfind(|(area, _)| area.contains(Position::new(column, row))).map(|&(_, action)| action)
    }

    pub fn hotspot(&mut self, area: Rect, action: Action) {
        self.hotspots.push((area, action));
    }
}
