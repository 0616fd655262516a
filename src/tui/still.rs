//! The explorer with no thread, clock or terminal: after each key, all the work is done at once.

use ratatui::buffer::Buffer;

use super::app::{App, Effect};
use super::keys::Key;
use super::solver::Solver;
use super::view;

pub struct Still {
    pub(super) app: App,
    pub(super) size: (u16, u16),
    solver: Option<Solver>,
}

impl Still {
    pub fn new(mut app: App, size: (u16, u16), steps: u64) -> Self {
        app.clock.go_to(steps);
        let mut still = Self { app, size, solver: None };
        still.settle();
        still
    }

    pub fn press(&mut self, key: Key) {
        self.app.press(key);
        self.settle();
    }

    pub fn screen(&self) -> Buffer {
        view::draw(&self.app, self.size).buffer
    }

    pub(super) fn settle(&mut self) {
        let wish = self.app.wish();
        let solver = wish.scenario.problem.reference().and_then(|_| Solver::serving(&wish, self.solver.take()));
        let answer = solver.map(|solver| {
            let solver = self.solver.insert(solver);
            // No time passes, except that a run with somewhere to stop gets there.
            solver.advance_to(wish.seek.step.max(wish.speed.and(wish.hold_at).unwrap_or(0)));
            solver.snapshot()
        });
        self.app.receive(answer.map_err(|error| error.to_string()));

        if let Some(study) = self.app.study().filter(|study| study.progress().is_under_way())
            && let Err(error) = study.work()
        {
            self.app.study_failed(&study, error.to_string());
        }
        for effect in std::mem::take(&mut self.app.effects) {
            if let Effect::Save(request) = effect {
                self.app.saved(request.carry_out(&self.screen()));
            }
        }
    }
}
