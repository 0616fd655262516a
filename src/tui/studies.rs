//! The state of the Race, Rates and Experiment tabs, and of the basin overlay.
//!
//! A study is made when it is first shown, and made again when what it studies has changed.

use std::sync::Arc;

use super::app::{App, Notice};
use super::keys::{Action, Player};
use super::update::{moved, stepped_rate};
use crate::choice::{Choice, Way};
use crate::error::{Result, refusal, refuse};
use crate::report::race::Cost;
use crate::run::settings::Key;
use crate::scenario::{Scenario, Tab};
use crate::study::Study;
use crate::study::basins::Basins;
use crate::study::experiment::{Experiment, Recipe};
use crate::study::race::{Race, RateSource};
use crate::study::sweep::{Extent, Sweep};
use crate::text::exact;

/// The exponents that `u` scans in place of the paper's families.
const RHO_SCAN: [f64; 7] = [-5.0, -2.0, -1.0, 0.0, 0.5, 0.9, 0.99];

pub struct Studies {
    pub race: Option<Arc<Race>>,
    pub sweep: Option<Arc<Sweep>>,
    pub experiment: Option<Arc<Experiment>>,
    pub basins: Option<Arc<Basins>>,
    pub race_rates: RateSource,
    pub race_cost: Cost,
    pub race_row: usize,
    /// `None` until it is moved from the scenario's own rates.
    pub rate_cursor: Option<[usize; 2]>,
    pub recipe: Recipe,
    pub experiment_row: usize,
    /// Why the study on show could not be done.
    pub failure: Option<String>,
}

impl Default for Studies {
    fn default() -> Self {
        Self {
            race: None,
            sweep: None,
            experiment: None,
            basins: None,
            race_rates: RateSource::Auto,
            race_cost: Cost::Steps,
            race_row: 0,
            rate_cursor: None,
            recipe: Recipe::default(),
            experiment_row: 0,
            failure: None,
        }
    }
}

/// Forgets a study that was stopped short, so that it is made again.
fn forget_if_stopped(study: &mut Option<Arc<impl Study>>) {
    study.take_if(|study| study.progress().is_stopped() && !study.progress().is_complete());
}

impl Studies {
    pub fn resume(&mut self, tab: Tab) {
        self.failure = None;
        match tab {
            Tab::Live => forget_if_stopped(&mut self.basins),
            Tab::Race => forget_if_stopped(&mut self.race),
            Tab::Rates => forget_if_stopped(&mut self.sweep),
            Tab::Experiment => forget_if_stopped(&mut self.experiment),
        }
    }

    pub fn rate_cursor(&self) -> Option<[usize; 2]> {
        self.rate_cursor.or(self.sweep.as_ref()?.grid().map(|grid| grid.nearest_own()))
    }

    /// Applies a change to a copy of the recipe, so that one that is refused changes nothing.
    pub fn edit_recipe(&mut self, change: impl FnOnce(&mut Recipe) -> Result<()>) -> Result<()> {
        let mut recipe = self.recipe.clone();
        change(&mut recipe)?;
        let experiment = Experiment::new(recipe.clone())?;
        self.experiment_row = self.experiment_row.min(experiment.groups.len() - 1);
        (self.recipe, self.experiment, self.failure) = (recipe, Some(Arc::new(experiment)), None);
        Ok(())
    }
}

impl Recipe {
    /// Overrides one of the paper's settings; with no text, restores it.
    pub(super) fn set(&mut self, key: Key, text: &str) -> Result<()> {
        crate::run::Settings::default().set(key, text)?;
        self.options.settings.retain(|(given, _)| *given != key);
        self.options.settings.extend((!text.trim().is_empty()).then(|| (key, text.trim().into())));
        Ok(())
    }
}

