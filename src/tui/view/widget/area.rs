//! Parts of an area, for what is placed by data rather than by a layout. None reaches outside the area.

use ratatui::prelude::*;

use crate::tui::state::keys::Action;

/// What a click does in each place. Later ones lie on top.
pub type Hotspots = Vec<(Rect, Action)>;

pub fn row(area: Rect, index: u16) -> Rect {
    Rect { y: area.y.saturating_add(index), height: 1, ..area }.intersection(area)
}

pub fn middle_row(area: Rect) -> Rect {
    row(area, area.height.saturating_sub(1) / 2)
}

pub fn last_row(area: Rect) -> Rect {
    row(area, area.height.saturating_sub(1))
}

pub fn columns(area: Rect, offset: u16, width: u16) -> Rect {
    Rect { x: area.x.saturating_add(offset), width, ..area }.intersection(area)
}

/// With a column of space each side.
pub fn inset(area: Rect) -> Rect {
    area.inner(Margin::new(1, 0))
}
