//! The explorer's state.

use std::sync::Arc;

use super::keys::Scope;
use super::overlay::Overlay;
use super::save::SaveRequest;
use super::solver::{Answer, Seek, Snapshot, Speed, Wish};
use super::studies::Studies;
use super::theme::Theme;
use super::what_if::Edit;
use crate::run::Iterate;
use crate::scenario::{SavedView, Scenario, Tab};

pub struct App {
    pub theme: Theme,
    /// What is being explored. `shown` may lag behind it while the solver replays.
    pub(super) scenario: Arc<Scenario>,
    /// Nothing has been changed, so the description still tells what will happen.
    pub(super) as_opened: bool,
    pub(super) shown: Option<Arc<Snapshot>>,
    /// What was shown before the last change.
    pub(super) ghost: Option<Arc<Snapshot>>,
    /// Why there is nothing to show.
    pub(super) failure: Option<String>,
    pub(super) clock: Clock,
    pub(super) view: View,
    pub(super) overlay: Option<Overlay>,
    /// The stop of the tour.
    pub(super) tour: Option<usize>,
    /// Stands in for the footer until the next key.
    pub(super) notice: Option<Notice>,
    pub(super) undo: Vec<Edit>,
    /// The user's own problem and its step, while a preset or a random market stands in its place.
    pub(super) set_aside: Option<(Arc<Scenario>, u64)>,
    /// The scenario is the one that the program was started on, or a change of it.
    pub(super) is_own: bool,
    pub(super) studies: Studies,
    /// What only the world outside can do.
    pub(super) effects: Vec<Effect>,
}

