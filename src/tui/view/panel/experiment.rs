//! The Experiment tab: the paper's plot and the log-log one, over a table of the families.

use ratatui::layout::Rect;

use super::pick_list;
use crate::report::experiment::colour;
use crate::report::figure::Figure;
use crate::tui::state::Studies;
use crate::tui::view::canvas::{Canvas, inset, span, take_bottom, take_left, take_top};
use crate::tui::view::theme::{DIM, PLAIN, ink};
use crate::tui::view::widget::chart::{self, Legend};

/// The least that a chart needs when every family gets its own.
const CHART: (u16, u16) = (38, 13);

pub fn draw(canvas: &mut Canvas, mut area: Rect, studies: &Studies) {
    let Some(experiment) = &studies.experiment else { return };
    canvas.left(inset(take_top(&mut area, 1)), [span(experiment.terms(), PLAIN)]);
    canvas.left(inset(take_top(&mut area, 1)), [span(experiment.explanation(), DIM)]);
    let results = experiment.results();
    let chosen = results.get(studies.experiment_row);

    let worst = chosen.map(|(_, summary)| {
        let error = super::figure(summary.last().max);
        span(
            format!(
                "Enter opens the worst of these {} markets: seed {}, exploitability {error}.",
                summary.markets, summary.worst_seed
            ),
            DIM,
        )
    });
    canvas.left(inset(take_bottom(&mut area, 1)), worst);
    let rows = (experiment.groups.len() as u16 + 1).min(area.height / 2);
    let lead = |index: usize| vec![span("● ", ink(colour(index)))];
    pick_list(canvas, inset(take_bottom(&mut area, rows)), &experiment.table().lines(2), studies.experiment_row, lead);

    let Some((group, summary)) = chosen else { return };
    let hue = colour(studies.experiment_row);
    let scans_rho = !experiment.recipe.rhos.is_empty();
    if !scans_rho && area.width >= CHART.0 * results.len() as u16 && area.height >= 2 * CHART.1 {
        let each = || results.iter().enumerate();
        let half = area.height / 2;
        side_by_side(
            canvas,
            take_top(&mut area, half),
            each().map(|(index, (group, summary))| group.paper_figure(summary, colour(index))).collect(),
        );
        side_by_side(
            canvas,
            area,
            each().map(|(index, (group, summary))| group.log_figure(summary, colour(index))).collect(),
        );
    } else {
        let first = if scans_rho { experiment.exponent_figure() } else { group.paper_figure(summary, hue) };
        side_by_side(canvas, area, vec![first, group.log_figure(summary, hue)]);
    }
}

fn side_by_side(canvas: &mut Canvas, mut area: Rect, figures: Vec<Figure>) {
    for (remaining, figure) in (1..=figures.len() as u16).rev().zip(&figures) {
        let width = area.width / remaining;
        chart::draw(canvas, take_left(&mut area, width), figure, Legend::Shown);
    }
}