impl App {
    /// The study on show, if any.
    pub(super) fn study(&self) -> Option<Arc<dyn Study>> {
        let Studies { race, sweep, experiment, basins, .. } = &self.studies;
        Some(match self.view.tab {
            Tab::Live => basins.clone()?,
            Tab::Race => race.clone()?,
            Tab::Rates => sweep.clone()?,
            Tab::Experiment => experiment.clone()?,
        })
    }

    pub(super) fn refresh_studies(&mut self) {
        let before = self.study();
        let (scenario, studies) = (&self.scenario, &mut self.studies);
        match self.view.tab {
            Tab::Live if !self.view.basins => studies.basins = None,
            Tab::Live
                if scenario.on_market()
                    || studies.basins.as_ref().is_some_and(|basins| basins.serves(scenario, self.view.axes)) => {}
            Tab::Live => studies.basins = Some(Arc::new(Basins::new(scenario.clone(), self.view.axes))),
            Tab::Race
                if studies
                    .race
                    .as_ref()
                    .is_some_and(|race| Arc::ptr_eq(&race.scenario, scenario) && race.rates == studies.race_rates) => {}
            Tab::Race => studies.race = Some(Arc::new(Race::new(scenario.clone(), studies.race_rates))),
            Tab::Rates if studies.sweep.as_ref().is_some_and(|sweep| Arc::ptr_eq(&sweep.scenario, scenario)) => {}
            Tab::Rates => {
                (studies.sweep, studies.rate_cursor) =
                    (Some(Arc::new(Sweep::new(scenario.clone(), Extent::default()))), None)
            }
            Tab::Experiment if studies.experiment.is_some() => {}
            Tab::Experiment => studies.experiment = Experiment::new(studies.recipe.clone()).ok().map(Arc::new),
        }
        if before.zip(self.study()).is_none_or(|(before, now)| !Arc::ptr_eq(&before, &now)) {
            self.studies.failure = None;
        }
    }

    pub(super) fn study_failed(&mut self, study: &Arc<dyn Study>, failure: String) {
        study.progress().stop();
        match self.study() {
            Some(shown) if !Arc::ptr_eq(&shown, study) => {}
            _ if self.view.tab == Tab::Live => self.notice = Some(Notice::Problem(failure)),
            _ => self.studies.failure = Some(failure),
        }
    }

    /// `None` for an action that means the same as it does in Live.
    pub(super) fn act_on_study(&mut self, action: Action) -> Option<Result<()>> {
        let study = self.study();
        let studies = &mut self.studies;
        match (self.view.tab, action) {
            (Tab::Live, _) => return None,
            (_, Action::Back) => match study.filter(|study| study.progress().is_under_way()) {
                Some(study) => study.progress().stop(),
                None => self.view.tab = Tab::Live,
            },
            (Tab::Race, Action::RaceRates) => studies.race_rates = studies.race_rates.cycled(Way::Next),
            (Tab::Race, Action::RaceCost) => {
                studies.race_cost = if studies.race_cost == Cost::Steps { Cost::Evaluations } else { Cost::Steps }
            }
            (Tab::Race, Action::Move(across, down)) => {
                studies.race_row = moved(studies.race_row, across + down, studies.race.as_ref()?.entrants.len())
            }
            (Tab::Race, Action::PickRow(row)) => studies.race_row = row,
            (Tab::Race, Action::Take) => return Some(self.take_lane()),
            (Tab::Rates, Action::Move(across, down)) => {
                if let Some(([outer, inner], grid)) = studies.rate_cursor().zip(studies.sweep.as_ref()?.grid()) {
                    studies.rate_cursor =
                        Some([moved(outer, -down, grid.outer.len()), moved(inner, across, grid.inner.len())]);
                }
            }
            (Tab::Rates, Action::PickRates(cell)) => studies.rate_cursor = Some(cell),
            (Tab::Rates, Action::Take) => return Some(self.take_rates()),
            (Tab::Experiment, Action::Take) => return Some(self.take_worst_market()),
            (Tab::Experiment, _) => return self.act_on_experiment(action),
            _ => return None,
        }
        Some(Ok(()))
    }

