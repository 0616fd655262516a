//! The tabs, and how the run or the study is getting on.

use ratatui::layout::Rect;
use ratatui::text::Span;

use crate::choice::Choice;
use crate::scenario::Tab;
use crate::text::grouped;
use crate::tui::App;
use crate::tui::state::clock::Speed;
use crate::tui::state::keys::Action;
use crate::tui::view::canvas::{Canvas, inset, span, take_left, width_of};
use crate::tui::view::theme::{AMBER, BOLD, DIM, GREEN, PLAIN, SELECTED};

pub fn draw(canvas: &mut Canvas, mut area: Rect, app: &App) {
    let narrow = area.width < 76;
    for (number, &tab) in (1..).zip(Tab::ALL) {
        let name = match tab {
            Tab::Live => "Live",
            Tab::Race => "Race",
            Tab::Rates => "Rates",
            Tab::Experiment if narrow => "Exp.",
            Tab::Experiment => "Experiment",
        };
        let label = format!(" {number} {name} ");
        let place = take_left(&mut area, width_of(&label));
        canvas.left(place, [span(label, if tab == app.view.tab { SELECTED } else { DIM })]);
        canvas.hotspot(place, Action::Show(tab));
    }
    canvas.right(inset(area), status(app));
}

fn status(app: &App) -> Vec<Span<'static>> {
    let percent = |fraction: f64| format!("{:.0}%", (100.0 * fraction).floor());
    if app.view.tab != Tab::Live {
        return match app.study().filter(|_| app.studies.failure.is_none()) {
            Some(study) if study.progress().is_complete() => vec![span("done", GREEN)],
            Some(study) if study.progress().is_stopped() => {
                vec![span(format!("stopped at {}", percent(study.progress().fraction())), AMBER)]
            }
            Some(study) => {
                vec![span("esc stops  ", DIM), span(percent(study.progress().fraction()), BOLD)]
            }
            None => Vec::new(),
        };
    }
    let step = app.shown.as_ref().map_or(0, |shown| shown.outcome.steps);
    let state = match (&app.shown, app.clock.speed) {
        (Some(shown), _) if shown.is_replaying() => {
            span(format!("replaying {}", percent(step as f64 / shown.goal as f64)), AMBER)
        }
        _ if app.clock.paused => span("paused", AMBER),
        (_, Speed::PerSecond(speed)) => span(format!("▶ {}/s", grouped(speed)), GREEN),
        (_, Speed::FlatOut) => span("▶ flat out", GREEN),
    };
    vec![state, span("  step ", PLAIN), span(grouped(step), BOLD)]
}
