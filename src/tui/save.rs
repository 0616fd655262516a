//! The `w` key: choosing what to save, and saving it.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;

use super::app::{App, Effect, Notice};
use super::export;
use super::keys::Key;
use super::overlay::{Overlay, type_into, way_of};
use super::solver::Snapshot;
use crate::choice::{Choice, choice};
use crate::report::ending::format_for;
use crate::report::output::{Draft, Existing};
use crate::report::trace::{Trace, default_stride, write_kept};
use crate::scenario::{Scenario, Tab};
use crate::study::Progress;

choice! {
    pub enum Kind as "kind of file" {
        Scenario = "toml",
        Trace = "csv",
        Frame = "svg",
    }
}

impl Kind {
    pub fn description(self) -> &'static str {
        match self {
            Self::Scenario => "The scenario, which reopens at this step",
            Self::Trace => "The trace of the run so far",
            Self::Frame => "This screen, as a picture",
        }
    }
}

#[derive(Clone)]
pub struct SaveDialog {
    pub kind: Kind,
    pub name: String,
    /// The name is still the suggested one, which typing replaces.
    pub suggested: bool,
    /// The file is there already, and the user is being asked.
    pub confirming: bool,
    pub error: Option<String>,
}

pub struct SaveRequest {
    dialog: SaveDialog,
    existing: Existing,
    scenario: Scenario,
    shown: Option<Arc<Snapshot>>,
}

/// A request that has been tried.
pub struct Saved {
    dialog: SaveDialog,
    result: io::Result<&'static str>,
}

impl App {
    pub(super) fn save_dialog(&mut self) -> SaveDialog {
        // What is saved should be what was on the screen.
        self.clock.paused = true;
        self.clock.go_to(self.clock.step);
        SaveDialog {
            kind: Kind::Scenario,
            name: format!("step-{}.toml", self.clock.step),
            suggested: true,
            confirming: false,
            error: None,
        }
    }

    pub(super) fn press_in_save(&mut self, mut dialog: SaveDialog, key: Key) -> Option<SaveDialog> {
        let confirming = std::mem::take(&mut dialog.confirming);
        dialog.error = None;
        match (key, way_of(key)) {
            (Key::Plain(KeyCode::Char('y' | 'Y')), _) if confirming => {
                return self.request(dialog, Existing::Replace);
            }
            _ if confirming => {}
            (Key::Plain(KeyCode::Esc), _) => return None,
            (Key::Plain(KeyCode::Enter), _) if dialog.name.trim().is_empty() => {
                dialog.error = Some("type a name for the file".into())
            }
            (Key::Plain(KeyCode::Enter), _) => return self.request(dialog, Existing::Keep),
            (_, Some(way)) => {
                dialog.kind = dialog.kind.cycled(way);
                dialog.name = PathBuf::from(&dialog.name).with_extension(dialog.kind.name()).to_string_lossy().into();
            }
            _ => {
                if dialog.suggested && matches!(key, Key::Plain(KeyCode::Char(_))) {
                    dialog.name.clear();
                }
                dialog.suggested &= !type_into(&mut dialog.name, key);
            }
        }
        Some(dialog)
    }

    fn request(&mut self, mut dialog: SaveDialog, existing: Existing) -> Option<SaveDialog> {
        // The name decides how the file is read back, so an ending that names a kind picks that kind.
        let path = PathBuf::from(dialog.name.trim());
        let offered: Vec<_> = Kind::ALL.iter().map(|&kind| (kind.name(), kind)).collect();
        match format_for(Some(&path), None, &offered) {
            Ok(Some(kind)) => dialog.kind = kind,
            Ok(None) => dialog.name = format!("{}.{}", path.display(), dialog.kind),
            Err(error) => return Some(SaveDialog { error: Some(error.to_string()), ..dialog }),
        }
        // From a study's tab, the steps that matter are the study's.
        let steps = match self.view.tab {
            Tab::Race => self.studies.race.as_ref().map(|race| race.steps),
            Tab::Rates => self.studies.sweep.as_ref().map(|sweep| sweep.steps),
            _ => None,
        };
        let mut scenario = self.scenario.at_step(steps.unwrap_or(self.clock.step));
        if !self.as_opened {
            scenario.description.clear();
        }
        scenario.view = Some(self.view.saved(&scenario, self.clock.step));
        self.effects.push(Effect::Save(Box::new(SaveRequest {
            dialog,
            existing,
            scenario,
            shown: self.shown.clone(),
        })));
        None
    }

    pub(super) fn saved(&mut self, Saved { dialog, result }: Saved) {
        match result {
            Ok(remark) => self.notice = Some(Notice::Info(format!("Saved {}{remark}.", dialog.name))),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                self.overlay = Some(Overlay::Save(SaveDialog { confirming: true, ..dialog }))
            }
            Err(error) => {
                self.overlay = Some(Overlay::Save(SaveDialog { error: Some(format!("not saved: {error}")), ..dialog }))
            }
        }
    }
}

impl SaveRequest {
    /// `screen` is the frame, without the dialog.
    pub fn carry_out(self, screen: &Buffer) -> Saved {
        let name = self.dialog.name.trim();
        let home = name.strip_prefix("~/").zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
        let result = Draft::begin(&home.unwrap_or(name.into()), self.existing).and_then(|mut draft| {
            let remark = match self.dialog.kind {
                Kind::Scenario => draft.write_all(self.scenario.to_toml().as_bytes()).map(|()| "")?,
                Kind::Frame => draft.write_all(export::svg(screen).as_bytes()).map(|()| "")?,
                Kind::Trace => self.write_trace(&mut draft)?,
            };
            draft.finish().map(|()| remark)
        });
        Saved { dialog: self.dialog, result }
    }

    fn write_trace(&self, sink: impl Write) -> io::Result<&'static str> {
        /// About a second of stepping and measuring.
        const MOST_CELLS: u64 = 100_000_000;
        let Snapshot { scenario, outcome, .. } =
            &**self.shown.as_ref().ok_or_else(|| io::Error::other("there is no run yet"))?;
        let cells_per_step = if scenario.on_market() { outcome.last.point.inner.len() as u64 + 1000 } else { 5000 };
        if outcome.steps.saturating_mul(cells_per_step) > MOST_CELLS {
            return write_kept(outcome, sink)
                .map(|()| " with the steps that were kept; `run --trace` writes every step");
        }
        let mut run = scenario.run().map_err(io::Error::other)?;
        let yardstick = run.yardstick(scenario.problem.reference().ok());
        Trace { scenario, yardstick, end: outcome.steps, stride: default_stride(outcome.steps), delimiter: b',' }
            .write(&mut run, &Progress::default(), sink)
            .map(|()| "")
    }
}
