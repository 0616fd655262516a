//! The explorer with no thread, clock or terminal: after each key, all the work is done at once.

use ratatui::buffer::Buffer;

use super::{files, solver::Solver};
use crate::tui::state::{App, Effect, keys::Key};
use crate::tui::view::{self, theme::Theme};

pub struct Headless {
    pub app: App,
    pub theme: Theme,
    size: (u16, u16),
    solver: Option<Solver>,
}

impl Headless {
    pub fn new(mut app: App, theme: Theme, size: (u16, u16), steps: u64) -> Self {
        app.clock.go_to(steps);
        let mut headless = Self { app, theme, size, solver: None };
        headless.settle();
        headless
    }

    pub fn press(&mut self, key: Key) {
        self.app.press(key);
        self.settle();
    }

    pub fn screen(&self) -> Buffer {
        view::draw(&self.app, self.theme, self.size).buffer
    }

    pub fn settle(&mut self) {
        let request = self.app.request();
        let solver = request.scenario.problem.solve_fully().and_then(|_| Solver::serving(&request, self.solver.take()));
        let reply = solver.map(|solver| {
            let solver = self.solver.insert(solver);
            // No time passes, except that a run with somewhere to stop gets there.
            solver.advance_to(request.seek.step.max(request.speed.and(request.hold_at).unwrap_or(0)));
            solver.snapshot()
        });
        self.app.receive(reply.map_err(|error| error.to_string()));

        self.app.refresh_answer();

        if let Some(study) = self.app.study().filter(|study| study.progress().is_under_way())
            && let Err(error) = study.work()
        {
            self.app.study_failed(&study, error.to_string());
        }
        for effect in std::mem::take(&mut self.app.effects) {
            if let Effect::Save(job) = effect {
                let result = files::save(&job, &self.screen());
                self.app.saved(job.dialog, result);
            }
        }
    }
}
