//! A bar for each price, with the equilibrium marked and the excess demand beside it.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::{Live, figure};
use crate::report::figure::Rgb;
use crate::tui::state::Focus;
use crate::tui::state::keys::Action;
use crate::tui::view::canvas::{Canvas, columns, inset, row, span, take_left, take_right, take_top, width_of};
use crate::tui::view::theme::{AMBER, BOLD, DIM, PLAIN, SELECTED, colour, ink};
use crate::tui::view::widget::window::Window;

const PARTS: [&str; 9] = [" ", " ", "▎", "▍", "▌", "▋", "▊", "▉", "█"];

const MARK: &str = "▏";

/// Trailing zeros are kept, so that the digits of a moving price stay in place.
fn price_figure(price: f64) -> String {
    match price {
        0.001..0.01 => format!("{price:.4}"),
        0.01..0.9995 => format!("{price:.3}"),
        0.9995..100.0 => format!("{price:.2}"),
        _ => figure(price),
    }
}

/// Demand over supply, less 1, as a percentage that fits five columns.
fn excess_figure(excess: f64) -> String {
    match (100.0 * excess).round() {
        percent if percent.is_nan() => "–".into(),
        1000.0.. => ">999%".into(),
        0.0 => "0%".into(),
        percent => format!("{percent:+}%"),
    }
}

pub fn draw(canvas: &mut Canvas, area: Rect, live: &Live) {
    let (scenario, point) = (&live.shown.scenario, live.point());
    let Some(market) = scenario.market() else { return };
    let mut inside =
        inset(canvas.panel(area, &format!("Prices ({})", live.view.iterate), live.view.focus == Some(Focus::Prices)));
    let cursor = live.cursor().map(|[_, good]| good);
    let window = Window::new(market.goods(), inside.height, cursor);
    let mut unsold = market.supply.clone();
    point.inner.chunks_exact(point.outer.len()).for_each(|bundle| crate::kernel::add_scaled(&mut unsold, -1.0, bundle));

    // Goods come in different units, so a bar is what the whole supply costs.
    let mean =
        |goods: &Range<usize>, value: &dyn Fn(usize) -> f64| goods.clone().map(value).sum::<f64>() / goods.len() as f64;
    let cost = |prices: &[f64], goods: &Range<usize>| mean(goods, &|good| prices[good] * market.supply[good]);
    let target = live.shown.equilibrium().map(|found| &found.prices[..]);
    let former = live
        .ghost
        .and_then(|ghost| ghost.equilibrium())
        .map(|found| &found.prices[..])
        .filter(|former| former.len() == market.goods() && Some(*former) != target);
    let longest = |prices: &[f64]| {
        window.slots.iter().map(|goods| cost(prices, goods)).filter(|cost| cost.is_finite()).fold(0.0, f64::max)
    };
    // The scale moves in strides, so that the marks hold still while prices wobble.
    let base = 1.25 * target.into_iter().chain(former).map(longest).reduce(f64::max).unwrap_or(longest(&point.outer));
    let full = base * 1.5f64.powf((longest(&point.outer) / base).log(1.5).ceil().max(0.0));

    // What a bar means comes first, since without it the bars would mislead.
    let meaning = match (window.is_binned(), market.supply.iter().any(|&supply| supply != market.supply[0])) {
        (true, true) => Some("bar: mean price×supply"),
        (true, false) => Some("means; tab lists"),
        (false, true) => Some("bar: price×supply"),
        (false, false) => None,
    };
    let mut notes: Vec<_> = meaning.map(|meaning| vec![span(meaning, DIM)]).into_iter().collect();
    notes.push(vec![span(MARK, BOLD), span("equilibrium", DIM)]);
    notes.extend(former.map(|_| vec![span(MARK, AMBER), span("before", DIM)]));
    notes.extend(window.position().map(|note| vec![span(note, DIM)]));
    canvas.on_border(row(area, area.height.saturating_sub(1)), notes);
    canvas.on_border(row(area, 0), [vec![span("excess", DIM)]]);

    let labels: Vec<String> = (0..window.slots.len()).map(|slot| window.label(slot, &scenario.goods)).collect();
    let label_width = labels.iter().map(|label| width_of(label)).max().unwrap_or(0).min(inside.width / 3);
    let pitch = (inside.height / window.slots.len() as u16).clamp(1, 4);
    for (index, (goods, label)) in window.slots.iter().zip(labels).enumerate() {
        let mut band = take_top(&mut inside, pitch);
        canvas.hotspot(band, Action::PickGood(goods.start));
        band.height = band.height.min(pitch.max(2) - 1);
        let middle = |area: Rect| row(area, area.height.saturating_sub(1) / 2);
        canvas.left(
            middle(take_left(&mut band, label_width)),
            [span(label, if cursor == Some(goods.start) { SELECTED } else { PLAIN })],
        );
        let excess = goods
            .clone()
            .map(|good| -unsold[good] / market.supply[good])
            .max_by(|a, b| a.abs().total_cmp(&b.abs()))
            .unwrap_or(0.0);
        canvas.right(
            middle(take_right(&mut band, 6)),
            [span(excess_figure(excess), if excess.abs() >= 0.05 { AMBER } else { DIM })],
        );
        canvas.right(
            middle(take_right(&mut band, 7)),
            [span(price_figure(mean(goods, &|good| point.outer[good])), PLAIN)],
        );
        take_left(&mut band, 1);
        let marks = [(former, AMBER), (target, BOLD)]
            .map(|(prices, style)| prices.map(|prices| (cost(prices, goods) / full, style)));
        // Bars that touch are told apart by shade.
        let lift = if pitch == 1 && index % 2 == 1 { 22 } else { 0 };
        let shade = crate::report::run::colour(live.view.iterate).map(|channel| channel.saturating_add(lift));
        bar(canvas, band, cost(&point.outer, goods) / full, shade, &marks.into_iter().flatten().collect::<Vec<_>>());
    }
}

/// The last of `marks` is the equilibrium. A mark stands on the edge of a cell.
fn bar(canvas: &mut Canvas, area: Rect, fraction: f64, shade: Rgb, marks: &[(f64, Style)]) {
    let eighths = |fraction: f64| (fraction.clamp(0.0, 1.0) * f64::from(area.width) * 8.0).round() as u16;
    let edge = |place: f64| ((eighths(place) + 4) / 8).min(area.width.saturating_sub(1));
    // The bar is shifted as its mark is, so that the two meet exactly when the prices do.
    let shift = marks.last().map_or(0, |&(place, _)| (8 * edge(place)) as i16 - eighths(place) as i16);
    let filled = |column: u16| eighths(fraction).saturating_add_signed(shift).saturating_sub(8 * column).min(8);
    (0..area.width)
        .for_each(|column| canvas.fill(columns(area, column, 1), PARTS[usize::from(filled(column))], ink(shade)));
    for &(place, style) in marks {
        canvas.fill(
            columns(area, edge(place), 1),
            MARK,
            if filled(edge(place)) > 4 { style.bg(colour(shade)) } else { style },
        );
    }
}
