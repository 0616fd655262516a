//! A bar for each price, with the excess demand beside it. ratatui's `BarChart` cannot mark the equilibrium.

use super::context::{Live, equilibrium};
use crate::tui::view::prelude::*;

/// By eighths. One eighth would look like the mark.
const PARTS: [&str; 9] = [" ", " ", "▎", "▍", "▌", "▋", "▊", "▉", "█"];
const MARK: &str = "▏";
/// The scale leaves room for a price to overshoot its mark.
const HEADROOM: f64 = 1.25;
/// Beyond that it grows in strides, so that the marks hold still while prices wobble.
const SCALE_STRIDE: f64 = 1.5;
/// An excess demand that is worth a colour.
const NOTABLE_EXCESS: f64 = 0.05;
/// Bars that touch are told apart by lightening every other one this much.
const LIFT: u8 = 22;

pub struct Prices<'a>(pub &'a Live<'a>);

impl StatefulWidget for Prices<'_> {
    type State = Hotspots;

    fn render(self, area: Rect, buf: &mut Buffer, hotspots: &mut Hotspots) {
        let Self(live) = self;
        let Live { shown, view, theme, .. } = *live;
        let Some(market) = shown.scenario.market() else { return };
        let inner = Border::inner(area);
        let cursor = live.cursor().map(|[_, good]| good);
        let window = Window::new(market.goods(), inner.height, cursor);
        let prices = &live.point().outer[..];
        let target = equilibrium(shown).map(|found| &found.prices[..]);
        let former = live.ghost.and_then(equilibrium).map(|found| &found.prices[..]);
        let former = former.filter(|&former| former.len() == market.goods() && Some(former) != target);

        // What a bar means comes first, since without it the bars would mislead.
        let mut bottom = match (window.is_binned(), market.supply.iter().any(|&supply| supply != market.supply[0])) {
            (true, true) => vec![note("bar: mean price×supply")],
            (true, false) => vec![note("means; tab lists")],
            (false, true) => vec![note("bar: price×supply")],
            (false, false) => Vec::new(),
        };
        bottom.push(span(MARK, BOLD) + span("equilibrium", DIM));
        bottom.extend(former.map(|_| span(MARK, AMBER) + span("before", DIM)));
        bottom.extend(window.position().map(note));
        let title = &format!("Prices ({})", view.iterate);
        let focused = view.focus == Some(Focus::Prices);
        Border { theme, title, focused, top: vec![note("excess")], bottom }.render(area, buf);

        // Goods come in different units, so a bar is what the whole supply costs.
        let costs = |prices: &[f64]| window.means(|good| prices[good] * market.supply[good]);
        let (now, target, former) = (costs(prices), target.map(costs), former.map(costs));
        let longest = |costs: &Vec<f64>| costs.iter().copied().filter(|cost| cost.is_finite()).fold(0.0, f64::max);
        let base = HEADROOM * target.iter().chain(&former).map(longest).reduce(f64::max).unwrap_or(longest(&now));
        let strides = (longest(&now) / base).log(SCALE_STRIDE).ceil().max(0.0);
        let full = base * SCALE_STRIDE.powf(strides);

        let labels = window.labels(&shown.scenario.goods);
        let label_width = labels.iter().map(|label| width_of(label)).max().unwrap_or(0).min(inner.width / 3);
        let layout = Layout::horizontal([Length(label_width), Length(1), Fill(1), Length(7), Length(6)]);
        let pitch = (inner.height / window.slots.len() as u16).clamp(1, 4);
        let means = window.means(|good| prices[good]);
        let demand = live.holdings(0..market.buyers());
        for (index, (goods, label)) in window.slots.iter().zip(labels).enumerate() {
            let band = Rect { y: inner.y + index as u16 * pitch, height: pitch, ..inner }.intersection(inner);
            hotspots.push((band, Action::PickGood(goods.start)));
            // Bars of more than one row leave their last as a gap.
            let band = Rect { height: band.height.min(pitch.max(2) - 1), ..band };
            let [name, _, bar, price, excess] = layout.areas(inner).map(|column| band.intersection(column));
            let style = if cursor == Some(goods.start) { SELECTED } else { PLAIN };
            Label::left(theme, span(label, style)).render(middle_row(name), buf);
            Label::right(theme, price_figure(means[index])).render(middle_row(price), buf);
            let excesses = goods.clone().map(|good| demand[good] / market.supply[good] - 1.0);
            let worst = excesses.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
            Label::right(theme, excess_figure(worst)).render(middle_row(excess), buf);

            let lift = if pitch == 1 && index % 2 == 1 { LIFT } else { 0 };
            let shade = crate::report::run::colour(view.iterate).map(|channel| channel.saturating_add(lift));
            let fraction = |costs: &Vec<f64>| costs[index] / full;
            render_bar(fraction(&now), target.as_ref().map(fraction), former.as_ref().map(fraction), shade, bar, buf);
        }
    }
}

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
fn excess_figure(excess: f64) -> Span<'static> {
    let text = match (100.0 * excess).round() {
        percent if percent.is_nan() => "–".into(),
        1000.0.. => ">999%".into(),
        0.0 => "0%".into(),
        percent => format!("{percent:+}%"),
    };
    span(text, if excess.abs() >= NOTABLE_EXCESS { AMBER } else { DIM })
}

/// A price, its equilibrium and the one before the last change, as fractions of the width.
fn render_bar(now: f64, target: Option<f64>, former: Option<f64>, shade: Rgb, area: Rect, buf: &mut Buffer) {
    let eighths = |fraction: f64| (fraction.clamp(0.0, 1.0) * f64::from(area.width) * 8.0).round() as u16;
    let edge = |place: f64| ((eighths(place) + 4) / 8).min(area.width.saturating_sub(1));
    // A mark stands on the edge of a cell. The bar is shifted as far, so that the two meet when the prices do.
    let shift = target.or(former).map_or(0, |place| (8 * edge(place)) as i16 - eighths(place) as i16);
    let filled = |column: u16| eighths(now).saturating_add_signed(shift).saturating_sub(8 * column).min(8);
    for (column, cells) in (0..).zip(area.columns()) {
        fill(Span::styled(PARTS[usize::from(filled(column))], ink(shade))).render(cells, buf);
    }
    for (place, style) in [(former, AMBER), (target, BOLD)] {
        let Some(column) = place.map(edge) else { continue };
        let style = if filled(column) > 4 { style.bg(colour(shade)) } else { style };
        fill(Span::styled(MARK, style)).render(columns(area, column, 1), buf);
    }
}
