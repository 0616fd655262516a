//! Every measure of the last, the average and the drawn iterate.

use ratatui::layout::Rect;

use super::{Live, error_figure};
use crate::choice::Choice;
use crate::run::{Iterate, Measures};
use crate::tui::view::canvas::{Canvas, inset, row, span, take_left};
use crate::tui::view::theme::{BOLD, DIM, PLAIN};

pub fn draw(canvas: &mut Canvas, area: Rect, live: &Live) {
    let outcome = &live.shown.outcome;
    let mut inside = inset(canvas.panel(area, "Measures", false));
    canvas.on_border(
        row(area, 0),
        [vec![span(format!("drawn is step {}", crate::text::grouped(outcome.drawn_step)), DIM)]],
    );
    let names = take_left(&mut inside, 15);
    let width = inside.width / 3;
    let entries = |measures: &Measures| {
        let in_money = [
            ("exploitability", measures.exploitability),
            ("inner regret", measures.inner_regret),
            ("violation", measures.violation),
        ];
        let in_money = in_money.map(|(name, value)| (name, error_figure(value, outcome.money)));
        in_money.into_iter().chain(measures.clearing_error.map(|error| ("clearing error", error_figure(error, 1.0))))
    };
    for &which in Iterate::ALL {
        let (column, chosen) = (take_left(&mut inside, width), which == live.view.iterate);
        canvas.right(column, [span(which.name(), if chosen { BOLD } else { DIM })]);
        for (line, (name, value)) in (1..).zip(entries(&outcome.iterate(which).measures)) {
            canvas.left(row(names, line), [span(name, PLAIN)]);
            canvas.right(row(column, line), [span(value, if chosen { BOLD } else { PLAIN })]);
        }
    }
}
