//! The keys that matter here, or a notice or a prompt in their place.

use super::prelude::*;
use crate::scenario::Tab;
use crate::tui::state::keys::{BINDINGS, Binding, Scope};
use crate::tui::state::overlay::Overlay;

/// A longer notice would squeeze the panels of the smallest screen.
const MOST_ROWS: u16 = 3;
/// Short hints do not crowd in: 80 columns have six.
const ROOM_FOR_A_HINT: u16 = 11;
const MOST_TYPED_WIDTH: u16 = 40;

pub struct Footer<'a>(pub &'a App, pub Theme);

impl Footer<'_> {
    pub fn height(&self, width: u16) -> u16 {
        self.notice().map_or(1, |notice| notice.height(width, MOST_ROWS))
    }

    fn notice(&self) -> Option<Prose> {
        let Self(app, theme) = *self;
        if let Some(Overlay::Prompt(prompt)) = &app.overlay {
            let (lead, hints) = app.prompt_words(prompt);
            let [text, cursor] = typing(&prompt.text, MOST_TYPED_WIDTH);
            let cause = prompt.error.as_ref().and_then(|error| error.lines().next());
            let remark = cause.map_or_else(|| span(hints, DIM), |cause| span(cause, RED));
            return Some(Prose::new(theme, span(lead, AMBER) + text + cursor + span("  ", PLAIN) + remark));
        }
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
        let mut hints = hints(app);
        hints.truncate(usize::from(keys.width / ROOM_FOR_A_HINT));
        Label::left(theme, join_fitting(theme, keys.width, "  ", hints)).render(keys, buf);
        Label::right(theme, span("?", BOLD) + span(" help", DIM)).render(help, buf);
    }
}

fn hints(app: &App) -> Vec<Line<'static>> {
    let does = |binding: &Binding, wanted: Action| binding.keys.iter().any(|&(_, action)| action == wanted);
    let mut bindings: Vec<&Binding> = BINDINGS.iter().filter(|binding| !binding.hint.is_empty()).collect();
    bindings.retain(|binding| app.in_scope(binding.scope) && !(does(binding, Action::Undo) && app.undo.is_empty()));
    // A key belongs to the first binding in scope that has it.
    let mut seen = std::collections::HashSet::new();
    bindings.retain(|binding| seen.insert(binding.label));
    // With a cursor on a market, what can be done to its cell comes first.
    if app.view.tab == Tab::Live && app.view.focus.is_some() {
        let is_local =
            |scope| matches!(scope, Scope::Tour | Scope::Filled | Scope::Cursor | Scope::WhatIf | Scope::Entry);
        bindings.sort_by_key(|binding| !(is_local(binding.scope) || does(binding, Action::Undo)));
    }
    if app.view.tab == Tab::Answer {
        let is_local = |binding: &Binding| {
            matches!(binding.scope, Scope::Answer | Scope::Entry)
                || does(binding, Action::Find)
                || does(binding, Action::Save)
        };
        bindings.retain(|binding| is_local(binding) || matches!(binding.scope, Scope::Markets | Scope::WhatIf));
        bindings.sort_by_key(|binding| !is_local(binding));
    }
    let hint = |binding: &Binding| {
        let is_pair = ["+ -", "{ }"].contains(&binding.label);
        let keys = if is_pair { binding.label.replace(' ', "/") } else { binding.label.split(' ').take(1).collect() };
        let hint = if does(binding, Action::Pause) && app.clock.paused { "resume" } else { binding.hint };
        span(keys, BOLD) + span(format!(" {hint}"), DIM)
    };
    bindings.into_iter().map(hint).collect()
}
