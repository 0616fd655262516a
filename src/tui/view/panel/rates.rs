//! The Rates tab: a heatmap of the final error over outer × inner rates.

use ratatui::layout::Rect;

use super::{error_figure, figure};
use crate::report::sweep::SweepReport;
use crate::tui::state::Studies;
use crate::tui::state::keys::Action;
use crate::tui::view::canvas::{Canvas, columns, inset, row, span, take_bottom, take_left, take_top, width_of};
use crate::tui::view::theme::{BOLD, DIM, PLAIN, RED, SELECTED, bold, of_verdict};
use crate::tui::view::widget::window::Window;

pub fn draw(canvas: &mut Canvas, mut area: Rect, studies: &Studies) {
    let Some(sweep) = &studies.sweep else { return };
    canvas.left(inset(take_top(&mut area, 1)), [span(sweep.scenario.summary(), PLAIN)]);
    let (Some(grid), Some(cursor)) = (sweep.grid(), studies.rate_cursor()) else { return };
    let report = SweepReport { sweep, grid };
    let [outer_name, inner_name] = report.axis_names();
    let (best, range) = (sweep.best(), sweep.log_range());

    for (name, cell) in [("Best", best), ("Cursor", Some(cursor))] {
        let line = inset(take_bottom(&mut area, 1));
        let Some(cell) = cell else { continue };
        let rates = format!("outer {}, inner {}", figure(grid.outer[cell[0]]), figure(grid.inner[cell[1]]));
        let result = sweep.trial(cell).map(|trial| {
            [
                span(format!(": error {}, ", error_figure(trial.error(), 1.0)), PLAIN),
                if trial.diverged() {
                    span("blown up", RED)
                } else {
                    span(trial.verdict.to_string(), of_verdict(trial.verdict))
                },
            ]
        });
        canvas.left(
            line,
            [span(format!("{name:7}"), BOLD), span(rates, PLAIN)].into_iter().chain(result.into_iter().flatten()),
        );
    }

    let mut cells = inset(canvas.panel(area, &report.terms(), false));
    let ramp = (0..10).map(|step| canvas.theme.heat(f64::from(step) / 9.0)).map(|heat| span(heat.glyph, heat.style));
    let ends = [range.1, range.0].map(|exponent| format!("{:.0e}", 10f64.powi(exponent as i32)));
    let scale = [span(format!("error {} ", ends[0]), DIM)]
        .into_iter()
        .chain(ramp)
        .chain([span(format!(" {}", ends[1]), DIM)])
        .collect();
    let notes = [
        scale,
        vec![span("×", bold(RED)), span(" diverged", DIM)],
        vec![span("★", BOLD), span(" best", DIM)],
        if grid.is_own(grid.nearest_own()) {
            vec![span("○", BOLD), span(" Live's", DIM)]
        } else {
            vec![span(format!("Live's: {}, {}", figure(grid.plan.outer.rate), figure(grid.plan.inner.rate)), DIM)]
        },
    ];
    canvas.on_border(row(area, area.height - 1), notes);
    if cells.height > grid.outer.len() as u16 + 1 {
        canvas.left(take_top(&mut cells, 1), [span(format!("↑ {outer_name}"), DIM)]);
    }
    let name_row = if cells.height > grid.outer.len() as u16 + 1 { take_bottom(&mut cells, 1) } else { Rect::ZERO };
    let labels = take_left(&mut cells, 8);

    let window = Window::new(grid.outer.len(), cells.height - 1, Some(cursor[0]));
    let (width, height) =
        ((cells.width / grid.inner.len() as u16).clamp(1, 16), ((cells.height - 1) / window.slots.len() as u16).max(1));
    for (line, outer) in (0..).zip(window.slots.iter().rev().map(|slot| slot.start)) {
        let middle = line * height + (height - 1) / 2;
        canvas.right(
            row(columns(labels, 0, 7), middle),
            [span(figure(grid.outer[outer]), if outer == cursor[0] { BOLD } else { DIM })],
        );
        for inner in 0..grid.inner.len() {
            let (cell, tile) = (
                [outer, inner],
                Rect::new(cells.x + inner as u16 * width, cells.y + line * height, width, height).intersection(cells),
            );
            canvas.hotspot(tile, Action::PickRates(cell));
            let centre = row(tile, (height - 1) / 2);
            let sign = if Some(cell) == best {
                "★"
            } else if grid.is_own(cell) {
                "○"
            } else {
                ""
            };
            match sweep.trial(cell) {
                None => _ = canvas.centre(centre, [span("·", DIM)]),
                Some(trial) if trial.diverged() => _ = canvas.centre(centre, [span(format!("{sign}×"), bold(RED))]),
                Some(trial) => {
                    let heat = canvas.theme.heat(trial.level(range));
                    canvas.fill(tile, heat.glyph, heat.style);
                    let error = if width >= 9 { error_figure(trial.error(), 1.0) } else { String::new() };
                    canvas.centre(centre, [span(format!("{sign}{error}"), heat.label)]);
                }
            }
            if cell == cursor {
                canvas.fill(columns(tile, 0, 1), "[", SELECTED);
                canvas.fill(columns(tile, width - 1, 1), "]", SELECTED);
            }
        }
    }

    let ticks = row(cells, window.slots.len() as u16 * height);
    let longest = grid.inner.iter().map(|&rate| width_of(&figure(rate))).max().unwrap_or(0);
    for (inner, &rate) in grid.inner.iter().enumerate().step_by(usize::from((longest + 1).div_ceil(width))) {
        canvas.centre(
            columns(ticks, inner as u16 * width, width.max(longest)),
            [span(figure(rate), if inner == cursor[1] { BOLD } else { DIM })],
        );
    }
    if !name_row.is_empty() {
        let line = columns(
            row(Rect { height: cells.height + 1, ..cells }, ticks.y + 1 - cells.y),
            0,
            width * grid.inner.len() as u16,
        );
        canvas.centre(if line.width >= 30 { line } else { name_row }, [span(format!("{inner_name} →"), DIM)]);
    }
}
