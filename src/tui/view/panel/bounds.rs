//! A theorem's bounds as an envelope round the measured value.

use ratatui::layout::Rect;

use super::plane::key;
use super::{Live, figure};
use crate::report::figure::{Axis, Scale, Stroke};
use crate::run::bounds::{Bound, Theorem};
use crate::tui::view::canvas::{Canvas, inset, row, span, take_bottom};
use crate::tui::view::theme::{AMBER, BLUE, DIM, GREEN, PINK, PLAIN, RED, bold};
use crate::tui::view::widget::plot::Plot;

pub fn draw(canvas: &mut Canvas, area: Rect, live: &Live) {
    let theorem = match Theorem::on(&live.shown.scenario.problem, &live.shown.outcome) {
        Ok(theorem) => theorem,
        Err(reason) => {
            let inside = inset(canvas.panel(area, "Theorem", false));
            return canvas.paragraph(inside, [span(format!("No bound to draw: {reason}."), DIM)]);
        }
    };
    let mut inside = inset(canvas.panel(area, theorem.quantity, false));
    let held = if theorem.held { span("bound held", bold(GREEN)) } else { span("bound broken", bold(RED)) };
    let constants =
        format!("L_f {}  L_L {}", figure(theorem.lipschitz.objective), figure(theorem.lipschitz.lagrangian));
    canvas.on_border(row(area, 0), [vec![held], vec![span(constants, DIM)]]);
    let Bound { lower, measured, upper, .. } = theorem.now;
    let below = [
        key(("─", BLUE), &figure(measured)),
        key(("─", PINK), &format!("[{}, {}]", figure(lower), figure(upper))),
        vec![span("step t →", DIM)],
    ];
    canvas.on_border(row(area, area.height.saturating_sub(1)), below);
    let conditions = match theorem.conditions_met {
        true => span("conditions met", PLAIN),
        false => span(format!("needs {}", theorem.unmet().join(", ")), AMBER),
    };
    canvas.left(take_bottom(&mut inside, 1), [conditions]);

    // The first steps' bounds are so wide that they would flatten the rest.
    let shown: Vec<&Bound> =
        theorem.envelope.iter().filter(|bound| 10 * bound.step >= live.shown.outcome.steps).collect();
    let steps = Scale::fitting(&Axis::linear(""), shown.iter().map(|bound| bound.step as f64));
    let values =
        Scale::fitting(&Axis::linear(""), shown.iter().flat_map(|bound| [bound.lower, bound.measured, bound.upper]));
    let Some(plot) = Plot::new(canvas, inside, steps, values) else { return };
    let mut line = |value: fn(&Bound) -> f64, style| {
        plot.line(canvas, shown.iter().map(|bound| (bound.step as f64, value(bound))), Stroke::Solid, style);
    };
    line(|bound| bound.lower, PINK);
    line(|bound| bound.upper, PINK);
    line(|bound| bound.measured, BLUE);
}
