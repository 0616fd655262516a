//! A file for each part of the screen.

pub mod allocation;
pub mod bounds;
pub mod caption;
pub mod curves;
pub mod experiment;
pub mod footer;
pub mod header;
pub mod iterates;
pub mod measures;
pub mod overlay;
pub mod plane;
pub mod prices;
pub mod race;
pub mod rates;
pub mod readout;
pub mod value;
pub mod verdict;

use ratatui::layout::Rect;

use super::canvas::{Canvas, row, span};
use super::theme::{DIM, PLAIN, SELECTED};
use crate::game::Point;
use crate::market::Equilibrium;
use crate::report::run::NOISE;
use crate::run::problem::{GameSolution, Reference};
use crate::text::{magnitude, significant};
use crate::tui::state::Snapshot;
use crate::tui::state::ViewState;
use crate::tui::state::keys::Action;

/// What the panels of the Live tab draw from.
pub struct Live<'a> {
    pub shown: &'a Snapshot,
    pub ghost: Option<&'a Snapshot>,
    pub view: &'a ViewState,
}

impl Live<'_> {
    /// The iterate that the user has chosen to see.
    fn point(&self) -> &Point {
        &self.shown.outcome.iterate(self.view.iterate).point
    }

    /// The cursor, while there is one. The snapshot may be of an earlier and smaller market.
    fn cursor(&self) -> Option<[usize; 2]> {
        let ([buyer, good], market) = (self.view.focus.map(|_| self.view.cursor)?, self.shown.scenario.market()?);
        Some([buyer.min(market.buyers() - 1), good.min(market.goods() - 1)])
    }
}

impl Snapshot {
    fn equilibrium(&self) -> Option<&Equilibrium> {
        if let Reference::Market(found) = self.reference()? { Some(found) } else { None }
    }

    fn solution(&self) -> Option<&GameSolution> {
        if let Reference::Game(solution) = self.reference()? { Some(solution) } else { None }
    }
}

/// A number in at most eight columns.
fn figure(value: f64) -> String {
    match value {
        _ if value.is_nan() => "–".into(),
        _ if value.abs() >= 1e100 => if value > 0.0 { "huge" } else { "-huge" }.into(),
        _ if value.abs() < 1e-99 => "0".into(),
        _ => significant(value, if (1e-3..1e5).contains(&value.abs()) { 3 } else { 2 }),
    }
}

/// A measure, which is noise when it is a tiny enough share of `scale`.
fn error_figure(value: f64, scale: f64) -> String {
    match value {
        _ if value < NOISE * scale => "≈0".into(),
        _ if value < 1e100 => magnitude(value),
        _ => figure(value),
    }
}

/// A header and rows that can be picked, scrolled to keep the selected one in sight.
fn pick_list(
    canvas: &mut Canvas,
    area: Rect,
    lines: &[String],
    selected: usize,
    mut lead: impl FnMut(usize) -> Vec<ratatui::text::Span<'static>>,
) {
    let Some((header, rows)) = lines.split_first().filter(|(_, rows)| !rows.is_empty()) else {
        return;
    };
    let indent: usize = lead(0).iter().map(|piece| piece.width()).sum();
    canvas.left(area, [span(" ".repeat(indent) + header, DIM)]);
    let window = super::widget::window::Window::new(
        rows.len(),
        area.height.saturating_sub(1),
        Some(selected.min(rows.len() - 1)),
    );
    for (line, index) in (1..).zip(window.slots.iter().map(|slot| slot.start)) {
        canvas.left(
            row(area, line),
            lead(index).into_iter().chain([span(&*rows[index], if index == selected { SELECTED } else { PLAIN })]),
        );
        canvas.hotspot(row(area, line), Action::PickRow(index));
    }
}
