//! The numbers under the cursor.

use ratatui::layout::Rect;

use super::{Live, figure};
use crate::tui::state::Focus;
use crate::tui::view::canvas::{Canvas, span};
use crate::tui::view::theme::{BOLD, DIM, PLAIN};

pub fn draw(canvas: &mut Canvas, area: Rect, live: &Live) {
    let (scenario, point) = (&live.shown.scenario, live.point());
    let (Some(market), Some([buyer, good])) = (scenario.market(), live.cursor()) else { return };
    let found = live.shown.equilibrium();
    let name = |name: &str| match name.char_indices().nth(usize::from(area.width / 4)) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.into(),
    };
    let (title, numbers) = match live.view.focus {
        Some(Focus::Prices) => (
            name(&scenario.goods.get(good)),
            vec![
                ("price", Some(point.outer[good])),
                ("at equilibrium", found.map(|found| found.prices[good])),
                ("demand", Some(point.inner[good..].iter().step_by(point.outer.len()).sum())),
                ("supply", Some(market.supply[good])),
            ],
        ),
        _ => (
            format!("{} × {}", name(&scenario.buyers.get(buyer)), name(&scenario.goods.get(good))),
            vec![
                ("amount", Some(point.inner[buyer * point.outer.len() + good])),
                ("valuation", Some(market.valuations[[buyer, good]])),
                ("budget", Some(market.budgets[buyer])),
                ("supply", Some(market.supply[good])),
                ("amount at equilibrium", found.map(|found| found.allocation[buyer][good])),
            ],
        ),
    };
    let numbers = numbers
        .into_iter()
        .filter_map(|(name, value)| Some(vec![span(format!("{name} "), DIM), span(figure(value?), PLAIN)]));
    canvas.left(area, canvas.fitting(area.width, "  ", [vec![span(title, BOLD)]].into_iter().chain(numbers)));
}
