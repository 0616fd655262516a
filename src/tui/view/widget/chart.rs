//! A [`Figure`] in a panel.

use ratatui::layout::Rect;

use super::plot::Plot;
use crate::report::figure::{Figure, Stroke};
use crate::tui::view::canvas::{Canvas, inset, row, span};
use crate::tui::view::theme::{DIM, PLAIN, ink};

/// Whether the bottom border names the series.
#[derive(PartialEq, Eq)]
pub enum Legend {
    Shown,
    Elsewhere,
}

/// Earlier series lie on top of later ones.
pub fn draw(canvas: &mut Canvas, area: Rect, figure: &Figure, legend: Legend) -> Option<Plot> {
    let inside = canvas.panel(area, &figure.title, false);
    let stroke = |stroke: Stroke| if stroke == Stroke::Dashed { "··" } else { "──" };
    let lines = figure
        .series
        .iter()
        .filter(|series| !series.name.is_empty())
        .map(|series| (stroke(series.stroke), series.colour, &series.name));
    let entries = lines
        .chain(figure.bands.iter().map(|band| ("··", band.colour, &band.name)))
        .filter(|_| legend == Legend::Shown);
    let entries =
        entries.map(|(sample, colour, name)| vec![span(sample, ink(colour)), span(format!(" {name}"), PLAIN)]);
    canvas.on_border(
        row(area, area.height.saturating_sub(1)),
        entries.chain([vec![span(format!("{} →", figure.x.label), DIM)]]),
    );

    let (x, y) = figure.scales();
    let plot = Plot::new(canvas, inset(inside), x, y)?;
    for band in &figure.bands {
        plot.line(canvas, band.points.iter().map(|point| (point.0, point.1)), Stroke::Dashed, ink(band.colour));
        plot.line(canvas, band.points.iter().map(|point| (point.0, point.2)), Stroke::Dashed, ink(band.colour));
    }
    for series in figure.series.iter().rev() {
        plot.line(canvas, series.points.iter().copied(), series.stroke, ink(series.colour));
        series
            .points
            .iter()
            .filter(|_| series.stroke == Stroke::Dotted)
            .for_each(|&point| plot.mark(canvas, point, "●", ink(series.colour)));
    }
    Some(plot)
}
