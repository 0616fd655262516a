use std::sync::Arc;

use super::args::{OutputArgs, PlotArgs, ProblemArgs, reference};
use super::console;
use crate::error::Result;
use crate::report::race::Cost;
use crate::report::svg;
use crate::run::settings::Setting;
use crate::study::race::RateSource;
use crate::study::{self, Study};

#[derive(clap::Args)]
pub struct RaceCommand {
    /// Each algorithm's own auto rates, or the scenario's for all; by default auto, unless a flag gives a rate
    #[arg(long, value_name = "auto|given")]
    rates: Option<RateSource>,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    plot: PlotArgs,
}

impl RaceCommand {
    pub fn execute(self) -> Result<()> {
        let scenario = Arc::new(self.problem.load()?);
        let taken = &mut self.problem.inputs(&scenario);
        let (outlet, plot) = (self.output.open(taken)?, self.plot.open(taken)?);
        reference(&scenario)?;

        let about_rates = [
            Setting::OuterRate,
            Setting::InnerRate,
            Setting::MultiplierRate,
            Setting::Schedule,
            Setting::InnerSchedule,
        ];
        let flagged = about_rates.into_iter().any(|setting| self.problem.solver.has(setting));
        let race = study::race::Race::new(
            scenario,
            self.rates.unwrap_or(if flagged { RateSource::Given } else { RateSource::Auto }),
        );
        console::watch(race.progress(), || race.work())?;

        if let Some(plot) = plot {
            let standings = race.standings();
            let mut figures = Vec::from([Cost::Steps, Cost::Evaluations].map(|cost| race.figure(&standings, cost)));
            let paths = race.paths(&standings, race.scenario.axes());
            figures
                .extend(paths.map(|(plane, paths, equilibrium)| plane.figure("The paths".into(), paths, equilibrium)));
            plot.send(&svg::plot(&figures, 3))?;
        }
        outlet.send(&race)?;
        console::check_whole(race.progress())
    }
}
