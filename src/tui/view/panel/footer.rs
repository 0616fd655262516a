//! The keys that matter here, or a notice in their place.

use ratatui::layout::Rect;

use crate::scenario::Tab;
use crate::tui::state::keys::{BINDINGS, Binding, Scope};
use crate::tui::state::{App, Notice};
use crate::tui::view::canvas::{Canvas, inset, span, take_bottom, take_right};
use crate::tui::view::theme::{AMBER, BOLD, DIM, RED};

/// Takes its rows from the bottom of `area`.
pub fn draw(canvas: &mut Canvas, area: &mut Rect, app: &App) {
    if let Some(notice) = &app.notice {
        let text = match notice {
            Notice::Info(text) => span(text, AMBER),
            Notice::Problem(text) => span(text, RED),
        };
        let height = canvas.wrap(area.width - 2, [text.clone()]).len().min(3) as u16;
        return canvas.paragraph(inset(take_bottom(area, height)), [text]);
    }
    let mut line = inset(take_bottom(area, 1));
    canvas.right(take_right(&mut line, 8), [span("?", BOLD), span(" help", DIM)]);

    let mut bindings: Vec<&Binding> = BINDINGS
        .iter()
        .filter(|binding| {
            !binding.hint.is_empty() && app.in_scope(binding.scope) && (binding.hint != "undo" || !app.undo.is_empty())
        })
        .collect();
    // With a cursor on a market, what can be done to its cell comes first.
    if app.view.tab == Tab::Live && app.view.focus.is_some() {
        bindings.sort_by_key(|binding| {
            !matches!(binding.scope, Scope::Tour | Scope::Cursor | Scope::LiveMarket) && binding.hint != "undo"
        });
    }
    let hints = bindings.into_iter().map(|binding| {
        let keys = if binding.label == "+ -" { "+/-" } else { binding.label.split(' ').next().unwrap_or("") };
        let hint = if binding.hint == "pause" && app.clock.paused { "resume" } else { binding.hint };
        vec![span(keys, BOLD), span(format!(" {hint}"), DIM)]
    });
    canvas.left(line, canvas.fitting(line.width, "  ", hints));
}
