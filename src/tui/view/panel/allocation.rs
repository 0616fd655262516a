//! The heatmap of who holds what share of each good.

use ratatui::layout::Rect;

use super::Live;
use crate::game::Point;
use crate::kernel::add_scaled;
use crate::tui::state::Focus;
use crate::tui::state::keys::Action;
use crate::tui::view::canvas::{Canvas, columns, inset, row, span, take_left, take_top, width_of};
use crate::tui::view::theme::{DIM, PLAIN, RED, SELECTED};
use crate::tui::view::widget::window::Window;

/// Less than this share of the scale is drawn as nothing.
const TRACE: f64 = 0.005;

pub fn draw(canvas: &mut Canvas, area: Rect, live: &Live) {
    let (scenario, cursor) = (&live.shown.scenario, live.cursor());
    let Some(market) = scenario.market() else { return };
    let mut grid = inset(canvas.panel(area, "Allocation", live.view.focus == Some(Focus::Allocation)));
    let mut header = take_top(&mut grid, 1);

    let down = Window::new(market.buyers(), grid.height, cursor.map(|[buyer, _]| buyer));
    let labels: Vec<String> = (0..down.slots.len()).map(|slot| down.label(slot, &scenario.buyers)).collect();
    let label_width = labels.iter().map(|label| width_of(label)).max().unwrap_or(0).min(grid.width / 4).min(16);
    let names = take_left(&mut grid, label_width + 1);
    take_left(&mut header, label_width + 1);
    let room =
        if cursor.is_some() && market.goods() > usize::from(grid.width / 2) { grid.width / 4 } else { grid.width };
    let across = Window::new(market.goods(), room, cursor.map(|[_, good]| good));
    let (width, height) =
        ((grid.width / across.slots.len() as u16).clamp(1, 16), (grid.height / down.slots.len() as u16).clamp(1, 6));

    let shares = shares(live.point(), &market.supply, &down, &across);
    let top = round_up(shares.iter().copied().filter(|share| share.is_finite()).fold(0.0, f64::max));
    legend(canvas, row(area, area.height.saturating_sub(1)), top);
    let binned = (down.is_binned() || across.is_binned()).then(|| "binned; tab zooms".into());
    let notes = [down.position(), across.position().map(|goods| format!("goods {goods}")), binned];
    canvas.on_border(row(area, 0), notes.into_iter().flatten().map(|note| vec![span(note, DIM)]));
    column_labels(canvas, header, live, &across, width);

    for (line, (buyers, label)) in (0..).zip(down.slots.iter().zip(labels)) {
        let on_row = cursor.is_some_and(|[buyer, _]| buyer == buyers.start);
        let name = row(columns(names, 0, label_width), line * height + height.saturating_sub(2) / 2);
        canvas.left(name, [span(label, if on_row { SELECTED } else { PLAIN })]);
        for (column, goods) in (0..).zip(&across.slots) {
            let whole = Rect::new(grid.x + column * width, grid.y + line * height, width, height).intersection(grid);
            canvas.hotspot(whole, Action::PickCell([buyers.start, goods.start]));
            let tile = Rect {
                width: whole.width - u16::from(whole.width >= 3),
                height: whole.height - u16::from(whole.height >= 3),
                ..whole
            };
            let share = shares[usize::from(line) * across.slots.len() + usize::from(column)];
            cell(canvas, tile, share, top, on_row && cursor.is_some_and(|[_, good]| good == goods.start));
        }
    }
}

/// For each cell, what its buyers hold together, as a mean share of its goods' supplies.
fn shares(point: &Point, supply: &[f64], down: &Window, across: &Window) -> Vec<f64> {
    let mut shares = Vec::with_capacity(down.slots.len() * across.slots.len());
    for buyers in &down.slots {
        let mut held = vec![0.0; supply.len()];
        buyers.clone().for_each(|buyer| add_scaled(&mut held, 1.0, &point.inner[buyer * point.outer.len()..]));
        shares.extend(
            across
                .slots
                .iter()
                .map(|goods| goods.clone().map(|good| held[good] / supply[good]).sum::<f64>() / goods.len() as f64),
        );
    }
    shares
}

/// The top of the colour scale: the next of 1, 2 and 5 times a power of ten, and at most the whole supply.
fn round_up(share: f64) -> f64 {
    let decade = 10f64.powi(share.clamp(1e-9, 1.0).log10().floor() as i32);
    [1.0, 2.0, 5.0, 10.0].map(|digit| digit * decade).into_iter().find(|&top| top >= share).unwrap_or(1.0).min(1.0)
}

fn percent(share: f64) -> String {
    if share >= 10.0 { ">999%".into() } else { format!("{}%", crate::text::significant(100.0 * share, 2)) }
}

fn cell(canvas: &mut Canvas, tile: Rect, share: f64, top: f64, under_cursor: bool) {
    let middle = row(tile, tile.height.saturating_sub(1) / 2);
    if !share.is_finite() {
        canvas.fill(tile, "!", RED);
    } else if share < TRACE * top {
        canvas.centre(middle, [span("·", DIM)]);
    } else {
        let heat = canvas.theme.heat(share / top);
        canvas.fill(tile, heat.glyph, heat.style);
        let figure = percent(share);
        if tile.width >= width_of(&figure).max(4) + 2 {
            canvas.centre(middle, [span(figure, heat.label)]);
        }
    }
    // Brackets, since reversing a solid colour changes nothing.
    if under_cursor && !tile.is_empty() {
        canvas.fill(columns(tile, 0, 1), "[", SELECTED);
        canvas.fill(columns(tile, tile.width - 1, 1), if tile.width > 1 { "]" } else { "+" }, SELECTED);
    }
}

/// Names where they fit; else the goods' numbers, as many as there is room for.
fn column_labels(canvas: &mut Canvas, header: Rect, live: &Live, across: &Window, width: u16) {
    let cursor = live.cursor().map(|[_, good]| good);
    let mut free_from = 0;
    for (slot, goods) in across.slots.iter().enumerate() {
        let (offset, name) = (slot as u16 * width, across.label(slot, &live.shown.scenario.goods));
        let style = if cursor == Some(goods.start) { SELECTED } else { PLAIN };
        if width >= 5 || (width >= 3 && width_of(&name) < width) {
            canvas.centre(columns(header, offset, width - 1), [span(name, style)]);
        } else if offset >= free_from {
            let number = (goods.start + 1).to_string();
            free_from = offset + width_of(&number) + if width >= 3 { 1 } else { 3 };
            if offset + width_of(&number) <= header.width {
                canvas.left(columns(header, offset, header.width), [span(number, style)]);
            }
        }
    }
}

fn legend(canvas: &mut Canvas, border: Rect, top: f64) {
    let ramp =
        (0..8).map(|step| canvas.theme.heat((f64::from(step) + 0.5) / 8.0)).map(|heat| span(heat.glyph, heat.style));
    let name = if border.width >= 38 { "share of supply  0 " } else { "share 0 " };
    let key = [span(name, DIM)].into_iter().chain(ramp).chain([span(format!(" {}", percent(top)), DIM)]).collect();
    canvas.on_border(border, [key]);
}