pub struct Clock {
    pub seek: Seek,
    /// The step shown, or the one that is being replayed to.
    pub step: u64,
    pub speed: Speed,
    pub paused: bool,
    /// Pause on reaching this step.
    pub hold_at: Option<u64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Focus {
    Prices,
    Allocation,
    Plane,
}

pub struct View {
    pub tab: Tab,
    pub iterate: Iterate,
    pub focus: Option<Focus>,
    /// A buyer and a good.
    pub cursor: [usize; 2],
    /// The variables across and up the plane.
    pub axes: [usize; 2],
    pub basins: bool,
    pub bounds: bool,
}

pub enum Notice {
    Info(String),
    Problem(String),
}

pub enum Effect {
    Save(Box<SaveRequest>),
    Repaint,
    Suspend,
    Quit,
}

impl Clock {
    pub fn go_to(&mut self, step: u64) {
        self.step = step.min(crate::limits::STEPS);
        self.seek = Seek { serial: self.seek.serial + 1, step: self.step };
    }
}

impl View {
    /// The saved view, as far as it fits the problem.
    fn of(scenario: &Scenario) -> Self {
        let saved = scenario.view.clone().unwrap_or_default();
        let variables = scenario.variables();
        let position = |name: &String| variables.iter().position(|variable| variable.name == *name);
        let axes = saved
            .axes
            .and_then(|[across, up]| Some([position(&across)?, position(&up)?]))
            .filter(|[across, up]| across != up);
        let cursor = saved
            .cursor
            .zip(scenario.market())
            .map(|([buyer, good], market)| [buyer.min(market.buyers() - 1), good.min(market.goods() - 1)]);
        Self {
            tab: saved.tab.unwrap_or(Tab::Live),
            iterate: saved.iterate.unwrap_or(if scenario.on_market() { Iterate::Average } else { Iterate::Last }),
            focus: cursor.map(|_| Focus::Allocation),
            cursor: cursor.unwrap_or_default(),
            axes: axes.unwrap_or([0, scenario.problem.formula().map_or(0, |game| game.statement.outer.len())]),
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
}

impl App {
    pub fn new(scenario: Scenario) -> Self {
        let mut app = Self {
            theme: Theme::FULL,
            as_opened: true,
            shown: None,
            ghost: None,
            failure: None,
            clock: Clock { seek: Seek::default(), step: 0, speed: Speed::FlatOut, paused: false, hold_at: None },
            view: View::of(&scenario),
            overlay: None,
            tour: None,
            notice: None,
            undo: Vec::new(),
            set_aside: None,
            is_own: false,
            studies: Studies::default(),
            effects: Vec::new(),
            scenario: Arc::new(scenario.clone()),
        };
        app.open(scenario);
        app.is_own = !app.scenario.random;
        app.refresh_studies();
        app
    }

    /// Starts afresh on a scenario: paused at its saved step, or running from step 0.
    pub(super) fn open(&mut self, scenario: Scenario) {
        self.set_own_aside();
        let saved_step = scenario.view.as_ref().and_then(|view| view.step);
        self.clock.go_to(saved_step.unwrap_or(0));
        (self.clock.paused, self.clock.hold_at) = (saved_step.is_some(), None);
        self.clock.speed = Speed::to_watch(scenario.on_market(), scenario.settings.steps_or_default());
        self.view = View::of(&scenario);
        (self.scenario, self.shown, self.ghost, self.failure, self.tour) = (Arc::new(scenario), None, None, None, None);
        self.as_opened = true;
        self.undo.clear();
    }

    pub(super) fn set_own_aside(&mut self) {
        if std::mem::take(&mut self.is_own) {
            self.set_aside = Some((self.scenario.clone(), self.clock.step));
        }
    }

    /// Says whether there was anything to bring back.
    pub(super) fn bring_own_back(&mut self) -> bool {
        let Some((scenario, step)) = self.set_aside.take() else { return false };
        self.open(Scenario::clone(&scenario));
        self.clock.go_to(step);
        self.is_own = true;
        true
    }

    /// Runs until `step`, and pauses there.
    pub fn hold_at(&mut self, step: u64) {
        match self.clock.paused {
            true => self.clock.go_to(step),
            false => self.clock.hold_at = Some(step),
        }
    }

    /// Replays a changed scenario to the same step, leaving the present curves as a ghost.
    pub(super) fn change_to(&mut self, scenario: Scenario) {
        if self
            .shown
            .as_ref()
            .is_some_and(|shown| Arc::ptr_eq(&shown.scenario, &self.scenario) && !shown.is_replaying())
        {
            self.ghost = self.shown.clone();
        }
        if let Some(market) = scenario.market() {
            self.view.cursor =
                [self.view.cursor[0].min(market.buyers() - 1), self.view.cursor[1].min(market.goods() - 1)];
        }
        self.as_opened &= scenario.settings == self.scenario.settings
            && scenario.start == self.scenario.start
            && Arc::ptr_eq(&scenario.problem, &self.scenario.problem);
        self.scenario = Arc::new(scenario);
        self.clock.go_to(self.clock.step);
    }

    pub(super) fn wish(&self) -> Wish {
        let Clock { seek, speed, paused, hold_at, .. } = self.clock;
        // Behind a study the run waits, and leaves it the cores.
        let runs = !paused && self.view.tab == Tab::Live;
        Wish { scenario: self.scenario.clone(), seek, speed: runs.then_some(speed), hold_at }
    }

    pub(super) fn receive(&mut self, answer: Answer) {
        let snapshot = match answer {
            Ok(snapshot) => snapshot,
            Err(failure) => return (self.shown, self.failure) = (None, Some(failure)),
        };
        let current = snapshot.serial == self.clock.seek.serial;
        // A late answer is better than none while a key is held, but not if another problem has been opened.
        if !current && self.shown.is_none() {
            return;
        }
        if current {
            self.clock.step = snapshot.goal;
            if self.clock.hold_at.is_some_and(|hold| snapshot.goal >= hold) {
                (self.clock.paused, self.clock.hold_at) = (true, None);
            }
        }
        (self.shown, self.failure) = (Some(snapshot), None);
    }

    pub(super) fn in_scope(&self, scope: Scope) -> bool {
        let (live, on_market) = (self.view.tab == Tab::Live, self.scenario.on_market());
        match scope {
            Scope::Anywhere => true,
            Scope::Live => live,
            Scope::Cursor => !live || self.view.focus.is_some(),
            Scope::Tour => live && self.tour.is_some(),
            Scope::Markets => on_market || self.view.tab == Tab::Experiment,
            Scope::LiveMarket => live && on_market,
            Scope::LiveGame => live && !on_market,
            Scope::Study => !live,
            Scope::Race => self.view.tab == Tab::Race,
        }
    }

    pub(super) fn inform(&mut self, message: impl Into<String>) {
        self.notice = Some(Notice::Info(message.into()));
    }
}
