//! What the user has chosen to look at.

use crate::choice::Way;
use crate::game::Game;
use crate::run::Iterate;
use crate::scenario::{SavedView, Scenario, Tab};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Focus {
    Prices,
    Allocation,
    Plane,
}

pub struct ViewState {
    pub tab: Tab,
    pub iterate: Iterate,
    pub focus: Option<Focus>,
    /// A buyer and a good.
    pub cursor: [usize; 2],
    /// The variables across and up the plane.
    pub axes: [usize; 2],
    /// A place among the scenario's sliders.
    pub slider: usize,
    pub basins: bool,
    pub bounds: bool,
}

impl ViewState {
    /// The saved view, as far as it fits the problem.
    pub fn of(scenario: &Scenario) -> Self {
        let saved = scenario.view.clone().unwrap_or_default();
        let variables = scenario.variables();
        let position = |name: &String| variables.iter().position(|variable| variable.name == *name);
        let axes = saved.axes.and_then(|[across, up]| Some([position(&across)?, position(&up)?]));
        let first_inner = scenario.problem.formula().map_or(0, |game| game.shape().outer);
        let cursor = saved.cursor.and_then(|cursor| Self::clamp(cursor, scenario));
        Self {
            tab: saved.tab.unwrap_or(Tab::Live),
            iterate: saved.iterate.unwrap_or(if scenario.on_market() { Iterate::Average } else { Iterate::Last }),
            focus: cursor.map(|_| Focus::Allocation),
            cursor: cursor.unwrap_or_default(),
            axes: axes.filter(|[across, up]| across != up).unwrap_or([0, first_inner]),
            slider: 0,
            basins: saved.basins.unwrap_or(false),
            bounds: saved.bounds.unwrap_or(false),
        }
    }

    pub fn saved(&self, scenario: &Scenario, step: u64) -> SavedView {
        let variables = scenario.variables();
        SavedView {
            step: Some(step),
            tab: Some(self.tab),
            iterate: Some(self.iterate),
            cursor: (scenario.on_market() && self.focus.is_some()).then_some(self.cursor),
            axes: (!scenario.on_market()).then(|| self.axes.map(|axis| variables[axis].name.clone())),
            basins: self.basins.then_some(true),
            bounds: self.bounds.then_some(true),
        }
    }

    /// The nearest cursor within the scenario's market, if it has one.
    pub fn clamp([buyer, good]: [usize; 2], scenario: &Scenario) -> Option<[usize; 2]> {
        scenario.market().map(|market| [buyer.min(market.buyers() - 1), good.min(market.goods() - 1)])
    }

    pub fn point_at(&mut self, cursor: [usize; 2], focus: Focus, scenario: &Scenario) {
        if let Some(cursor) = Self::clamp(cursor, scenario) {
            self.cursor = cursor;
            self.focus = Some(focus);
        }
    }

    pub fn move_cursor(&mut self, across: isize, down: isize, scenario: &Scenario) {
        let [buyer, good] = self.cursor;
        if self.focus == Some(Focus::Prices) {
            self.point_at([buyer, good.saturating_add_signed(across + down)], Focus::Prices, scenario);
        } else {
            let cursor = [buyer.saturating_add_signed(down), good.saturating_add_signed(across)];
            self.point_at(cursor, Focus::Allocation, scenario);
        }
    }

    pub fn cycle_focus(&mut self, way: Way, on_market: bool) {
        let panels: &[_] =
            if on_market { &[None, Some(Focus::Allocation), Some(Focus::Prices)] } else { &[None, Some(Focus::Plane)] };
        let index = panels.iter().position(|&panel| panel == self.focus).unwrap_or(0);
        self.focus = panels[way.wrap(index, panels.len())];
    }

    /// With only two variables, there is nothing to do but swap them.
    pub fn cycle_axis(&mut self, which: usize, variables: usize) {
        let mut following = (1..variables).map(|offset| (self.axes[which] + offset) % variables);
        match following.find(|&next| next != self.axes[1 - which]) {
            Some(next) => self.axes[which] = next,
            None => self.axes.reverse(),
        }
    }
}
