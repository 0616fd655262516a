//! Finds a buyer or a good by part of its name.

use super::app::App;
use super::view_state::Focus;
use crate::report::answer::List;
use crate::scenario::{Scenario, Tab};

pub struct Search {
    /// Whole names first, then those that begin so, then the rest; of each kind the goods first.
    pub matches: Vec<(List, usize)>,
    pub chosen: usize,
    /// Where the cursor goes back to if nothing is chosen.
    from: ([usize; 2], Option<Focus>, List),
}

fn matches(scenario: &Scenario, text: &str) -> Vec<(List, usize)> {
    let (Some(market), wanted) = (scenario.market(), text.trim().to_lowercase()) else { return Vec::new() };
    let lists = [(List::Goods, &scenario.goods, market.goods()), (List::Buyers, &scenario.buyers, market.buyers())];
    let mut found = Vec::new();
    for (list, names, count) in lists.into_iter().filter(|_| !wanted.is_empty()) {
        for index in 0..count {
            let name = names.get(index).to_lowercase();
            found.extend(name.find(&wanted).map(|start| ((name.len() > wanted.len(), start > 0), (list, index))));
        }
    }
    found.sort_by_key(|&(closeness, _)| closeness);
    found.into_iter().map(|(_, found)| found).collect()
}

impl App {
    pub(super) fn begin_search(&mut self) -> Search {
        if self.view.tab != Tab::Live {
            self.view.tab = Tab::Answer;
        }
        self.answer.in_card = false;
        Search { matches: Vec::new(), chosen: 0, from: (self.view.cursor, self.view.focus, self.answer.list) }
    }

    pub(super) fn search_for(&mut self, search: &mut Search, text: &str) {
        search.matches = matches(&self.scenario, text);
        search.chosen = 0;
        self.show_match(search);
    }

    pub(super) fn show_match(&mut self, search: &Search) {
        let (mut cursor, focus, list) = search.from;
        self.view.focus = focus;
        self.answer.list = list;
        let Some(&(list, index)) = search.matches.get(search.chosen) else { return self.point_in_answer(cursor) };
        self.answer.list = list;
        cursor[list as usize] = index;
        // A buyer's row of the heatmap says most where its money goes.
        let ledger = self.scenario.problem.known_ledger().filter(|_| list == List::Buyers);
        cursor[1] = ledger.and_then(|ledger| *ledger.main_goods.get(index)?).unwrap_or(cursor[1]);
        match (self.view.tab, list) {
            (Tab::Live, List::Goods) => self.view.point_at(cursor, Focus::Prices, &self.scenario),
            (Tab::Live, List::Buyers) => self.view.point_at(cursor, Focus::Allocation, &self.scenario),
            _ => self.point_in_answer(cursor),
        }
    }
}
