//! The tour: presets in order, each with a caption from `presets/tour.toml`.

use std::sync::LazyLock;

use serde::Deserialize;

use super::app::App;
use crate::choice::Way;
use crate::error::Result;
use crate::run::Iterate;
use crate::scenario::Scenario;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stop {
    pub preset: String,
    pub title: String,
    pub caption: String,
    /// The run plays to here and waits.
    pub steps: u64,
    iterate: Option<Iterate>,
    #[serde(default)]
    bounds: bool,
    /// What the caption claims of the run: its verdict, and the kind of its cause. The tests hold it to them.
    #[cfg_attr(not(test), expect(dead_code))]
    pub claims: (crate::run::Verdict, String),
}

pub static STOPS: LazyLock<Vec<Stop>> = LazyLock::new(|| {
    #[derive(Deserialize)]
    struct Tour {
        stop: Vec<Stop>,
    }
    toml::from_str::<Tour>(include_str!("../../presets/tour.toml")).expect("the tour is valid TOML").stop
});

impl App {
    pub fn begin_tour(&mut self) {
        self.visit(0).expect("the tour names presets that exist");
    }

    pub(super) fn step_tour(&mut self, way: Way) -> Result<()> {
        match self.tour.and_then(|stop| stop.checked_add_signed(way.sign())) {
            Some(next) if next < STOPS.len() => self.visit(next)?,
            Some(_) => self
                .inform("That was the last stop. t leaves the tour, o opens a preset, and 4 repeats the experiment."),
            None => {}
        }
        Ok(())
    }

    pub(super) fn visit(&mut self, index: usize) -> Result<()> {
        let stop = &STOPS[index];
        self.open(Scenario::preset(&stop.preset)?);
        self.clock.speed = super::solver::Speed::to_watch(self.scenario.on_market(), stop.steps);
        self.hold_at(stop.steps);
        (self.view.iterate, self.view.bounds) = (stop.iterate.unwrap_or(self.view.iterate), stop.bounds);
        self.tour = Some(index);
        Ok(())
    }
}
