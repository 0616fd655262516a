//! The keys that matter here, or a notice in their place.

use super::prelude::*;
use crate::scenario::Tab;
use crate::tui::state::keys::{BINDINGS, Binding, Scope};

/// A longer notice would squeeze the panels of the smallest screen.
const MOST_ROWS: u16 = 3;

pub struct Footer<'a>(pub &'a App, pub Theme);

impl Footer<'_> {
    pub fn height(&self, width: u16) -> u16 {
        self.notice().map_or(1, |notice| notice.height(width, MOST_ROWS))
    }

    fn notice(&self) -> Option<Prose> {
        let Self(app, theme) = *self;
        match app.notice.as_ref()? {
            Notice::Info(text) => Some(Prose::new(theme, span(text, AMBER))),
            Notice::Problem(text) => Some(Prose::new(theme, span(text, RED))),
        }
    }
}

impl Widget for Footer<'_> {
    fn render(self, area: Rect, buf: &mut Buffer) {
        if let Some(notice) = self.notice() {
            return notice.render(area, buf);
        }
        let Self(app, theme) = self;
        let [keys, help] = Layout::horizontal([Fill(1), Length(8)]).areas(area);
        Label::left(theme, join_fitting(theme, keys.width, "  ", hints(app))).render(keys, buf);
        Label::right(theme, span("?", BOLD) + span(" help", DIM)).render(help, buf);
    }
}

fn hints(app: &App) -> Vec<Line<'static>> {
    let does = |binding: &Binding, wanted: Action| binding.keys.iter().any(|&(_, action)| action == wanted);
    let mut bindings: Vec<&Binding> = BINDINGS.iter().filter(|binding| !binding.hint.is_empty()).collect();
    bindings.retain(|binding| app.in_scope(binding.scope) && !(does(binding, Action::Undo) && app.undo.is_empty()));
    // With a cursor on a market, what can be done to its cell comes first.
    if app.view.tab == Tab::Live && app.view.focus.is_some() {
        let is_local = |scope| matches!(scope, Scope::Tour | Scope::Cursor | Scope::LiveMarket);
        bindings.sort_by_key(|binding| !(is_local(binding.scope) || does(binding, Action::Undo)));
    }
    let hint = |binding: &Binding| {
        let keys = if binding.label == "+ -" { "+/-" } else { binding.label.split(' ').next().unwrap_or("") };
        let hint = if does(binding, Action::Pause) && app.clock.paused { "resume" } else { binding.hint };
        span(keys, BOLD) + span(format!(" {hint}"), DIM)
    };
    bindings.into_iter().map(hint).collect()
}
