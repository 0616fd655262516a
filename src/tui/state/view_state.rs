//! What the user has chosen to look at.

use crate::choice::Way;
use crate::run::Iterate;
use crate::scenario::{Panel, SavedView, Scenario, Tab};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Focus {
    Prices,
    Allocation,
    Plane,
}

impl Focus {
    /// `None` for a panel in which nothing can be pointed at.
    pub fn on(panel: Panel) -> Option<Self> {
        match panel {
            Panel::Prices => Some(Self::Prices),
            Panel::Allocation => Some(Self::Allocation),
            Panel::Plane => Some(Self::Plane),
            _ => None,
        }
    }
}

/// Those that can fill the screen, the main one first.
fn panels(scenario: &Scenario) -> &'static [Panel] {
    match scenario.problem.formula() {
        None => &[Panel::Allocation, Panel::Prices, Panel::Curves],
        Some(game) if game.has_vectors() => &[Panel::Plane, Panel::Moves, Panel::Value, Panel::Update, Panel::Curves],
        Some(_) => &[Panel::Plane, Panel::Value, Panel::Update, Panel::Curves],
    }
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
    pub filled: Option<Panel>,
}

impl ViewState {
    /// The saved view, as far as it fits the problem.
    pub fn of(scenario: &Scenario) -> Self {
        let saved = scenario.view.clone().unwrap_or_default();
        let cursor = saved.cursor.and_then(|cursor| Self::clamp(cursor, scenario));
        Self {
            tab: saved.tab.unwrap_or(Tab::Live),
            iterate: saved.iterate.unwrap_or(if scenario.on_market() { Iterate::Average } else { Iterate::Last }),
            focus: cursor.map(|_| Focus::Allocation),
            cursor: cursor.unwrap_or_default(),
            axes: scenario.axes(),
            slider: 0,
            basins: saved.basins.unwrap_or(false),
            bounds: saved.bounds.unwrap_or(false),
            filled: saved.filled.filter(|panel| panels(scenario).contains(panel)),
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
            filled: self.filled,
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

    /// Fills the screen with the focused panel, or else the main one; or goes back to them all.
    pub fn toggle_fill(&mut self, scenario: &Scenario) {
        let panels = panels(scenario);
        let focused = panels.iter().find(|&&panel| self.focus.is_some() && Focus::on(panel) == self.focus);
        self.filled = self.filled.is_none().then_some(*focused.unwrap_or(&panels[0]));
    }

    pub fn cycle_focus(&mut self, way: Way, scenario: &Scenario) {
        if let Some(filled) = self.filled {
            let panels = panels(scenario);
            let next = panels[way.wrap(panels.iter().position(|&panel| panel == filled).unwrap_or(0), panels.len())];
            self.filled = Some(next);
            self.focus = self.focus.and(Focus::on(next));
            return;
        }
        let panels: &[_] = if scenario.on_market() {
            &[None, Some(Focus::Allocation), Some(Focus::Prices)]
        } else {
            &[None, Some(Focus::Plane)]
        };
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
