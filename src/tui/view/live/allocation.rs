//! The heatmap of who holds what share of each good.

use super::context::Live;
use crate::tui::view::prelude::*;

/// Less than this share of the scale is drawn as nothing.
const NEGLIGIBLE: f64 = 0.005;
/// Larger tiles would no longer read as one picture.
const LARGEST_TILE: Size = Size::new(16, 6);
/// From this width or height on, a tile can spare a gap before the next.
const SPACED: u16 = 3;
/// When goods come a page at a time, each has room for the cursor's brackets and a gap.
const PAGED_TILE_WIDTH: u16 = 4;
const MOST_NAME_WIDTH: u16 = 16;

pub struct Allocation<'a>(pub &'a Live<'a>);

impl StatefulWidget for Allocation<'_> {
    type State = Hotspots;

    fn render(self, area: Rect, buf: &mut Buffer, hotspots: &mut Hotspots) {
        let Self(live) = self;
        let Live { shown, theme, .. } = *live;
        let Some(market) = shown.scenario.market() else { return };
        let cursor = live.cursor();
        let [header, body] = Layout::vertical([Length(1), Fill(1)]).areas(Border::inner(area));
        let down = Window::new(market.buyers(), body.height, cursor.map(|[buyer, _]| buyer));
        let labels = down.labels(&shown.scenario.buyers);
        let longest = labels.iter().map(|label| width_of(label)).max().unwrap_or(0);
        let name_width = longest.min(body.width / 4).min(MOST_NAME_WIDTH);
        let [names, grid] = Layout::horizontal([Length(name_width), Fill(1)]).spacing(1).areas(body);
        let paged = cursor.is_some() && market.goods() > usize::from(grid.width / 2);
        let room = if paged { grid.width / PAGED_TILE_WIDTH } else { grid.width };
        let across = Window::new(market.goods(), room, cursor.map(|[_, good]| good));
        let width = (grid.width / across.slots.len() as u16).clamp(1, LARGEST_TILE.width);
        let height = (grid.height / down.slots.len() as u16).clamp(1, LARGEST_TILE.height);
        let holdings = down.slots.iter().map(|buyers| live.holdings(buyers.clone()));
        let shares: Vec<_> = holdings.map(|held| across.means(|good| held[good] / market.supply[good])).collect();
        let full = round_up(shares.iter().flatten().copied().filter(|share| share.is_finite()).fold(0.0, f64::max));

        let binned = (down.is_binned() || across.is_binned()).then(|| "binned; tab zooms".into());
        let notes = [down.position(), across.position().map(|goods| format!("goods {goods}")), binned];
        let top = notes.into_iter().flatten().map(note).collect();
        let focused = live.view.focus == Some(Focus::Allocation);
        Border { theme, title: "Allocation", focused, top, bottom: vec![scale(theme, full, area)] }.render(area, buf);
        column_labels(live, &across, width, columns(header, name_width + 1, grid.width), buf);

        for (line, ((buyers, label), shares)) in (0..).zip(down.slots.iter().zip(labels).zip(shares)) {
            let style = if cursor.is_some_and(|[buyer, _]| buyer == buyers.start) { SELECTED } else { PLAIN };
            Label::left(theme, span(label, style))
                .render(row(names, line * height + height.saturating_sub(2) / 2), buf);
            let band = Rect { y: grid.y + line * height, height, ..grid }.intersection(grid);
            for (column, (goods, share)) in (0..).zip(across.slots.iter().zip(shares)) {
                let cell = [buyers.start, goods.start];
                let whole = columns(band, column * width, width);
                hotspots.push((whole, Action::PickCell(cell)));
                let less_gap = |length: u16| length - u16::from(length >= SPACED);
                let area = whole.resize(Size::new(less_gap(whole.width), less_gap(whole.height)));
                let (shade, label) = look(theme, share, full, area.width);
                Tile { theme, shade, label, under_cursor: cursor == Some(cell) }.render(area, buf);
            }
        }
    }
}

/// The top of the colour scale: the next of 1, 2 and 5 times a power of ten, and at most the whole supply.
fn round_up(share: f64) -> f64 {
    let decade = 10f64.powi(share.clamp(1e-9, 1.0).log10().floor() as i32);
    [1.0, 2.0, 5.0, 10.0].map(|digit| digit * decade).into_iter().find(|&top| top >= share).unwrap_or(1.0).min(1.0)
}

fn percent(share: f64) -> String {
    if share >= 10.0 { ">999%".into() } else { format!("{}%", crate::text::significant(100.0 * share, 2)) }
}

/// A tile's shade and label.
fn look(theme: Theme, share: f64, full: f64, width: u16) -> (Span<'static>, Span<'static>) {
    if !share.is_finite() {
        return (span("!", RED), Span::default());
    } else if share < NEGLIGIBLE * full {
        return (span(" ", PLAIN), span("·", DIM));
    }
    let heat = theme.heat(share / full);
    let figure = percent(share);
    let fits = width >= width_of(&figure).max(width_of("100%")) + 2;
    (heat.shade, if fits { span(figure, heat.label) } else { Span::default() })
}

/// Names where they fit; else the goods' numbers, as many as there is room for.
fn column_labels(live: &Live, across: &Window, width: u16, header: Rect, buf: &mut Buffer) {
    let mut free_from = 0;
    for (slot, (goods, name)) in (0..).zip(across.slots.iter().zip(across.labels(&live.shown.scenario.goods))) {
        let offset = slot * width;
        let style = if live.cursor().is_some_and(|[_, good]| good == goods.start) { SELECTED } else { PLAIN };
        let number = (goods.start + 1).to_string();
        // Beside names that are numbers, a good's place would pass for another good's name.
        let is_id = goods.len() == 1 && name != number && name.parse::<u64>().is_ok();
        if is_id || width > PAGED_TILE_WIDTH || (width >= SPACED && width_of(&name) < width) {
            Label::centred(live.theme, span(name, style)).render(columns(header, offset, width - 1), buf);
        } else if offset >= free_from && offset + width_of(&number) <= header.width {
            free_from = offset + width_of(&number) + if width >= SPACED { 1 } else { 3 };
            span(number, style).render(columns(header, offset, header.width), buf);
        }
    }
}

fn scale(theme: Theme, full: f64, area: Rect) -> Line<'static> {
    let mut scale = note(if area.width >= 38 { "share of supply  0 " } else { "share 0 " });
    scale.extend((0..8).map(|step| theme.heat((f64::from(step) + 0.5) / 8.0).shade));
    scale + span(format!(" {}", percent(full)), DIM)
}
