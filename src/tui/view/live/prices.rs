//! A bar for each price, with the excess demand beside it.

use super::context::{Live, equilibrium};
use crate::tui::view::prelude::*;
use crate::tui::view::widget::bar::{self, Bar};

/// An excess demand that is worth a colour.
const NOTABLE_EXCESS: f64 = 0.05;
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
        bottom.push(bar::legend("equilibrium", BOLD));
        bottom.extend(former.map(|_| bar::legend("before", AMBER)));
        bottom.extend(window.position().map(note));
        let title = &format!("Prices ({})", view.iterate);
        let focused = view.focus == Some(Focus::Prices);
        Border { theme, title, focused, top: vec![note("excess")], bottom }.render(area, buf);

        // Goods come in different units, so a bar is what the whole supply costs.
        let costs = |prices: &[f64]| window.means(|good| prices[good] * market.supply[good]);
        let (now, target, former) = (costs(prices), target.map(costs), former.map(costs));
        let longest = |costs: &Vec<f64>| costs.iter().copied().filter(|cost| cost.is_finite()).fold(0.0, f64::max);
        let full = bar::full_length(longest(&now), target.iter().chain(&former).map(longest).fold(0.0, f64::max));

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

            let shade = bar::shade(crate::report::run::colour(view.iterate), pitch == 1 && index % 2 == 1);
            let fraction = |costs: &Vec<f64>| costs[index] / full;
            let [target, former] = [&target, &former].map(|costs| costs.as_ref().map(fraction));
            Bar { now: fraction(&now), target, former, shade }.render(bar, buf);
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
