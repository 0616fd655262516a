//! What is being run, and what to watch for.

use ratatui::layout::Rect;
use ratatui::text::Span;

use crate::tui::App;
use crate::tui::state::tour::STOPS;
use crate::tui::view::canvas::{Canvas, inset, span, take_top};
use crate::tui::view::theme::{AMBER, BLUE, BOLD, DIM, PLAIN, bold};

/// Takes its rows from the top of `area`.
pub fn draw(canvas: &mut Canvas, area: &mut Rect, app: &App) {
    let width = area.width - 2;
    let scenario = app.shown.as_ref().map_or(&app.scenario, |shown| &shown.scenario);
    let on_market = scenario.on_market();
    let (method, manner) = app.shown.as_ref().map_or_else(Default::default, |shown| {
        let scaled = shown.outcome.scaled.then(|| "scaled units".to_string());
        (
            shown.outcome.plan.phrases(on_market).into_iter().chain(scaled).collect::<Vec<_>>(),
            shown.outcome.plan.manner(on_market),
        )
    });

    // The algorithm and its rates must show, so a long problem gets a line of its own or a shorter name.
    let method_width: usize = method.iter().map(|phrase| phrase.chars().count() + 3).sum();
    let fits = |problem: &String| problem.chars().count() + method_width <= width.into();
    let brief =
        scenario.market().map(|market| format!("{} {}×{}", market.utility.title(), market.buyers(), market.goods()));
    let mut parts = Vec::new();
    match [Some(scenario.summary()), brief].into_iter().flatten().find(fits) {
        Some(problem) => parts.push(vec![span(problem, PLAIN)]),
        None => _ = canvas.left(inset(take_top(area, 1)), [span(scenario.summary(), PLAIN)]),
    }
    parts.extend(
        method.into_iter().enumerate().map(|(index, phrase)| vec![span(phrase, if index == 0 { BOLD } else { PLAIN })]),
    );
    parts.extend(manner.into_iter().map(|phrase| vec![span(phrase, DIM)]));
    canvas.left(inset(take_top(area, 1)), canvas.fitting(width, " · ", parts));

    let note = note(app, area.height);
    if !note.is_empty() {
        let most = if app.tour.is_some() { 5 } else { (area.height / 6).max(2) };
        let height = (canvas.wrap(width, note.clone()).len() as u16).min(most);
        canvas.paragraph(inset(take_top(area, height)), note);
    }
}

/// The tour's caption; else the warnings, what was read and the description.
fn note(app: &App, room: u16) -> Vec<Span<'static>> {
    if let Some(index) = app.tour {
        let stop = &STOPS[index];
        // After a change, the title and the caption would tell of another run.
        let (title, caption) = if app.as_opened {
            (&*stop.title, &*stop.caption)
        } else {
            ("Your own try", "You have changed this stop's run; z brings it back with its caption.")
        };
        return vec![span(format!("{}/{} {title}. ", index + 1, STOPS.len()), bold(BLUE)), span(caption, PLAIN)];
    }
    let Some(shown) = &app.shown else { return Vec::new() };
    let mut note: Vec<Span> =
        shown.warnings.iter().map(|warning| span(format!("Warning: {warning}. "), AMBER)).collect();
    // On a small screen a market's cursor needs these rows more.
    if room >= 28 || app.view.focus.is_none() || !shown.scenario.on_market() {
        note.extend(shown.scenario.reading.iter().map(|reading| span(format!("Read {reading}. "), DIM)));
        note.extend(app.as_opened.then(|| span(&*shown.scenario.description, DIM)));
    }
    note.retain(|piece| !piece.content.is_empty());
    note
}
