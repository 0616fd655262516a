//! Lays the screen out, and hands each part to its panel.

pub mod canvas;
mod panel;
pub mod theme;
mod widget;

pub use canvas::Canvas as Screen;
use ratatui::layout::Rect;

use crate::scenario::Tab;
use crate::tui::state::App;
use canvas::{Canvas, inset, span, take_bottom, take_left, take_right, take_top};
use panel::Live;
use theme::{BOLD, DIM, PLAIN, RED, Theme, bold};

pub const SMALLEST: (u16, u16) = (60, 20);
/// From this size of body on, curves get a chart with axes beside their sparklines.
const ROOMY: (u16, u16) = (110, 27);

/// With its border and labels, a plot shows nothing in fewer rows. The table of iterates gives way to it.
const LEAST_PLOT_HEIGHT: u16 = 7;

pub fn draw(app: &App, theme: Theme, size: (u16, u16)) -> Canvas {
    let mut canvas = Canvas::new(size, theme);
    let mut area = canvas.buffer.area;
    if size.0 < SMALLEST.0 || size.1 < SMALLEST.1 {
        let message = format!("Too small: needs {}×{}, has {}×{}. q quits.", SMALLEST.0, SMALLEST.1, size.0, size.1);
        canvas.paragraph(area, [span(message, BOLD)]);
    } else {
        panel::header::draw(&mut canvas, take_top(&mut area, 1), app);
        panel::footer::draw(&mut canvas, &mut area, app);
        match (app.view.tab, &app.studies.failure) {
            (Tab::Live, _) => live(&mut canvas, area, app),
            (_, Some(failure)) => message(&mut canvas, area, "Nothing to show: ", failure),
            (Tab::Race, _) => panel::race::draw(&mut canvas, area, &app.studies),
            (Tab::Rates, _) => panel::rates::draw(&mut canvas, area, &app.studies),
            (Tab::Experiment, _) => panel::experiment::draw(&mut canvas, area, &app.studies),
        }
        if let Some(overlay) = &app.overlay {
            canvas.hotspots.clear();
            panel::overlay::draw(&mut canvas, app, overlay);
        }
    }
    theme.finish(&mut canvas.buffer);
    canvas
}

fn message(canvas: &mut Canvas, mut area: Rect, lead: &str, text: &str) {
    let above = area.height / 3;
    take_top(&mut area, above);
    canvas.paragraph(inset(inset(area)), [span(lead, bold(RED)), span(text, PLAIN)]);
}

fn live(canvas: &mut Canvas, mut area: Rect, app: &App) {
    panel::caption::draw(canvas, &mut area, app);
    let Some(shown) = &app.shown else {
        return match &app.failure {
            Some(failure) => message(canvas, area, "Cannot run: ", failure),
            None => drop(canvas.centre(take_bottom(&mut area.clone(), area.height / 2), [span("Preparing…", DIM)])),
        };
    };
    let live = Live { shown, ghost: app.ghost.as_deref(), view: &app.view };
    panel::verdict::draw(canvas, &mut area, &live);
    if shown.scenario.on_market() { market(canvas, area, &live) } else { game(canvas, area, &live, app) }
}

fn is_roomy(area: Rect) -> bool {
    area.width >= ROOMY.0 && area.height >= ROOMY.1
}

/// The chart, with the sparklines and the table of measures beside it.
fn curves(canvas: &mut Canvas, mut area: Rect, live: &Live) {
    let width = (area.width * 9 / 20).clamp(56, 84);
    let mut side = take_right(&mut area, width);
    panel::curves::chart(canvas, area, live);
    if side.height >= 13 {
        panel::measures::draw(
            canvas,
            take_bottom(&mut side, if live.shown.scenario.on_market() { 7 } else { 6 }),
            live,
        );
    }
    panel::curves::sparklines(canvas, side, live);
}

fn market(canvas: &mut Canvas, mut area: Rect, live: &Live) {
    if live.view.focus.is_some() {
        panel::readout::draw(canvas, inset(take_bottom(&mut area, 1)), live);
    }
    let Rect { width, height, .. } = area;
    match is_roomy(area) {
        // Four sparklines of equal height fit beside the chart, over the measures.
        true => curves(canvas, take_top(&mut area, 9 + 4 * (height / 18).clamp(1, 4)), live),
        false => panel::curves::sparklines(canvas, take_top(&mut area, 2 + 4 * (height / 12).clamp(1, 3)), live),
    }
    panel::prices::draw(canvas, take_left(&mut area, (width / 2).min(38).max(width * 7 / 20)), live);
    panel::allocation::draw(canvas, area, live);
}

fn game(canvas: &mut Canvas, mut area: Rect, live: &Live, app: &App) {
    let Rect { width, height, .. } = area;
    let roomy = is_roomy(area) && height >= 33;
    match roomy {
        true => curves(canvas, take_top(&mut area, if height >= 40 { 10 } else { 9 }), live),
        false if height >= 24 => panel::curves::sparklines(canvas, take_top(&mut area, 6), live),
        false => panel::curves::strip(canvas, inset(take_top(&mut area, 1)), live),
    }
    let iterates = if height >= 24 { (height / 6).min(9) + 1 } else { 4 };
    if area.height >= iterates + LEAST_PLOT_HEIGHT {
        panel::iterates::draw(canvas, take_bottom(&mut area, iterates), live);
    }
    panel::plane::draw(canvas, take_left(&mut area, width * 11 / 20), live, app.studies.basins.as_deref());
    let half = area.height / 2;
    match live.view.bounds {
        true if half >= 11 => {
            panel::value::draw(canvas, take_top(&mut area, half), live);
            panel::bounds::draw(canvas, area, live);
        }
        true => panel::bounds::draw(canvas, area, live),
        false => panel::value::draw(canvas, area, live),
    }
}
