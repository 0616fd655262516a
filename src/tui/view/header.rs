//! The tabs, and how the run or the study is getting on.

use super::prelude::*;
use crate::scenario::Tab;
use crate::text::grouped;
use crate::tui::state::clock::Speed;

/// Below this width the status needs the room of a tab's full name.
const NARROW: u16 = 76;

pub struct Header<'a>(pub &'a App, pub Theme);

impl StatefulWidget for Header<'_> {
    type State = Hotspots;

    fn render(self, area: Rect, buf: &mut Buffer, hotspots: &mut Hotspots) {
        let Self(app, theme) = self;
        let mut titles = Vec::new();
        let mut used = 0;
        for (number, &tab) in (1..).zip(Tab::ALL).filter(|&(_, &tab)| app.scenario.offers(tab)) {
            let name = match tab {
                Tab::Live => "Live",
                Tab::Race => "Race",
                Tab::Rates => "Rates",
                Tab::Experiment if area.width < NARROW => "Exp.",
                Tab::Experiment => "Experiment",
                Tab::Answer if area.width < NARROW => "Ans.",
                Tab::Answer => "Answer",
            };
            let title = format!(" {number} {name} ");
            hotspots.push((columns(area, used, width_of(&title)), Action::Show(tab)));
            used += width_of(&title);
            titles.push(note(title));
        }
        let tabs = Tabs::new(titles).padding("", "").divider("").highlight_style(SELECTED.fg(Color::Reset));
        tabs.select(Tab::ALL.iter().position(|&tab| tab == app.view.tab)).render(area, buf);
        let status = match app.view.tab {
            Tab::Live => run_status(app),
            Tab::Answer if app.is_solving() => {
                span(format!("solving {}", percent_done(app.scenario.problem.progress())), AMBER).into()
            }
            _ => study_status(app),
        };
        Label::right(theme, status).render(inset(columns(area, used, area.width)), buf);
    }
}

fn percent_done(fraction: f64) -> String {
    format!("{:.0}%", (100.0 * fraction).floor())
}

fn study_status(app: &App) -> Line<'static> {
    let Some(study) = app.study().filter(|_| app.studies.failure.is_none()) else { return Line::default() };
    match study.progress() {
        progress if progress.is_complete() => span("done", GREEN).into(),
        progress if progress.is_stopped() => {
            span(format!("stopped at {}", percent_done(progress.fraction())), AMBER).into()
        }
        progress => span("esc stops  ", DIM) + span(percent_done(progress.fraction()), BOLD),
    }
}

fn run_status(app: &App) -> Line<'static> {
    let step = app.shown.as_ref().map_or(0, |shown| shown.outcome.steps);
    let state = match (&app.shown, app.clock.speed) {
        _ if app.is_restarting() => span("restarting…", AMBER),
        (Some(shown), _) if shown.is_replaying() => {
            span(format!("replaying {}", percent_done(step as f64 / shown.goal as f64)), AMBER)
        }
        _ if app.clock.paused => span("paused", AMBER),
        (_, Speed::PerSecond(speed)) => span(format!("▶ {}/s", grouped(speed)), GREEN),
        (_, Speed::FlatOut) => span("▶ flat out", GREEN),
    };
    state + span("  step ", PLAIN) + span(grouped(step), BOLD)
}
