//! The Race tab: a chart of every algorithm's error, and the ranking.

use ratatui::layout::Rect;

use super::pick_list;
use crate::report::race::colour;
use crate::tui::state::Studies;
use crate::tui::view::canvas::{Canvas, inset, span, take_bottom, take_top};
use crate::tui::view::theme::{DIM, PLAIN, bold, ink};
use crate::tui::view::widget::chart::{self, Legend};

pub fn draw(canvas: &mut Canvas, mut area: Rect, studies: &Studies) {
    let Some(race) = &studies.race else { return };
    canvas.left(inset(take_top(&mut area, 1)), [span(race.scenario.summary(), PLAIN)]);
    canvas.left(inset(take_top(&mut area, 1)), [span(race.terms(), DIM)]);
    for (_, reason) in &race.excused {
        let height = canvas.wrap(area.width - 2, [span(&**reason, DIM)]).len() as u16;
        canvas.paragraph(inset(take_bottom(&mut area, height)), [span(format!("{reason}."), DIM)]);
    }

    // A letter on each line and row ties them together without colour.
    let standings = race.standings();
    let badge = |index: usize| {
        let algorithm = standings[index].lane.plan.algorithm;
        let letter = race
            .entrants
            .iter()
            .position(|&entrant| entrant == algorithm)
            .map_or('?', |place| char::from(b'A' + place as u8));
        (letter.to_string(), bold(ink(colour(algorithm))))
    };
    let rows = (race.entrants.len() as u16 + 1).min(area.height / 2);
    let lead = |index: usize| {
        let (letter, style) = badge(index);
        vec![span(letter + " ", style)]
    };
    pick_list(canvas, inset(take_bottom(&mut area, rows)), &race.ranking(&standings).lines(2), studies.race_row, lead);

    let mut figure = race.figure(&standings, studies.race_cost);
    let lanes = figure.series[..standings.len()].to_vec();
    if studies.race_row < standings.len() {
        figure.series[..=studies.race_row].rotate_right(1);
    }
    let Some(plot) = chart::draw(canvas, area, &figure, Legend::Elsewhere) else { return };
    let mut taken = Vec::new();
    for (index, lane) in lanes.iter().enumerate() {
        let (letter, style) = badge(index);
        let cells = || lane.points.iter().rev().filter_map(|&point| plot.cell(point));
        for before in [plot.area.right(), plot.area.x + plot.area.width * 2 / 3] {
            let is_free = |cell: &ratatui::layout::Position| {
                cell.x < before
                    && taken
                        .iter()
                        .all(|other: &ratatui::layout::Position| other.y != cell.y || other.x.abs_diff(cell.x) > 1)
            };
            if let Some(cell) = cells().find(is_free) {
                canvas.put(cell.x, cell.y, &letter, style);
                taken.push(cell);
            }
        }
    }
}
