//! What each action does to the state.

use super::app::{App, Effect, Focus, Notice};
use super::keys::{Action, Key, Player, action_for};
use super::overlay::Overlay;
use crate::algorithm::Plan;
use crate::choice::{Choice, Way};
use crate::error::{Result, refusal, refuse};
use crate::market::Utility;
use crate::scenario::{Scenario, Tab};
use crate::text::rounded;

/// The exponents that the ρ keys step through. 0 is Cobb-Douglas.
const RHOS: [f64; 15] = [-20.0, -10.0, -5.0, -2.0, -1.0, -0.5, -0.2, 0.0, 0.2, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99];

/// The next of 1, 2, 3, 5, 10, 20… above or below `rate`.
pub fn stepped_rate(rate: f64, way: Way) -> f64 {
    let decade = 10f64.powi(rate.log10().floor() as i32);
    let mut ladder = [0.5, 1.0, 2.0, 3.0, 5.0, 10.0, 20.0].into_iter().map(|digit| rounded(digit * decade, 1));
    let rung = if way == Way::Next { ladder.find(|&rung| rung > rate) } else { ladder.rfind(|&rung| rung < rate) };
    rung.filter(|rung| rung.is_normal()).unwrap_or(rate)
}

/// `index` moved by `amount`, staying below `count`.
pub fn moved(index: usize, amount: isize, count: usize) -> usize {
    index.saturating_add_signed(amount).min(count.saturating_sub(1))
}

impl App {
    pub(super) fn press(&mut self, key: Key) {
        self.notice = None;
        let action = action_for(key, |scope| self.in_scope(scope));
        match action {
            Some(action) if self.overlay.is_none() || matches!(key, Key::Control(_)) => self.act(action),
            _ if self.overlay.is_some() => {
                self.press_in_overlay(key);
                self.refresh_studies();
            }
            _ => self.explain_unused(key),
        }
    }

    /// A key that works elsewhere should not seem broken here.
    fn explain_unused(&mut self, key: Key) {
        match action_for(key, |_| true) {
            Some(Action::Move(..)) => self.inform("Press tab to focus a panel; the arrows then move in it."),
            Some(Action::Utility(_) | Action::Rho(_) | Action::Redraw) => {
                self.inform("That key is for markets; o opens one.")
            }
            _ => {}
        }
    }

    pub(super) fn act(&mut self, action: Action) {
        let done = match self.act_on_study(action) {
            Some(done) => done,
            None => self.try_act(action),
        };
        if let Err(error) = done {
            self.notice = Some(Notice::Problem(error.to_string()));
        }
        self.refresh_studies();
    }

    fn try_act(&mut self, action: Action) -> Result<()> {
        match action {
            Action::Pause => self.clock.paused = !self.clock.paused,
            Action::Step(way) => {
                self.clock.paused = true;
                self.clock.go_to(self.clock.step.saturating_add_signed(way.sign() as i64));
            }
            Action::Speed(way) => self.clock.speed = self.clock.speed.stepped(way),
            Action::Restart => self.clock.go_to(0),
            Action::Iterate => self.view.iterate = self.view.iterate.cycled(Way::Next),

            Action::Algorithm(way) => self.edit(|scenario| {
                let others = std::iter::successors(Some(scenario.settings.algorithm_or_default()), |algorithm| {
                    Some(algorithm.cycled(way))
                });
                scenario.settings.algorithm =
                    others.skip(1).find(|algorithm| algorithm.check_applies(scenario.on_market()).is_ok());
                Ok(())
            })?,
            Action::Utility(way) => self.edit(|scenario| {
                let family = scenario.market().map(|market| market.utility.family().cycled(way));
                family.map_or(Ok(()), |family| scenario.set_utility(family.with_rho(scenario.rho)))
            })?,
            Action::Rho(way) => self.slide_rho(way)?,
            Action::Rate(player, way) => self.step_rate(player, way)?,
            Action::AutoRates => self.edit(|scenario| {
                scenario.settings.forget_rates();
                Ok(())
            })?,
            Action::Schedule => {
                let schedule = self.plan()?.0.outer.schedule.cycled(Way::Next);
                self.edit(|scenario| {
                    (scenario.settings.schedule, scenario.settings.inner_schedule) = (Some(schedule), None);
                    Ok(())
                })?;
            }
            Action::Redraw => self.redraw()?,
            Action::WhatIf(quantity, way) => self.what_if(quantity, way)?,
            Action::Undo => self.undo()?,

            Action::Basins => self.view.basins = !self.view.basins,
            Action::Bounds => self.view.bounds = !self.view.bounds,
            Action::Axis(which) => self.cycle_axis(which),
            Action::Show(tab) => self.show(tab),
            Action::Focus(way) => {
                let panels: &[_] = if self.scenario.on_market() {
                    &[None, Some(Focus::Allocation), Some(Focus::Prices)]
                } else {
                    &[None, Some(Focus::Plane)]
                };
                let index = panels.iter().position(|&panel| panel == self.view.focus).unwrap_or(0);
                self.view.focus = panels[way.wrap(index, panels.len())];
            }
            Action::Back if self.view.focus.is_some() => self.view.focus = None,
            Action::Back => self.ghost = None,
            Action::Move(across, down) => self.move_cursor(across, down)?,
            Action::PickCell(cell) => self.point_at(cell, Focus::Allocation),
            Action::PickGood(good) => self.point_at([self.view.cursor[0], good], Focus::Prices),
            Action::PickStart(place) => {
                self.view.focus = Some(Focus::Plane);
                self.place_start(|axis, _| place[axis])?;
            }

            Action::Tour if self.tour.is_some() => {
                self.tour = None;
                self.bring_own_back();
            }
            Action::Tour => self.begin_tour(),
            Action::TourStep(way) => self.step_tour(way)?,
            Action::Presets => self.overlay = Some(Overlay::presets(&self.scenario)),
            Action::Settings => self.overlay = Some(Overlay::Form(Default::default())),
            Action::Save => self.overlay = Some(Overlay::Save(self.save_dialog())),
            Action::Help => self.overlay = Some(Overlay::Help { page: 0 }),
            Action::Repaint => self.effects.push(Effect::Repaint),
            Action::Suspend => self.effects.push(Effect::Suspend),
            Action::Quit => self.effects.push(Effect::Quit),
            // These are the studies' own.
            Action::Take | Action::RaceRates | Action::RaceCost | Action::PickRates(_) | Action::PickRow(_) => {}
        }
        Ok(())
    }