    fn act_on_experiment(&mut self, action: Action) -> Option<Result<()>> {
        let studies = &mut self.studies;
        let experiment = studies.experiment.clone()?;
        let settings = &experiment.groups[studies.experiment_row].settings;
        let mut set = |key: Key, text: &str| Some(studies.edit_recipe(|recipe| recipe.set(key, text)));
        match action {
            Action::Algorithm(way) => set(Key::Algorithm, settings.algorithm_or_default().cycled(way).name()),
            Action::Schedule => set(
                Key::Schedule,
                settings.schedule.unwrap_or(crate::algorithm::Schedule::Constant).cycled(Way::Next).name(),
            ),
            Action::Redraw => {
                set(Key::Seed, &(settings.seed_or_default().wrapping_add(1) & crate::limits::SEED).to_string())
            }
            Action::Rate(player, way) => {
                let (key, rate) = if player == Player::Outer {
                    (Key::OuterRate, settings.outer_rate)
                } else {
                    (Key::InnerRate, settings.inner_rate)
                };
                match rate {
                    Some(rate) => set(key, &exact(stepped_rate(rate, way))),
                    None => Some(Err(refusal!("each market has its own auto rate; type one for all under ,"))),
                }
            }
            Action::AutoRates => Some(studies.edit_recipe(|recipe| {
                let choices = [
                    (Key::OuterRate, "auto"),
                    (Key::InnerRate, "auto"),
                    (Key::Schedule, ""),
                    (Key::Ascent, "log-utility"),
                ];
                choices.into_iter().try_for_each(|(key, text)| recipe.set(key, text))
            })),
            Action::Utility(_) | Action::Rho(_) => Some(studies.edit_recipe(|recipe| {
                recipe.rhos = if recipe.rhos.is_empty() { RHO_SCAN.into() } else { Vec::new() };
                Ok(())
            })),
            Action::Move(across, down) => {
                studies.experiment_row = moved(studies.experiment_row, across + down, experiment.groups.len());
                Some(Ok(()))
            }
            Action::PickRow(row) => {
                studies.experiment_row = row.min(experiment.groups.len() - 1);
                Some(Ok(()))
            }
            _ => None,
        }
    }

    /// Shows in Live what a study found, at the step where the study left it.
    fn take_to_live(&mut self, settings: crate::run::Settings, step: u64) {
        self.change_to(Scenario::clone(&self.scenario).with_settings(settings));
        self.clock.go_to(step);
        (self.view.tab, self.clock.paused, self.clock.hold_at) = (Tab::Live, true, None);
    }

    fn take_lane(&mut self) -> Result<()> {
        let standings = self.studies.race.as_ref().map(|race| race.standings()).unwrap_or_default();
        let lane = &standings.get(self.studies.race_row).ok_or_else(|| refusal!("that lane has no result yet"))?.lane;
        self.take_to_live(lane.settings.clone(), lane.now().step);
        Ok(())
    }

    fn take_rates(&mut self) -> Result<()> {
        let (Some(sweep), Some(cell)) = (self.studies.sweep.clone(), self.studies.rate_cursor()) else {
            refuse!("there are no rates to take")
        };
        sweep.grid().into_iter().for_each(|grid| self.take_to_live(grid.settings_at(cell), sweep.steps));
        Ok(())
    }

    fn take_worst_market(&mut self) -> Result<()> {
        let experiment = self.studies.experiment.clone().ok_or_else(|| refusal!("there is no experiment"))?;
        let results = experiment.results();
        let (group, summary) =
            results.get(self.studies.experiment_row).ok_or_else(|| refusal!("that family has no result yet"))?;
        let mut scenario = experiment.scenario(group, summary.worst_seed)?;
        scenario.description =
            format!("The worst of the experiment's {} markets: seed {}.", summary.markets, summary.worst_seed);
        self.open(scenario);
        self.clock.go_to(group.last_step());
        self.clock.paused = true;
        Ok(())
    }
}
