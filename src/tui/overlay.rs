//! Help, the preset list, the settings form and the save dialog: their state and their keys.

use crossterm::event::KeyCode;

use super::app::{App, Notice};
use super::keys::Key;
use super::save::SaveDialog;
use crate::choice::{Choice, Way};
use crate::error::Result;
use crate::run::settings::Key as Setting;
use crate::run::setup::resolved;
use crate::scenario::presets::PRESETS;
use crate::scenario::{Field, Options, Scenario, Tab};
use crate::study::experiment::{parse_markets, parse_rhos};
use crate::text::{exact, printable};

const LONGEST_TEXT: usize = 1000;

pub enum Overlay {
    /// The page counts on without end; the view wraps it to the pages that it has.
    Help {
        page: isize,
    },
    Presets {
        row: usize,
    },
    Form(Form),
    Save(SaveDialog),
}

impl Overlay {
    pub fn presets(current: &Scenario) -> Self {
        Self::Presets { row: PRESETS.iter().position(|preset| preset.blurb().0 == current.title).unwrap_or(0) }
    }
}

#[derive(Default)]
pub struct Form {
    pub row: usize,
    /// What has been typed in place of the row's value.
    pub typed: Option<String>,
    pub error: Option<String>,
}

/// A row of the form.
pub struct Item {
    pub name: String,
    /// As it would be typed; `None` if it is left to be chosen.
    pub given: Option<String>,
    /// What was chosen, if that is known.
    pub chosen: Option<String>,
    pub help: String,
    target: Target,
}

#[derive(Clone, Copy)]
enum Target {
    Scenario(Field),
    Markets,
    MarketSize,
    Rhos,
    Experiment(Setting),
}

/// Edits a line of text, and says whether the key was one that does so.
pub fn type_into(text: &mut String, key: Key) -> bool {
    match key {
        Key::Plain(KeyCode::Char(character)) if text.len() < LONGEST_TEXT => text.push(character),
        Key::Plain(KeyCode::Backspace) => drop(text.pop()),
        Key::Control('u') => text.clear(),
        _ => return false,
    }
    true
}

/// Which way a key moves through a list.
pub fn way_of(key: Key) -> Option<Way> {
    match key {
        Key::Plain(KeyCode::Down | KeyCode::Tab) => Some(Way::Next),
        Key::Plain(KeyCode::Up | KeyCode::BackTab) => Some(Way::Previous),
        _ => None,
    }
}

/// Likewise, where letters are not being typed.
fn browsing_way_of(key: Key) -> Option<Way> {
    match key {
        Key::Plain(KeyCode::Char('j' | ' ') | KeyCode::PageDown | KeyCode::Right) => Some(Way::Next),
        Key::Plain(KeyCode::Char('k') | KeyCode::PageUp | KeyCode::Left) => Some(Way::Previous),
        _ => way_of(key),
    }
}

impl App {
    pub(super) fn press_in_overlay(&mut self, key: Key) {
        const ENTER: Key = Key::Plain(KeyCode::Enter);
        self.overlay = match self.overlay.take() {
            Some(Overlay::Help { page }) => {
                browsing_way_of(key).map(|way| Overlay::Help { page: page.wrapping_add(way.sign()) })
            }
            Some(Overlay::Presets { row }) if key == ENTER => {
                match PRESETS[row].load(&Options::default()) {
                    Ok(scenario) => self.open(scenario),
                    Err(error) => self.notice = Some(Notice::Problem(error.to_string())),
                }
                None
            }
            Some(Overlay::Presets { .. }) if matches!(key, Key::Plain(KeyCode::Esc | KeyCode::Char('q' | 'o'))) => None,
            Some(Overlay::Presets { row }) => {
                Some(Overlay::Presets { row: browsing_way_of(key).map_or(row, |way| way.wrap(row, PRESETS.len())) })
            }
            Some(Overlay::Form(form)) => self.press_in_form(form, key).map(Overlay::Form),
            Some(Overlay::Save(dialog)) => self.press_in_save(dialog, key).map(Overlay::Save),
            None => None,
        };
    }

    /// Pasted text goes into a field that is open for typing, and is never taken for keys.
    pub(super) fn paste(&mut self, text: &str) {
        if matches!(self.overlay, Some(Overlay::Form(_) | Overlay::Save(SaveDialog { confirming: false, .. }))) {
            printable(text)
                .trim()
                .chars()
                .take(LONGEST_TEXT)
                .for_each(|character| self.press_in_overlay(Key::Plain(KeyCode::Char(character))));
        }
    }

    /// A click on a row of the open list.
    pub(super) fn pick_in_overlay(&mut self, picked: usize) {
        match &mut self.overlay {
            Some(Overlay::Presets { row }) if *row == picked => self.press(Key::Plain(KeyCode::Enter)),
            Some(Overlay::Presets { row }) => *row = picked,
            Some(Overlay::Form(form)) => *form = Form { row: picked, ..Form::default() },
            _ => {}
        }
    }

