//! Draws the state, and never changes it. A widget that can be clicked is a `StatefulWidget` over the hotspots.

mod experiment;
mod footer;
mod header;
mod live;
mod number;
mod overlay;
mod race;
mod rates;
pub mod theme;
pub mod widget;

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::prelude::*;

use crate::scenario::Tab;
use crate::tui::state::{App, keys::Action};
use theme::{BOLD, Theme};
use widget::{Failure, Hotspots, Prose, inset, span};

const SMALLEST: Size = Size::new(60, 20);

pub struct Screen {
    pub buffer: Buffer,
    pub hotspots: Hotspots,
}

impl Screen {
    pub fn action_at(&self, column: u16, row: u16) -> Option<Action> {
        self.hotspots.iter().rfind(|(area, _)| area.contains(Position::new(column, row))).map(|&(_, action)| action)
    }
}

pub fn draw(app: &App, theme: Theme, (width, height): (u16, u16)) -> Screen {
    let area = Rect::new(0, 0, width, height);
    let mut screen = Screen { buffer: Buffer::empty(area), hotspots: Hotspots::new() };
    if width < SMALLEST.width || height < SMALLEST.height {
        let message =
            format!("Too small: needs {}×{}, has {width}×{height}. q quits.", SMALLEST.width, SMALLEST.height);
        Prose::new(theme, span(message, BOLD)).render(area, &mut screen.buffer);
    } else {
        render(app, theme, area, &mut screen.buffer, &mut screen.hotspots);
    }
    theme.finish(&mut screen.buffer);
    screen
}

fn render(app: &App, theme: Theme, area: Rect, buf: &mut Buffer, hotspots: &mut Hotspots) {
    let footer = footer::Footer { app, theme };
    let footer_height = footer.height(inset(area).width);
    let [top, body, bottom] = Layout::vertical([Length(1), Fill(1), Length(footer_height)]).areas(area);
    header::Header { app, theme }.render(top, buf, hotspots);
    footer.render(inset(bottom), buf);
    let studies = &app.studies;
    match (app.view.tab, &studies.failure) {
        (Tab::Live, _) => live::LiveTab { app, theme }.render(body, buf, hotspots),
        (_, Some(reason)) => Failure { theme, lead: "Nothing to show: ", reason }.render(body, buf),
        (Tab::Race, _) => race::RaceTab { studies, theme }.render(body, buf, hotspots),
        (Tab::Rates, _) => rates::RatesTab { studies, theme }.render(body, buf, hotspots),
        (Tab::Experiment, _) => experiment::ExperimentTab { studies, theme }.render(body, buf, hotspots),
    }
    overlay::Dialog { app, theme }.render(area, buf, hotspots);
}
