//! V along one of the leader's variables, with the run's point and its height above the minimum.

use ratatui::layout::Rect;

use super::plane::{EQUILIBRIUM, key, mark_both};
use super::{Live, figure};
use crate::report::figure::{Axis, Scale, Stroke};
use crate::report::run::NOISE;
use crate::tui::view::canvas::{Canvas, columns, row, span};
use crate::tui::view::theme::{DIM, GREEN, bold, of_iterate};
use crate::tui::view::widget::plot::Plot;

pub fn draw(canvas: &mut Canvas, area: Rect, live: &Live) {
    let (Some(solution), Some((landscape, _))) = (live.shown.solution(), &live.shown.game) else {
        return;
    };
    let leaders = landscape.along.len();
    let axis = live.view.axes.into_iter().find(|&axis| axis < leaders).unwrap_or(0);
    let variable = live.shown.scenario.variables()[axis];
    let inside = canvas.panel(area, &format!("V({}{})", variable.name, if leaders > 1 { ", …*" } else { "" }), false);

    let style = of_iterate(live.view.iterate);
    let height = live.shown.outcome.iterate(live.view.iterate).measures.exploitability;
    let (now, lowest) =
        ((live.point().outer[axis], solution.value + height), (solution.point.outer[axis], solution.value));
    let distance = match height {
        ..NOISE => "is at V*".into(),
        _ if height.is_finite() => format!("is {} above", figure(height)),
        _ => "has no value".into(),
    };
    canvas.on_border(row(area, 0), [key(("●", bold(style)), &format!("{} {distance}", live.view.iterate))]);
    let oracle = &solution.oracle;
    let multipliers = (!oracle.multipliers.is_empty()).then(|| {
        let values: Vec<String> = oracle.multipliers.iter().map(|&value| figure(value)).collect();
        vec![span(format!("λ* {} {}", values.join(" "), oracle.source), DIM)]
    });
    let below = [key(EQUILIBRIUM, &format!("V*≈{}", figure(solution.value)))].into_iter().chain(multipliers);
    canvas.on_border(row(area, area.height.saturating_sub(1)), below);

    let curve = || landscape.along[axis].iter().map(|(point, value)| (point.outer[axis], *value));
    let heights = Scale::fitting(&Axis::linear(""), curve().map(|point| point.1).chain([lowest.1, now.1]));
    let inside = columns(inside, 0, inside.width.saturating_sub(1));
    let Some(plot) = Plot::new(canvas, inside, Scale::between(variable.low, variable.high), heights.padded(0.03))
    else {
        return;
    };
    plot.line(canvas, [(variable.low, lowest.1), (variable.high, lowest.1)].into_iter(), Stroke::Dashed, DIM);
    plot.line(canvas, curve(), Stroke::Solid, GREEN);
    plot.line(canvas, [(now.0, lowest.1), now].into_iter(), Stroke::Solid, style);
    mark_both(canvas, &plot, now, style, lowest);
}