    fn press_in_form(&mut self, mut form: Form, key: Key) -> Option<Form> {
        let items = self.form_items();
        form.row = form.row.min(items.len() - 1);
        let (item, way) = (&items[form.row], way_of(key));
        match (key, form.typed.take()) {
            (Key::Plain(KeyCode::Esc), typed) => {
                return typed.map(|_| Form { row: form.row, ..Form::default() });
            }
            (Key::Plain(KeyCode::Enter), None) => form.typed = Some(item.given.clone().unwrap_or_default()),
            (_, typed) if way.is_some() || key == Key::Plain(KeyCode::Enter) => {
                form.error = typed
                    .as_ref()
                    .and_then(|text| self.apply(item.target, text).err())
                    .map(|error| error.at(&item.name).to_string());
                match form.error {
                    Some(_) => form.typed = typed,
                    None => form.row = way.map_or(form.row, |way| way.wrap(form.row, items.len())),
                }
            }
            (_, typed) => {
                let mut text = typed.clone().unwrap_or_default();
                form.typed = if type_into(&mut text, key) { Some(text) } else { typed };
            }
        }
        Some(form)
    }

    fn apply(&mut self, target: Target, text: &str) -> Result<()> {
        match target {
            Target::Scenario(field) => {
                self.edit(|scenario| scenario.set(field, text))?;
                if matches!(field, Field::Size | Field::Solver(Setting::Seed)) {
                    self.undo.clear();
                }
                // In the explorer, the number of steps is a place to go.
                if let (Field::Solver(Setting::Steps), Some(steps)) = (field, self.scenario.settings.steps) {
                    self.clock.go_to(steps);
                    (self.clock.paused, self.clock.hold_at) = (true, None);
                }
                Ok(())
            }
            Target::Markets => {
                self.studies.edit_recipe(|recipe| parse_markets(text).map(|markets| recipe.markets = markets))
            }
            Target::MarketSize => self.studies.edit_recipe(|recipe| text.parse().map(|size| recipe.size = size)),
            Target::Rhos => self.studies.edit_recipe(|recipe| parse_rhos(text).map(|rhos| recipe.rhos = rhos)),
            Target::Experiment(key) => self.studies.edit_recipe(|recipe| recipe.set(key, text)),
        }
    }

    pub(super) fn form_items(&self) -> Vec<Item> {
        if self.view.tab == Tab::Experiment {
            return self.experiment_items();
        }
        let scenario = &self.scenario;
        let item = |field: Field| {
            let given = |name: &str, value: Option<String>, help: &str| Item {
                name: name.into(),
                given: value,
                chosen: None,
                help: help.into(),
                target: Target::Scenario(field),
            };
            match field {
                Field::Utility => given(
                    "utility",
                    scenario.market().map(|market| market.utility.family().to_string()),
                    "linear, cobb-douglas, leontief, ces or quasi-linear",
                ),
                Field::Rho => given(
                    "rho",
                    Some(exact(scenario.rho)),
                    "The exponent of ces: below 1, and not 0. Setting it switches to ces",
                ),
                Field::Size => given(
                    "size",
                    scenario.market().map(|market| market.size().to_string()),
                    "Buyers x goods of the random market",
                ),
                Field::Start(index) => {
                    let variable = scenario.variables()[index];
                    let help = format!("Where {} starts: from {} to {}", variable.name, variable.low, variable.high);
                    given(
                        &format!("start {}", variable.name),
                        scenario.start_point().map(|start| exact(start.coordinate(index))),
                        &help,
                    )
                }
                Field::Solver(key) => Item {
                    chosen: self.shown.as_ref().map(|shown| {
                        resolved(key, &shown.outcome.plan, shown.outcome.scaled, scenario.settings.steps_or_default())
                            .to_string()
                    }),
                    ..given(key.name(), scenario.settings.get(key).map(|value| value.to_string()), key.help())
                },
            }
        };
        scenario.fields().into_iter().map(item).collect()
    }

    fn experiment_items(&self) -> Vec<Item> {
        let recipe = &self.studies.recipe;
        let item = |name: &str, given: Option<String>, help: &str, target| Item {
            name: name.into(),
            given,
            chosen: None,
            help: help.into(),
            target,
        };
        let rhos =
            (!recipe.rhos.is_empty()).then(|| recipe.rhos.iter().map(|&rho| exact(rho)).collect::<Vec<_>>().join(", "));
        let own = [
            item("markets", Some(recipe.markets.to_string()), "Markets of each family", Target::Markets),
            item("size", Some(recipe.size.to_string()), "Buyers x goods of each market", Target::MarketSize),
            item(
                "rho",
                rhos,
                "CES exponents to scan in place of the paper's families, such as -2, 0, 0.5",
                Target::Rhos,
            ),
        ];
        let group = self.studies.experiment.as_ref().map(|experiment| &experiment.groups[self.studies.experiment_row]);
        let settings = Setting::ALL.iter().map(|&key| {
            let given = recipe.options.settings.iter().find(|(given, _)| *given == key).map(|(_, text)| text.clone());
            let chosen = group.and_then(|group| group.settings.get(key)).map(|value| value.to_string());
            Item { chosen, ..item(key.name(), given, key.help(), Target::Experiment(key)) }
        });
        own.into_iter().chain(settings).collect()
    }
}
