//! Clicks and the wheel. Panels say what lies where, as they draw.

use crossterm::event::KeyCode;

use super::app::{App, Focus};
use super::keys::{Action, Key};
use crate::scenario::Tab;

impl App {
    pub(super) fn click(&mut self, action: Action) {
        self.notice = None;
        match (&self.overlay, action) {
            (None, _) => self.act(action),
            (Some(_), Action::PickRow(row)) => self.pick_in_overlay(row),
            _ => {}
        }
    }

    /// The wheel moves the cursor of the list or the panel under it.
    pub(super) fn scroll(&mut self, under: Option<Action>, across: isize, down: isize) {
        match under {
            _ if self.overlay.is_some() => {
                self.press(Key::Plain(if across + down > 0 { KeyCode::Down } else { KeyCode::Up }))
            }
            _ if self.view.tab != Tab::Live => self.act(Action::Move(across, down)),
            Some(pick @ (Action::PickCell(_) | Action::PickGood(_))) => {
                self.view.focus =
                    Some(if matches!(pick, Action::PickGood(_)) { Focus::Prices } else { Focus::Allocation });
                self.act(Action::Move(3 * across, 3 * down));
            }
            _ => {}
        }
    }
}
