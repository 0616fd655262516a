//! The explorer's state, and how it follows the scenario and the solver.

use std::sync::Arc;

use super::answer::AnswerView;
use super::clock::{Clock, Request, Speed};
use super::{keys::Scope, overlay::Overlay, save::SaveJob, snapshot::Snapshot, studies::Studies};
use super::{
    view_state::{Focus, ViewState},
    what_if::WhatIf,
};
use crate::error::Result;
use crate::scenario::{Scenario, Slider, Tab};
use crate::study::Study;

pub struct App {
    /// What is being explored. `shown` may lag behind it while the solver replays.
    pub scenario: Arc<Scenario>,
    /// As it was opened, or last reloaded.
    pub(super) opened: Arc<Scenario>,
    /// Nothing has been changed, so the description still tells what will happen.
    pub as_opened: bool,
    pub shown: Option<Arc<Snapshot>>,
    /// What was shown before the last change.
    pub ghost: Option<Arc<Snapshot>>,
    /// Why there is nothing to show.
    pub failure: Option<String>,
    /// Why the file that was last saved has not been taken.
    pub mistake: Option<String>,
    pub clock: Clock,
    pub view: ViewState,
    pub overlay: Option<Overlay>,
    /// The stop of the tour.
    pub tour: Option<usize>,
    /// Stands in for the footer until the next key.
    pub notice: Option<Notice>,
    pub undo: Vec<WhatIf>,
    /// The user's own problem, while a preset or a random market stands in its place.
    pub(super) set_aside: Option<SetAside>,
    /// The scenario is the one that the program was started on, or a change of it.
    pub(super) is_own: bool,
    pub studies: Studies,
    pub answer: AnswerView,
    /// What only the runtime can do.
    pub effects: Vec<Effect>,
}

pub(super) struct SetAside {
    scenario: Arc<Scenario>,
    opened: Arc<Scenario>,
    as_opened: bool,
    step: u64,
    view: ViewState,
    undo: Vec<WhatIf>,
}

pub enum Notice {
    Info(String),
    Problem(String),
}

pub enum Effect {
    Save(Box<SaveJob>),
    Repaint,
    Suspend,
    Quit,
}

impl App {
    pub fn new(scenario: Scenario) -> Self {
        let mut app = Self {
            as_opened: true,
            shown: None,
            ghost: None,
            failure: None,
            mistake: None,
            clock: Clock::default(),
            view: ViewState::of(&scenario),
            overlay: None,
            tour: None,
            notice: None,
            undo: Vec::new(),
            set_aside: None,
            is_own: false,
            studies: Studies::default(),
            answer: AnswerView::default(),
            effects: Vec::new(),
            opened: Arc::new(scenario.clone()),
            scenario: Arc::new(scenario.clone()),
        };
        app.open(scenario);
        app.is_own = app.scenario.random.is_none();
        app.refresh_tab();
        app
    }

    /// Even a random market is the user's own, and worth bringing back, if a file of theirs has a part in it.
    pub fn take_as_own(&mut self) {
        self.is_own = true;
    }

    /// Starts afresh on a scenario: paused at its saved step, or running from step 0.
    pub(super) fn open(&mut self, scenario: Scenario) {
        self.set_own_aside();
        let saved_step = scenario.view.as_ref().and_then(|view| view.step);
        self.clock.pause_at(saved_step.unwrap_or(0));
        self.clock.paused = saved_step.is_some();
        self.clock.speed = Speed::to_watch(scenario.on_market(), scenario.settings.steps_or_default());
        self.view = ViewState::of(&scenario);
        self.scenario = Arc::new(scenario);
        self.opened = self.scenario.clone();
        self.as_opened = true;
        self.shown = None;
        self.ghost = None;
        self.failure = None;
        self.answer = AnswerView::default();
        self.tour = None;
        self.undo.clear();
    }

    pub(super) fn set_own_aside(&mut self) {
        if std::mem::take(&mut self.is_own) {
            self.set_aside = Some(SetAside {
                scenario: self.scenario.clone(),
                opened: self.opened.clone(),
                as_opened: self.as_opened,
                step: self.clock.step,
                view: self.view.clone(),
                undo: std::mem::take(&mut self.undo),
            });
        }
    }

    /// Says whether there was anything to bring back.
    pub(super) fn bring_own_back(&mut self) -> bool {
        let Some(SetAside { scenario, opened, as_opened, step, view, undo }) = self.set_aside.take() else {
            return false;
        };
        self.open(Scenario::clone(&scenario));
        self.opened = opened;
        self.as_opened = as_opened;
        self.view = view;
        self.undo = undo;
        self.clock.go_to(step);
        self.is_own = true;
        true
    }

    /// Runs until `step`, and pauses there.
    pub fn hold_at(&mut self, step: u64) {
        if self.clock.paused { self.clock.go_to(step) } else { self.clock.hold_at = Some(step) }
    }