    /// Applies a change to a copy of the scenario, so that one that is refused changes nothing.
    pub(super) fn edit(&mut self, change: impl FnOnce(&mut Scenario) -> Result<()>) -> Result<()> {
        let mut scenario = Scenario::clone(&self.scenario);
        change(&mut scenario)?;
        self.change_to(scenario);
        Ok(())
    }

    /// The present settings as resolved: from the solver's answer if that is up to date.
    fn plan(&self) -> Result<(Plan, bool)> {
        match self.shown.as_ref().filter(|shown| std::sync::Arc::ptr_eq(&shown.scenario, &self.scenario)) {
            Some(shown) => Ok((shown.outcome.plan, shown.outcome.scaled)),
            None if self.scenario.on_market() || self.scenario.problem.known_reference().is_some() => {
                self.scenario.plan()
            }
            None => refuse!("the game is not solved yet"),
        }
    }

    fn step_rate(&mut self, player: Player, way: Way) -> Result<()> {
        let (plan, scaled) = self.plan()?;
        let [outer, inner, _] = plan.paces_used();
        let (pace, name) = if player == Player::Outer { (outer, "outer") } else { (inner, "inner") };
        let pace =
            pace.ok_or_else(|| refusal!("{} has no {name} rate", plan.algorithm.title(self.scenario.on_market())))?;
        self.edit(|scenario| {
            if pace.auto {
                scenario.settings.pin(&plan, scaled);
            }
            let rate = if player == Player::Outer {
                &mut scenario.settings.outer_rate
            } else {
                &mut scenario.settings.inner_rate
            };
            *rate = Some(stepped_rate(pace.rate, way));
            Ok(())
        })
    }

    fn slide_rho(&mut self, way: Way) -> Result<()> {
        let rho = match self.scenario.market().map(|market| market.utility) {
            Some(Utility::Ces { rho }) => rho,
            Some(Utility::CobbDouglas) => 0.0,
            Some(Utility::Leontief) => f64::NEG_INFINITY,
            _ => 1.0,
        };
        let next = if way == Way::Next {
            RHOS.into_iter().find(|&next| next > rho)
        } else {
            RHOS.into_iter().rfind(|&next| next < rho)
        };
        let next = next.ok_or_else(|| refusal!("ρ goes no further that way"))?;
        self.edit(|scenario| {
            scenario.set_utility(if next == 0.0 { Utility::CobbDouglas } else { Utility::Ces { rho: next } })
        })
    }

    fn redraw(&mut self) -> Result<()> {
        let seed = self.scenario.settings.seed_or_default().wrapping_add(1) & crate::limits::SEED;
        let size = self.scenario.market().map(|market| market.size());
        self.set_own_aside();
        self.edit(|scenario| size.map_or(Ok(()), |size| scenario.redraw(size, seed)))?;
        self.undo.clear();
        let way_back = if self.set_aside.is_some() { " z brings yours back." } else { "" };
        self.inform(format!("Drew the random market of seed {seed}.{way_back}"));
        Ok(())
    }

    fn show(&mut self, tab: Tab) {
        self.studies.resume(tab);
        self.view.tab = tab;
    }
}
