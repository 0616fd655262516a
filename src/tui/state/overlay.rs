//! What can lie over the screen and take its keys.

use crossterm::event::KeyCode::{Char, Esc, Left, PageDown, PageUp, Right};

use super::keys::Key::{self, Plain};
use super::{form::Form, prompt::Prompt, save::SaveDialog};
use crate::choice::Way;
use crate::scenario::Scenario;
use crate::scenario::presets::PRESETS;

/// Help's page counts on without end; the view wraps it to the pages that it has.
pub enum Overlay {
    Help { page: isize },
    Presets { row: usize },
    Form(Form),
    Save(SaveDialog),
    Prompt(Prompt),
}

impl Overlay {
    pub fn presets(current: &Scenario) -> Self {
        Self::Presets { row: PRESETS.iter().position(|preset| preset.blurb().0 == current.title).unwrap_or(0) }
    }

    /// A key in help or the presets, where letters are not being typed. `None` if it closes them.
    pub fn browse(self, key: Key) -> Option<Self> {
        let way = match key {
            Plain(Char('j' | ' ') | PageDown | Right) => Some(Way::Next),
            Plain(Char('k') | PageUp | Left) => Some(Way::Previous),
            _ => key.way(),
        };
        match (self, way) {
            (Self::Help { page }, way) => Some(Self::Help { page: page.wrapping_add(way?.sign()) }),
            (Self::Presets { row }, Some(way)) => Some(Self::Presets { row: way.wrap(row, PRESETS.len()) }),
            _ if matches!(key, Plain(Esc | Char('q' | 'o'))) => None,
            (unchanged, _) => Some(unchanged),
        }
    }
}
