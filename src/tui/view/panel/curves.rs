//! Exploitability and regret over the run: as sparklines, as a chart, or as one line.

use ratatui::layout::Rect;

use super::{Live, error_figure};
use crate::report::figure::{Axis, GREY, Scale, Series};
use crate::report::run::{CURVES, Curve, NOISE, figure};
use crate::run::fitted_exponent;
use crate::tui::view::canvas::{Canvas, columns, inset, row, span, take_bottom, take_left, take_right, take_top};
use crate::tui::view::theme::{BOLD, DIM, PLAIN, ink};
use crate::tui::view::widget::chart::{self, Legend};
use crate::tui::view::widget::sparkline;

pub fn sparklines(canvas: &mut Canvas, area: Rect, live: &Live) {
    let mut inside = inset(canvas.panel(area, "Exploitability", false));
    let ghost_note = live.ghost.map(|_| vec![span("grey: before the change", DIM)]);
    canvas.on_border(row(area, 0), ghost_note.into_iter().chain([vec![span("log scales", DIM)]]));
    let height = (inside.height / CURVES.len() as u16).max(1);
    for (index, curve) in CURVES.iter().enumerate() {
        let mut strip = take_top(&mut inside, height);
        let trend = take_right(&mut strip, if area.width >= 70 { 10 } else { 0 });
        let samples = &live.shown.outcome.curve;
        let (end, noise) = (live.shown.outcome.steps as f64, NOISE * live.shown.outcome.money);
        let late = curve.points(samples).filter(|&(t, _)| 4.0 * t >= end && end >= 16.0);
        // The others circle, and have no one slope.
        if let Some(exponent) =
            fitted_exponent(late.clone()).filter(|_| index == 0 && late.clone().all(|(_, value)| value > noise))
        {
            canvas.right(
                take_bottom(&mut trend.clone(), 1),
                [span(format!("~ t^{:.1}", (exponent * 10.0).round() / 10.0 + 0.0), DIM)],
            );
        }
        one(canvas, strip, live, index, 9);
    }
}

/// The last iterate's exploitability and regret, side by side.
pub fn strip(canvas: &mut Canvas, mut area: Rect, live: &Live) {
    let half = area.width / 2 + 4;
    let mut first = take_left(&mut area, half);
    canvas.left(take_left(&mut first, 15), [span("exploitability", PLAIN)]);
    one(canvas, first, live, 1, 0);
    one(canvas, columns(area, 3, area.width), live, 3, 7);
}

/// A curve's name, any ghost, its sparkline and its present value. The ghost shares its scale.
fn one(canvas: &mut Canvas, mut area: Rect, live: &Live, index: usize, name_width: u16) {
    let (curve, outcome): (&Curve, _) = (&CURVES[index], &live.shown.outcome);
    let last_row = |mut area: Rect| take_bottom(&mut area, 1);
    let name_width = if name_width > 7 {
        name_width.max(canvas.theme.spell(CURVES[2].name).chars().count() as u16 + 1)
    } else {
        name_width
    };
    canvas.left(last_row(take_left(&mut area, name_width)), [span(curve.name, PLAIN)]);
    let now = outcome.curve.last().map_or(f64::NAN, curve.value);
    canvas.right(last_row(take_right(&mut area, 8)), [span(error_figure(now, outcome.money), BOLD)]);

    let points: Vec<_> = curve.points(&outcome.curve).collect();
    let before: Vec<_> = live.ghost.iter().flat_map(|ghost| curve.points(&ghost.outcome.curve)).collect();
    // A stray 0 sits on the bottom, and does not stretch the scale down to the noise.
    let (noise, values) = (NOISE * outcome.money, points.iter().chain(&before).map(|point| point.1));
    let scale = Scale::fitting(&Axis::log("").above(noise), values.filter(|&value| value > noise));
    if let Some(&(_, was)) = before.last() {
        let width = area.width * 2 / 5;
        let mut ghost = take_left(&mut area, width);
        take_right(&mut ghost, 1);
        if ghost.width >= 16 {
            canvas.right(last_row(take_right(&mut ghost, 8)), [span(error_figure(was, outcome.money), DIM)]);
        }
        sparkline::draw(canvas, ghost, &before, &scale, DIM);
    }
    sparkline::draw(canvas, area, &points, &scale, ink(curve.colour));
}

pub fn chart(canvas: &mut Canvas, area: Rect, live: &Live) {
    let mut figure = figure(&live.shown.outcome);
    figure.title = "Exploitability against t".into();
    figure.series.truncate(2);
    if let Some(ghost) = live.ghost {
        figure.series.push(Series::new("average before", GREY, CURVES[0].points(&ghost.outcome.curve)));
    }
    chart::draw(canvas, area, &figure, Legend::Shown);
}