    /// Applies a change to a copy of the scenario, so that one that is refused changes nothing.
    pub(super) fn edit(&mut self, change: impl FnOnce(&mut Scenario) -> Result<()>) -> Result<()> {
        let mut scenario = Scenario::clone(&self.scenario);
        change(&mut scenario).map(|()| self.change_to(scenario))
    }

    /// Replays a changed scenario to the same step, leaving the present curves as a ghost.
    pub(super) fn change_to(&mut self, scenario: Scenario) {
        if self.up_to_date().is_some_and(|shown| !shown.is_replaying()) {
            self.ghost = self.shown.clone();
        }
        // Pins take the place of a ghost.
        if !scenario.pins.is_empty() {
            self.ghost = None;
        }
        self.view.cursor = ViewState::clamp(self.view.cursor, &scenario).unwrap_or(self.view.cursor);
        self.as_opened &= scenario.settings == self.scenario.settings
            && scenario.start == self.scenario.start
            && Arc::ptr_eq(&scenario.problem, &self.scenario.problem);
        self.scenario = Arc::new(scenario);
        self.clock.go_to(self.clock.step);
    }

    /// What is shown, if it is of the present scenario.
    pub(super) fn up_to_date(&self) -> Option<&Snapshot> {
        self.shown.as_deref().filter(|shown| Arc::ptr_eq(&shown.scenario, &self.scenario))
    }

    /// Whether a change has yet to reach the screen, on a market so large that the wait will be felt.
    pub fn is_restarting(&self) -> bool {
        /// A smaller market restarts within a frame or two, and saying so would only flicker.
        const LARGE_MARKET: usize = 100_000;
        let is_large = self.scenario.market().is_some_and(|market| market.valuations.pattern.len() > LARGE_MARKET);
        is_large && self.shown.is_some() && self.up_to_date().is_none()
    }

    pub fn request(&self) -> Request {
        let Clock { seek, speed, paused, hold_at, .. } = self.clock;
        // Behind a study the run waits, and leaves it the cores.
        let runs = !paused && self.view.tab == Tab::Live;
        Request {
            scenario: self.scenario.clone(),
            seek,
            speed: runs.then_some(speed),
            hold_at,
            is_shown: self.view.tab != Tab::Answer,
            axes: self.view.axes,
        }
    }

    /// Takes a snapshot, or why there is none.
    pub fn receive(&mut self, reply: Result<Arc<Snapshot>, String>) {
        match &reply {
            Ok(snapshot) if snapshot.serial == self.clock.seek.serial => self.clock.reach(snapshot.goal),
            // A late reply is better than none while a key is held, but not if another problem has been opened.
            Ok(_) if self.shown.is_none() => return,
            _ => {}
        }
        self.shown = reply.clone().ok();
        self.failure = reply.err();
    }

    /// The study on show, if any.
    pub fn study(&self) -> Option<Arc<dyn Study>> {
        self.studies.on(self.view.tab)
    }

    pub fn refresh_tab(&mut self) {
        self.studies.refresh(&self.scenario, &self.view);
        self.refresh_answer();
    }

    pub fn study_failed(&mut self, study: &Arc<dyn Study>, failure: String) {
        study.progress().stop();
        match self.study() {
            Some(shown) if !Arc::ptr_eq(&shown, study) => {}
            _ if self.view.tab == Tab::Live => self.notice = Some(Notice::Problem(failure)),
            _ => self.studies.failure = Some(failure),
        }
    }

    pub fn in_scope(&self, scope: Scope) -> bool {
        let (live, answer) = (self.view.tab == Tab::Live, self.view.tab == Tab::Answer);
        match scope {
            Scope::Anywhere => true,
            Scope::Live => live,
            Scope::Cursor => !live || self.view.focus.or(self.view.filled.and_then(Focus::on)).is_some(),
            Scope::Filled => live && self.view.filled.is_some(),
            Scope::Tour => live && self.tour.is_some(),
            Scope::Markets => self.scenario.on_market() || self.view.tab == Tab::Experiment,
            Scope::WhatIf => (live && self.scenario.on_market()) || answer,
            Scope::Entry => (live && self.scenario.on_market() && self.view.focus.is_some()) || answer,
            Scope::Answer => answer,
            Scope::LiveGame => live && !self.scenario.on_market(),
            Scope::Parameters => self.view.tab != Tab::Experiment && self.slider().is_some(),
            Scope::Study => !live && !answer,
            Scope::Race => self.view.tab == Tab::Race,
        }
    }

    /// The number among the parameters that keys slide.
    pub fn slider(&self) -> Option<Slider<'_>> {
        let sliders = self.scenario.sliders();
        sliders.get(self.view.slider).or(sliders.first()).copied()
    }

    pub fn inform(&mut self, message: impl Into<String>) {
        self.notice = Some(Notice::Info(message.into()));
    }

    pub(super) fn report(&mut self, result: Result<()>) {
        if let Err(error) = result {
            self.notice = Some(Notice::Problem(error.to_string()));
        }
    }
}
