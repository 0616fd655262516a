//! A theorem's bounds as an envelope round the measured value.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::prelude::*;

use super::context::Live;
use crate::report::figure::{Axis, Scale, Stroke};
use crate::run::bounds::{Bound, Theorem};
use crate::tui::view::number::figure;
use crate::tui::view::theme::{AMBER, BLUE, GREEN, PINK, PLAIN, RED, bold};
use crate::tui::view::widget::{Border, Label, Plot, Prose, legend, note, span};

pub struct Bounds<'a>(pub &'a Live<'a>);

impl Widget for Bounds<'_> {
    fn render(self, area: Rect, buf: &mut Buffer) {
        let Self(&Live { shown, theme, .. }) = self;
        let theorem = match Theorem::on(&shown.scenario.problem, &shown.outcome) {
            Ok(theorem) => theorem,
            Err(reason) => {
                Border::new(theme, "Theorem").render(area, buf);
                return Prose::new(theme, note(format!("No bound to draw: {reason}.")))
                    .render(Border::inner(area), buf);
            }
        };
        let held = if theorem.held { span("bound held", bold(GREEN)) } else { span("bound broken", bold(RED)) };
        let [objective, lagrangian] = [theorem.lipschitz.objective, theorem.lipschitz.lagrangian].map(figure);
        let top = vec![held.into(), note(format!("L_f {objective}  L_L {lagrangian}"))];
        let [lower, measured, upper] = [theorem.now.lower, theorem.now.measured, theorem.now.upper].map(figure);
        let bottom =
            vec![legend("─", BLUE, &measured), legend("─", PINK, &format!("[{lower}, {upper}]")), note("step t →")];
        Border { top, bottom, ..Border::new(theme, theorem.quantity) }.render(area, buf);

        let [above, below] = Layout::vertical([Fill(1), Length(1)]).areas(Border::inner(area));
        let unmet = span(format!("needs {}", theorem.unmet().join(", ")), AMBER);
        Label::left(theme, if theorem.conditions_met { span("conditions met", PLAIN) } else { unmet })
            .render(below, buf);

        // The bounds of the first tenth of the run are so wide that they would flatten the rest.
        let late: Vec<&Bound> =
            theorem.envelope.iter().filter(|bound| 10 * bound.step >= shown.outcome.steps).collect();
        let x = Scale::fitting(&Axis::linear(""), late.iter().map(|bound| bound.step as f64));
        let y =
            Scale::fitting(&Axis::linear(""), late.iter().flat_map(|bound| [bound.lower, bound.measured, bound.upper]));
        let Some(mut plot) = Plot::new(above, x, y) else { return };
        plot.line(late.iter().map(|bound| (bound.step as f64, bound.lower)), Stroke::Solid, PINK);
        plot.line(late.iter().map(|bound| (bound.step as f64, bound.upper)), Stroke::Solid, PINK);
        plot.line(late.iter().map(|bound| (bound.step as f64, bound.measured)), Stroke::Solid, BLUE);
        plot.render(above, buf);
    }
}
