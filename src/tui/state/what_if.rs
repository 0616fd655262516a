//! Raising or lowering the number under the cursor, with what it takes to undo that.

use super::keys::Quantity;
use crate::choice::Way;
use crate::error::Result;
use crate::scenario::{Entry, Scenario};

/// Large enough that the prices visibly move, and small enough that the picture stays recognisable.
const FACTOR: f64 = 1.25;
/// No factor raises 0, so it becomes this share of the largest number of its kind.
const SHARE_FROM_ZERO: f64 = 0.25;

pub struct WhatIf {
    pub entry: Entry,
    pub before: f64,
    pub after: f64,
    was_random: Option<crate::scenario::Size>,
}

impl WhatIf {
    pub fn new(scenario: &Scenario, [buyer, good]: [usize; 2], quantity: Quantity, way: Way) -> Option<Self> {
        let market = scenario.market()?;
        let valuations = (0..market.goods()).map(|good| market.entry(Entry::Valuation { buyer, good }));
        let (entry, largest) = match quantity {
            Quantity::Budget => (Entry::Budget { buyer }, crate::kernel::largest(&market.budgets)),
            Quantity::Supply => (Entry::Supply { good }, 0.0),
            Quantity::Valuation => (Entry::Valuation { buyer, good }, valuations.fold(0.0, f64::max)),
        };
        let before = market.entry(entry);
        let after = match way {
            Way::Previous => before / FACTOR,
            Way::Next if before != 0.0 => before * FACTOR,
            Way::Next if largest > 0.0 => largest * SHARE_FROM_ZERO,
            Way::Next => 1.0,
        };
        Some(Self { entry, before, after, was_random: scenario.random })
    }

    pub fn undo(&self, scenario: &mut Scenario) -> Result<()> {
        scenario.set_entry(self.entry, self.before)?;
        scenario.random = self.was_random;
        Ok(())
    }

    pub fn subject(&self, Scenario { buyers, goods, .. }: &Scenario) -> String {
        match self.entry {
            Entry::Budget { buyer } => format!("Budget of {}", buyers.get(buyer)),
            Entry::Supply { good } => format!("Supply of {}", goods.get(good)),
            Entry::Valuation { buyer, good } => format!("Valuation of {} by {}", goods.get(good), buyers.get(buyer)),
        }
    }
}
