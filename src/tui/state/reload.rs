//! Takes in the user's file again, once it has been saved.

use std::sync::Arc;

use super::app::App;
use super::view_state::ViewState;
use crate::scenario::{Scenario, Tab};

impl App {
    /// Replays to the same step. A mistake is shown, and the last good scenario stays.
    pub fn reload(&mut self, loaded: Result<Scenario, String>) {
        self.mistake = loaded.as_ref().err().cloned();
        let Ok(loaded) = loaded else { return };
        self.bring_own_back();
        let mut scenario = loaded.clone();
        let has_kept_changes = self.is_own && scenario.keep_changes(&self.opened, &self.scenario);
        let has_same_variables = scenario.has_the_variables_of(&self.scenario);
        self.change_to(scenario);
        if !has_same_variables {
            let tab = Some(self.view.tab).filter(|&tab| tab != Tab::Answer || self.scenario.on_market());
            self.view = ViewState { tab: tab.unwrap_or(Tab::Live), ..ViewState::of(&self.scenario) };
            self.shown = None;
            self.ghost = None;
        }
        self.opened = Arc::new(loaded);
        self.as_opened = !has_kept_changes;
        self.is_own = true;
        self.tour = None;
        self.undo.clear();
        self.inform(if has_kept_changes { "Reloaded, with the changes that you made here." } else { "Reloaded." });
        self.refresh_studies();
    }
}
