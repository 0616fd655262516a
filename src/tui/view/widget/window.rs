//! Fits a long list into a few slots: in bins for an overview, or a page at a time.

use std::ops::Range;

pub struct Window {
    /// What each slot shows.
    pub slots: Vec<Range<usize>>,
    count: usize,
}

impl Window {
    /// The page that holds `cursor` or, with none, everything in bins.
    pub fn new(count: usize, room: u16, cursor: Option<usize>) -> Self {
        let room = usize::from(room).clamp(1, count.max(1));
        let slots = match cursor {
            Some(cursor) => {
                let first = (cursor / room * room).min(count.saturating_sub(room));
                (first..(first + room).min(count)).map(|index| index..index + 1).collect()
            }
            None => (0..room).map(|slot| slot * count / room..(slot + 1) * count / room).collect(),
        };
        Self { slots, count }
    }

    pub fn is_binned(&self) -> bool {
        self.slots.iter().any(|slot| slot.len() > 1)
    }

    /// "11–20 of 50", if this is one page of several. It says more than a `Scrollbar`, and takes no column.
    pub fn position(&self) -> Option<String> {
        let (first, end) = (self.slots.first()?.start, self.slots.last()?.end);
        (end - first < self.count).then(|| format!("{}–{end} of {}", first + 1, self.count))
    }

    /// For each slot, the mean of `value` over what it shows.
    pub fn means(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        self.slots.iter().map(|slot| slot.clone().map(&value).sum::<f64>() / slot.len() as f64).collect()
    }

    /// Each slot's name, or the numbers that its bin spans.
    pub fn labels(&self, names: &crate::scenario::Names) -> Vec<String> {
        let label = |slot: &Range<usize>| {
            if slot.len() == 1 { names.get(slot.start).into() } else { format!("{}–{}", slot.start + 1, slot.end) }
        };
        self.slots.iter().map(label).collect()
    }
}
