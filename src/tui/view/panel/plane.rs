//! Two of a game's variables: what is feasible, the best responses, the equilibrium and the path.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

use super::Live;
use crate::game::{FEASIBILITY, Point, violation};
use crate::report::figure::{Scale, Stroke};
use crate::run::{Iterate, Verdict};
use crate::study::Study;
use crate::study::basins::Basins;
use crate::tui::state::Focus;
use crate::tui::state::Snapshot;
use crate::tui::state::keys::Action;
use crate::tui::view::canvas::{Canvas, columns, row, span};
use crate::tui::view::theme::{AMBER, BOLD, DIM, GREEN, PLAIN, bold, of_iterate, of_verdict};
use crate::tui::view::widget::plot::Plot;

/// A glyph for each verdict, so that basins can be told apart without colour.
const BASINS: [(Verdict, &str, &str); 6] = [
    (Verdict::Converged, "+", "converged"),
    (Verdict::Stuck, "x", "stuck"),
    (Verdict::AverageConverged, "=", "on average"),
    (Verdict::Converging, "~", "converging"),
    (Verdict::Diverged, "!", "diverged"),
    (Verdict::Undecided, "?", "undecided"),
];

pub const EQUILIBRIUM: (&str, Style) = ("★", bold(AMBER));
const PATH: Style = of_iterate(Iterate::Last);

pub fn key((glyph, style): (&str, Style), meaning: &str) -> Vec<Span<'static>> {
    vec![span(glyph, style), span(format!(" {meaning}"), PLAIN)]
}

/// Marks the present point over the equilibrium, showing both when they share a cell.
pub fn mark_both(canvas: &mut Canvas, plot: &Plot, now: (f64, f64), style: Style, equilibrium: (f64, f64)) {
    plot.mark(canvas, equilibrium, EQUILIBRIUM.0, EQUILIBRIUM.1);
    plot.mark(canvas, now, if plot.cell(now) == plot.cell(equilibrium) { "◉" } else { "●" }, bold(style));
}

pub fn draw(canvas: &mut Canvas, area: Rect, live: &Live, basins: Option<&Basins>) {
    let Snapshot { scenario, outcome, .. } = live.shown;
    let (Some(game), Some(solution), Some((landscape, _)), Some(trail)) =
        (scenario.problem.formula(), live.shown.solution(), &live.shown.game, &outcome.trail)
    else {
        return;
    };
    let (axes, variables) = (live.view.axes, scenario.variables());
    let [across, up] = axes.map(|axis| variables[axis]);
    let focused = live.view.focus == Some(Focus::Plane);
    let inside = canvas.panel(area, &format!("{} against {}", up.name, across.name), focused);
    let scales = [across, up].map(|variable| Scale::between(variable.low, variable.high));
    let Some(plot) = Plot::new(canvas, columns(inside, 0, inside.width.saturating_sub(1)), scales[0], scales[1]) else {
        return;
    };
    let place = |point: &Point| (point.coordinate(axes[0]), point.coordinate(axes[1]));

    // Variables that are on neither axis stay where the run has them now.
    let mut probe = Point::clone(if outcome.last.point.is_finite() { &outcome.last.point } else { trail.start() });
    let mut verdicts = Vec::new();
    for (cell, fractions) in plot.cells() {
        (0..2).for_each(|axis| *probe.coordinate_mut(axes[axis]) = scales[axis].at(fractions[axis]));
        canvas.hotspot(Rect::new(cell.x, cell.y, 1, 1), Action::PickStart(fractions));
        if let Some(&(verdict, glyph, _)) = basins
            .and_then(|basins| basins.at(fractions))
            .and_then(|verdict| BASINS.iter().find(|basin| basin.0 == verdict))
        {
            canvas.put(cell.x, cell.y, glyph, of_verdict(verdict));
            verdicts.push(verdict);
        } else if violation(game, &probe.outer, &probe.inner) > FEASIBILITY {
            canvas.put(cell.x, cell.y, "╱", DIM);
        }
    }

    let leaders = landscape.along.len();
    let shows_response = axes.iter().any(|&axis| axis >= leaders) && basins.is_none();
    if shows_response {
        let slice = &landscape.along[axes.into_iter().find(|&axis| axis < leaders).unwrap_or(0)];
        let responses =
            slice.iter().map(|(point, value)| if value.is_finite() { place(point) } else { (f64::NAN, f64::NAN) });
        plot.line(canvas, responses, Stroke::Solid, GREEN);
    }
    if let Some(before) = live.ghost.and_then(|ghost| ghost.outcome.trail.as_ref()).filter(|_| basins.is_none()) {
        plot.line(canvas, before.path().map(|(_, point)| place(point)), Stroke::Dashed, DIM);
    }
    plot.line(
        canvas,
        trail.path().map(|(_, point)| place(point)),
        Stroke::Solid,
        if basins.is_some() { BOLD } else { PATH },
    );
    plot.mark(canvas, place(trail.start()), "○", BOLD);
    let (other, other_name) =
        if live.view.iterate == Iterate::Drawn { (Iterate::Drawn, "drawn") } else { (Iterate::Average, "avg") };
    let other_style = of_iterate(other);
    let (other, now, equilibrium) =
        (place(&outcome.iterate(other).point), place(&outcome.last.point), place(&solution.point));
    mark_both(canvas, &plot, now, PATH, equilibrium);
    if plot.cell(other) != plot.cell(now) {
        plot.mark(canvas, other, if plot.cell(other) == plot.cell(equilibrium) { "◈" } else { "◆" }, other_style);
    }

    let above = match basins {
        Some(basins) if basins.progress().is_under_way() => {
            vec![vec![span(format!("basins {:.0}%", 100.0 * basins.progress().fraction()), DIM)]]
        }
        Some(_) => BASINS
            .iter()
            .filter(|basin| verdicts.contains(&basin.0))
            .map(|&(verdict, glyph, name)| key((glyph, of_verdict(verdict)), name))
            .collect(),
        None if focused => vec![vec![span("arrows move the start", DIM)]],
        None => [
            shows_response.then(|| key(("─", GREEN), if area.width < 52 { "response" } else { "best response" })),
            Some(key(("╱", DIM), "infeasible")),
            Some(key(("─", PATH), "path")),
        ]
        .into_iter()
        .flatten()
        .collect(),
    };
    canvas.on_border(row(area, 0), above);
    let below = [
        key(EQUILIBRIUM, "equilibrium"),
        key(("●", bold(PATH)), "now"),
        key(("◆", other_style), other_name),
        key(("○", BOLD), "start"),
    ];
    canvas.on_border(row(area, area.height.saturating_sub(1)), below);
}
