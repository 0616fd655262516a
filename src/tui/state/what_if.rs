//! Changing one number of a market, with what it takes to compare the answers and to undo it.

use std::sync::{Arc, Weak};

use super::app::App;
use super::keys::Quantity;
use super::view_state::Focus;
use crate::choice::Way;
use crate::error::{Result, refusal};
use crate::market::Market;
use crate::run::problem::Problem;
use crate::scenario::{Entry, Scenario, Size, Tab};
use crate::text::{excerpt, short};

/// Large enough that the prices visibly move, and small enough that the picture stays recognisable.
const FACTOR: f64 = 1.25;
/// No factor raises 0, so it becomes this share of the largest number of its kind.
const SHARE_FROM_ZERO: f64 = 0.25;
/// The answers before so many of the latest changes are kept. Each may be as large as the market.
const KEPT_ANSWERS: usize = 3;

pub struct WhatIf {
    pub entry: Entry,
    pub before: f64,
    pub after: f64,
    was_random: Option<Size>,
    /// The problem that it changed, with its answer, and the one that it made.
    earlier: Option<Arc<Problem>>,
    later: Weak<Problem>,
}

impl WhatIf {
    /// The problem before the change, unless something else has changed since.
    pub fn earlier_than(&self, scenario: &Scenario) -> Option<&Arc<Problem>> {
        self.earlier.as_ref().filter(|_| self.later.ptr_eq(&Arc::downgrade(&scenario.problem)))
    }
}

impl Quantity {
    pub fn at(self, [buyer, good]: [usize; 2]) -> Entry {
        match self {
            Self::Budget => Entry::Budget { buyer },
            Self::Supply => Entry::Supply { good },
            Self::Valuation => Entry::Valuation { buyer, good },
        }
    }
}

pub fn subject(entry: Entry, Scenario { buyers, goods, .. }: &Scenario) -> String {
    match entry {
        Entry::Budget { buyer } => format!("Budget of {}", excerpt(&buyers.get(buyer))),
        Entry::Supply { good } => format!("Supply of {}", excerpt(&goods.get(good))),
        Entry::Valuation { buyer, good } => {
            format!("Valuation of {} by {}", excerpt(&goods.get(good)), excerpt(&buyers.get(buyer)))
        }
    }
}

/// What a key raises or lowers a number to.
pub fn nudged(market: &Market, entry: Entry, way: Way) -> f64 {
    let largest = crate::kernel::largest(match entry {
        Entry::Budget { .. } => &market.budgets,
        Entry::Supply { .. } => &market.supply,
        Entry::Valuation { buyer, .. } => market.valuations.row(buyer).values,
    });
    match (way, market.entry(entry)) {
        (Way::Previous, now) => now / FACTOR,
        (Way::Next, 0.0) if largest > 0.0 => largest * SHARE_FROM_ZERO,
        (Way::Next, 0.0) => 1.0,
        (Way::Next, now) => now * FACTOR,
    }
}

impl App {
    pub(super) fn what_if(&mut self, entry: Entry, after: f64) -> Result<()> {
        let Some(before) = self.scenario.market().map(|market| market.entry(entry)) else { return Ok(()) };
        let (was_random, earlier) = (self.scenario.random, Some(self.scenario.problem.clone()));
        self.edit(|scenario| scenario.set_entry(entry, after))?;
        if self.view.tab == Tab::Live {
            self.view.focus.get_or_insert(Focus::Allocation);
            let subject = subject(entry, &self.scenario);
            self.inform(format!(
                "{subject}: {} → {}. z undoes it, and 5 shows who gains.",
                short(before),
                short(after)
            ));
        }
        self.undo.push(WhatIf {
            entry,
            before,
            after,
            was_random,
            earlier,
            later: Arc::downgrade(&self.scenario.problem),
        });
        if let Some(old) = self.undo.iter_mut().rev().nth(KEPT_ANSWERS) {
            old.earlier = None;
        }
        Ok(())
    }

    /// Makes the changes to the `former` market again on one that has been read afresh, wherever that has the same
    /// number under the same names. Returns whether any was made, and how many were not.
    pub(super) fn replay_what_ifs(&mut self, former: &Scenario) -> (bool, usize) {
        if Arc::ptr_eq(&former.problem, &self.scenario.problem) {
            return (false, 0);
        }
        let changes = std::mem::take(&mut self.undo);
        for WhatIf { entry, before, after, .. } in &changes {
            let is_as_it_was =
                self.scenario.market().is_some_and(|market| market.has(*entry) && market.entry(*entry) == *before);
            if is_as_it_was && subject(*entry, former) == subject(*entry, &self.scenario) {
                // One that is refused is counted below.
                let _ = self.what_if(*entry, *after);
            }
        }
        (!self.undo.is_empty(), changes.len() - self.undo.len())
    }

    pub(super) fn undo_what_if(&mut self) -> Result<()> {
        let change = self.undo.pop().ok_or_else(|| refusal!("there is no what-if change to undo"))?;
        self.edit(|scenario| {
            match change.earlier_than(scenario) {
                Some(solved) => scenario.problem = solved.clone(),
                None => scenario.set_entry(change.entry, change.before)?,
            }
            scenario.random = change.was_random;
            Ok(())
        })?;
        self.inform(format!("{} is {} again.", subject(change.entry, &self.scenario), short(change.before)));
        Ok(())
    }
}
