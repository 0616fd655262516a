//! Raising or lowering the number under the cursor, and undoing it.

use super::app::{App, Focus};
use super::keys::Quantity;
use crate::choice::Way;
use crate::error::{Result, refusal};
use crate::scenario::{Entry, Scenario};
use crate::text::short;

const FACTOR: f64 = 1.25;

/// A change, as what it takes to reverse it.
pub struct Edit {
    entry: Entry,
    before: f64,
    was_random: bool,
}

impl App {
    fn describe(&self, entry: Entry) -> String {
        let Scenario { buyers, goods, .. } = &*self.scenario;
        match entry {
            Entry::Budget { buyer } => format!("Budget of {}", buyers.get(buyer)),
            Entry::Supply { good } => format!("Supply of {}", goods.get(good)),
            Entry::Valuation { buyer, good } => {
                format!("Valuation of {} by {}", goods.get(good), buyers.get(buyer))
            }
        }
    }

    pub(super) fn what_if(&mut self, quantity: Quantity, way: Way) -> Result<()> {
        let (Some(market), [buyer, good]) = (self.scenario.market(), self.view.cursor) else {
            return Ok(());
        };
        let (entry, peers) = match quantity {
            Quantity::Budget => (Entry::Budget { buyer }, crate::kernel::largest(&market.budgets)),
            Quantity::Supply => (Entry::Supply { good }, 0.0),
            Quantity::Valuation => (
                Entry::Valuation { buyer, good },
                market.valuations.row(buyer).fold(0.0, |most, value| value.max(most)),
            ),
        };
        let edit = Edit { entry, before: market.entry(entry), was_random: self.scenario.random };
        let after = match way {
            // No factor raises 0.
            Way::Next if edit.before == 0.0 => {
                if peers > 0.0 {
                    peers / 4.0
                } else {
                    1.0
                }
            }
            Way::Next => edit.before * FACTOR,
            Way::Previous => edit.before / FACTOR,
        };
        self.edit(|scenario| scenario.set_entry(entry, after))?;
        self.view.focus.get_or_insert(Focus::Allocation);
        self.inform(format!("{}: {} → {}. z undoes it.", self.describe(entry), short(edit.before), short(after)));
        self.undo.push(edit);
        Ok(())
    }

    pub(super) fn undo(&mut self) -> Result<()> {
        if let Some(stop) = self.tour.filter(|_| !self.as_opened) {
            return self.visit(stop);
        }
        if self.undo.is_empty() && self.bring_own_back() {
            return Ok(());
        }
        let Edit { entry, before, was_random } =
            self.undo.pop().ok_or_else(|| refusal!("there is no what-if change to undo"))?;
        self.edit(|scenario| {
            scenario.set_entry(entry, before)?;
            scenario.random = was_random;
            Ok(())
        })?;
        self.inform(format!("{} is {} again.", self.describe(entry), short(before)));
        Ok(())
    }
}
