//! The result of `solve`.

use serde_json::{Value, json};

use super::allocation::{AllocationForm, Trade, WithTrade};
use super::table::{Datum, ResultTable, row};
use super::{Report, coordinate_names, game_point_json, heading, merged};
use crate::game::OracleSource;
use crate::market::{Equilibrium, Market};
use crate::run::problem::Reference;
use crate::scenario::Scenario;
use crate::text::{counted, listed, magnitude, significant};

pub struct SolveReport<'a> {
    pub scenario: &'a Scenario,
    pub reference: &'a Reference,
    pub form: AllocationForm,
}

impl OracleSource {
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Given => "as given",
            Self::ClosedForm => "in closed form",
            Self::Numerical => "found numerically",
        }
    }
}

/// How far the reference can be trusted, in a line.
pub fn assurance(reference: &Reference) -> String {
    match reference {
        Reference::Market(found) => format!(
            "V* = {}, {}: the gap is {}, or {} of the total budget.\n",
            significant(found.value, 10),
            if found.is_certified() { "certified" } else { "NOT certified" },
            magnitude(found.gap),
            magnitude(found.gap / found.total_budget)
        ),
        Reference::Game(solution) => {
            let multipliers: Vec<String> =
                solution.oracle.multipliers.iter().map(|&value| significant(value, 6)).collect();
            let oracle = format!(" λ* = {}, {}.", listed(&multipliers), solution.oracle.source.phrase());
            let value = significant(solution.value, 10);
            format!(
                "V* = {value}, an estimate from global search.{}\n",
                if multipliers.is_empty() { "" } else { &oracle }
            )
        }
    }
}

pub fn assurance_json(reference: &Reference) -> Value {
    match reference {
        Reference::Market(found) => {
            json!({ "value": found.value, "gap": found.gap, "certified": found.is_certified() })
        }
        Reference::Game(solution) => json!({
            "value": solution.value,
            "certified": false,
            "estimate": true,
            "oracle": solution.oracle.source,
            "oracle_multipliers": solution.oracle.multipliers,
        }),
    }
}

impl SolveReport<'_> {
    fn market(&self) -> Option<(&Market, &Equilibrium)> {
        if let Reference::Market(found) = self.reference { self.scenario.market().zip(Some(found)) } else { None }
    }

    /// A row of prices over the allocation.
    fn matrix_rows(&self, found: &Equilibrium) -> impl Iterator<Item = Vec<Datum>> {
        let labelled = |label: Datum, values: &[f64]| {
            [label].into_iter().chain(values.iter().map(|&value| value.into())).collect()
        };
        let header =
            ["buyer".into()].into_iter().chain(self.scenario.good_names().into_iter().map(Datum::from)).collect();
        let bundles = found.bundles.rows().enumerate().map(move |(buyer, bundle)| {
            labelled(self.scenario.buyers.get(buyer).into(), &bundle.to_dense(found.prices.len()))
        });
        [header, labelled("price".into(), &found.prices)].into_iter().chain(bundles)
    }

    fn market_text(&self, market: &Market, found: &Equilibrium) -> String {
        const MOST_BUYERS: usize = 40;
        let Scenario { buyers, goods, .. } = self.scenario;
        let sold = found.bundles.pattern.column_sums(found.bundles.values());
        let prices =
            (0..market.goods()).map(|good| row![goods.get(good), found.prices[good], market.supply[good], sold[good]]);
        let bundles = found.bundles.rows().enumerate().take(MOST_BUYERS).map(|(buyer, bundle)| {
            let held = bundle.entries().filter(|&(good, _)| good < market.goods());
            let spent = held.clone().fold(0.0, |spent, (good, amount)| spent + amount * found.prices[good]);
            let bought = held.filter(|&(good, amount)| amount > 1e-9 * market.supply[good]);
            let bought = listed(bought.map(|(good, amount)| format!("{} {}", significant(amount, 4), goods.get(good))));
            row![buyers.get(buyer), market.budgets[buyer], spent, found.utilities[buyer], bought]
        });
        let rest = match market.buyers().saturating_sub(MOST_BUYERS) {
            0 => String::new(),
            more => format!("and {}; --format csv or json gives them all\n", counted(more, "more buyer")),
        };
        let prices = ResultTable::new(row!["good", "price", "supply", "sold"], prices).text(7);
        format!(
            "{prices}\n{}{rest}",
            ResultTable::new(row!["buyer", "budget", "spent", "utility", "bundle"], bundles).text(6)
        )
    }
}

impl Report for SolveReport<'_> {
    fn text(&self) -> String {
        let body =
            self.market().map_or_else(|| self.table().text(8), |(market, found)| self.market_text(market, found));
        format!("{}{}\n{body}", heading(self.scenario), assurance(self.reference))
    }

    fn json(&self) -> impl serde::Serialize {
        let (trade, rest) = match self.reference {
            Reference::Game(solution) => (None, game_point_json(self.scenario, &solution.point)),
            Reference::Market(found) => {
                let (pattern, amounts) = (&found.bundles.pattern, found.bundles.values());
                let rest = json!({
                    "multipliers": vec![1.0; pattern.buyers()],
                    "utilities": found.utilities,
                    "buyers": self.scenario.buyer_names(),
                    "goods": self.scenario.good_names(),
                });
                (Some(Trade { form: self.form, prices: &found.prices, pattern, amounts }), rest)
            }
        };
        WithTrade { trade, rest: merged([rest, assurance_json(self.reference)]) }
    }

    fn table(&self) -> ResultTable {
        ResultTable(self.rows().collect())
    }

    fn rows(&self) -> Box<dyn Iterator<Item = Vec<Datum>> + '_> {
        match self.reference {
            Reference::Market(found) if self.form == AllocationForm::Matrix => Box::new(self.matrix_rows(found)),
            Reference::Market(found) => {
                let Scenario { buyers, goods, .. } = self.scenario;
                let purchase =
                    |(buyer, good, amount)| row![buyers.get(buyer), goods.get(good), amount, found.prices[good]];
                Box::new([row!["buyer", "good", "amount", "price"]].into_iter().chain(found.purchases().map(purchase)))
            }
            Reference::Game(solution) => {
                let names = coordinate_names(self.scenario, "λ").into_iter().chain(["V*".into()]);
                let values = solution.point.parts().concat().into_iter().chain([solution.value]);
                Box::new(
                    [row!["name", "value"]].into_iter().chain(names.zip(values).map(|(name, value)| row![name, value])),
                )
            }
        }
    }
}
