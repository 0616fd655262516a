//! Moving about: a market's cursor, and a game's axes and start.

use super::app::{App, Focus};
use crate::error::Result;
use crate::text::rounded;

/// Key presses across the plane.
const START_STRIDES: f64 = 20.0;

impl App {
    /// With only two variables, there is nothing to do but swap them.
    pub(super) fn cycle_axis(&mut self, which: usize) {
        let (count, axes) = (self.scenario.variables().len(), &mut self.view.axes);
        let next = (1..count).map(|offset| (axes[which] + offset) % count).find(|&next| next != axes[1 - which]);
        match next {
            Some(next) => axes[which] = next,
            None => axes.reverse(),
        }
    }

    pub(super) fn point_at(&mut self, [buyer, good]: [usize; 2], focus: Focus) {
        if let Some(market) = self.scenario.market() {
            (self.view.cursor, self.view.focus) =
                ([buyer.min(market.buyers() - 1), good.min(market.goods() - 1)], Some(focus));
        }
    }

    pub(super) fn move_cursor(&mut self, across: isize, down: isize) -> Result<()> {
        let [buyer, good] = self.view.cursor;
        match self.view.focus {
            Some(Focus::Plane) => self.place_start(|axis, now| {
                ((now * START_STRIDES).round() + [across, -down][axis] as f64) / START_STRIDES
            })?,
            Some(Focus::Prices) => self.point_at([buyer, good.saturating_add_signed(across + down)], Focus::Prices),
            _ => self
                .point_at([buyer.saturating_add_signed(down), good.saturating_add_signed(across)], Focus::Allocation),
        }
        Ok(())
    }

    /// Moves a game's start. `place(axis, now)` gives the new fraction of each axis's range.
    pub(super) fn place_start(&mut self, place: impl Fn(usize, f64) -> f64) -> Result<()> {
        let (Some(start), axes) = (self.scenario.start_point(), self.view.axes) else {
            return Ok(());
        };
        self.edit(|scenario| {
            axes.into_iter().enumerate().try_for_each(|(axis, variable)| {
                let bounds = scenario.variables()[variable];
                let value = bounds.low
                    + place(axis, (start.coordinate(variable) - bounds.low) / bounds.width()) * bounds.width();
                let tidy = if value.abs() < 1e-12 * bounds.width() { 0.0 } else { rounded(value, 12) };
                let value = tidy.clamp(bounds.low, bounds.high);
                scenario.set_start(variable, value)
            })
        })
    }
}
