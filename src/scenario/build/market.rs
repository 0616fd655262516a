//! A market's scenario, from its section, its table and the flags.

use std::collections::HashMap;
use std::path::Path;

use super::Options;
use crate::error::{Result, refuse};
use crate::file;
use crate::game::formula::check_multipliers;
use crate::market::{FamilyName, Market, Utility, check_amounts};
use crate::run::Settings;
use crate::run::problem::Problem;
use crate::run::setup::Start;
use crate::scenario::schema::{MarketSection, StartPrices, StartSection};
use crate::scenario::{Names, Scenario};
use crate::table::{self, ReadOptions, Sourced, Table};
use crate::text::{counted, excerpt, printable};

pub fn read_table(
    section: &mut MarketSection,
    folder: &Path,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Option<Table>> {
    let reading = options.reading.or(section.read.take().unwrap_or_default());
    let Some(name) = &section.table else {
        if reading != ReadOptions::default() {
            refuse!("options for reading a table were given, but this market does not come from one");
        }
        return Ok(None);
    };
    let table = file::read(&folder.join(name)).and_then(|bytes| table::read(&bytes, &reading, warnings));
    table.map(Some).map_err(|error| error.at(format_args!("table `{}`", printable(name))))
}

pub fn market_scenario(
    section: MarketSection,
    table: Option<Table>,
    settings: Settings,
    options: &Options,
    mut warnings: Vec<String>,
) -> Result<Scenario> {
    let given_rho = options.rho.or(section.rho);
    let rho = given_rho.unwrap_or(Utility::DEFAULT_RHO);
    Utility::Ces { rho }.check()?;
    let family = options.utility.or(section.utility).unwrap_or(if given_rho.is_some() {
        FamilyName::Ces
    } else {
        FamilyName::Linear
    });
    if options.rho.is_some() && family != FamilyName::Ces {
        warnings.push(format!("--rho has no effect on {family} utilities; add --utility ces"));
    }
    let utility = family.with_rho(rho);

    fn stated<T>(values: Option<Vec<T>>) -> Sourced<T> {
        values.map(|values| (values, "the scenario".into()))
    }
    let (mut buyers, mut goods) = (stated(section.buyers), stated(section.goods));
    let (mut budgets, mut supply) = (stated(section.budgets), stated(section.supply));
    let mut remarks = None;
    let mut market = match (section.valuations, table, section.random) {
        (Some(rows), None, None) => Market::new(utility, &rows)?,
        (None, None, Some(size)) => Market::random(utility, size.buyers, size.goods, settings.seed_or_default())?,
        (None, Some(table), None) => {
            (buyers, goods, remarks) = (buyers.or(table.buyers), goods.or(table.goods), Some(table.remarks));
            (budgets, supply) = (budgets.or(table.budgets), supply.or(table.supply));
            Market::from_matrix(utility, table.valuations)?
        }
        _ => refuse!("[market] needs exactly one of `valuations`, `table` and `random`"),
    };
    let buyer_names = names(Names::BUYERS, &buyers, market.buyers(), "buyer")?;
    let good_names = names(Names::GOODS, &goods, market.goods(), "good")?;
    let flags = [
        ("--budgets", &options.budgets, &mut budgets, &buyer_names, market.buyers()),
        ("--supply", &options.supply, &mut supply, &good_names, market.goods()),
    ];
    for (flag, text, amounts, names, count) in flags {
        if let Some(text) = text {
            let list = amount_list(text, names, count, options, &mut warnings).map_err(|error| error.at(flag))?;
            *amounts = Some((list, flag.into()));
        }
    }
    if let Some((amounts, _)) = &budgets {
        market = market.with_budgets(amounts)?;
    }
    if let Some((amounts, _)) = &supply {
        if let Some(good) = amounts.iter().position(|&amount| amount == 0.0) {
            refuse!(
                "supply: good `{}` has none, and so can have no price; give it a supply or leave it out",
                excerpt(&good_names.get(good))
            );
        }
        market = market.with_supply(amounts)?;
    }

    let reading = remarks.map(|remarks| {
        fn from<T>(what: &str, source: &Sourced<T>, otherwise: &str) -> String {
            source.as_ref().map_or_else(|| format!("{what} {otherwise}"), |(_, origin)| format!("{what} from {origin}"))
        }
        let size = format!("{} × {}", counted(market.buyers(), "buyer"), counted(market.goods(), "good"));
        let parts = [
            from("buyers", &buyers, "unnamed"),
            from("goods", &goods, "unnamed"),
            from("budgets", &budgets, "1"),
            from("supplies", &supply, "1"),
        ];
        format!("{size}: {}", parts.into_iter().chain(remarks).collect::<Vec<_>>().join(", "))
    });
    let random = section.random.is_some() && budgets.is_none();
    Ok(Scenario {
        buyers: buyer_names,
        goods: good_names,
        random,
        rho,
        reading,
        warnings,
        ..Scenario::new(Problem::of_market(market), settings)
    })
}

fn names(unnamed: Names, given: &Sourced<String>, count: usize, noun: &str) -> Result<Names> {
    match given {
        None => Ok(unnamed),
        Some((names, _)) if names.len() != count => {
            refuse!("{noun}s: {} for {}", counted(names.len(), "name"), counted(count, noun))
        }
        Some((names, _)) => Ok(Names { given: Some(names.as_slice().into()), ..unnamed }),
    }
}

/// One number for all, a list with commas, or a file. Names in a file are matched, whatever their order.
fn amount_list(
    text: &str,
    names: &Names,
    count: usize,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Vec<f64>> {
    if let Ok(numbers) = text.split(',').map(|number| number.trim().parse()).collect::<Result<Vec<f64>, _>>() {
        return Ok(if let [all] = numbers[..] { vec![all; count] } else { numbers });
    }
    let list =
        file::read(Path::new(text)).and_then(|bytes| table::read_list(&bytes, options.reading.decimal, warnings));
    match list.map_err(|error| error.at(printable(text)))? {
        (amounts, Some(labels)) if names.given.is_some() => {
            let by_name: HashMap<&str, f64> = labels.iter().map(String::as_str).zip(amounts).collect();
            let matched = names.all(count).into_iter().map(|name| match by_name.get(&*name) {
                Some(&amount) => Ok(amount),
                None => refuse!("{} has no entry for `{}`", printable(text), excerpt(&name)),
            });
            let matched = matched.collect::<Result<_>>()?;
            if labels.len() != count {
                refuse!("{} has {} entries for {count} names; each must come once", printable(text), labels.len());
            }
            Ok(matched)
        }
        (amounts, _) => Ok(amounts),
    }
}

pub fn market_start(section: StartSection, market: &Market) -> Result<Start> {
    if section.outer.is_some() || section.inner.is_some() {
        refuse!("a market starts from `prices` and `allocation`; `outer` and `inner` are for games");
    }
    let mut start = Start { multipliers: section.multipliers, ..Start::default() };
    match section.prices {
        Some(StartPrices::Given(prices)) => {
            check_amounts(&prices, market.goods(), "good").map_err(|error| error.at("prices"))?;
            start.outer = Some(prices);
        }
        Some(StartPrices::Random) => start.random_prices = true,
        None => {}
    }
    if let Some(rows) = section.allocation {
        if rows.len() != market.buyers() {
            refuse!("allocation: {} for {}", counted(rows.len(), "row"), counted(market.buyers(), "buyer"));
        }
        for (number, row) in (1..).zip(&rows) {
            check_amounts(row, market.goods(), "good")
                .map_err(|error| error.at(format_args!("allocation: row {number}")))?;
        }
        start.inner = Some(rows.concat().into());
    }
    if let Some(multipliers) = &start.multipliers {
        check_multipliers(multipliers, market.buyers(), "buyer").map_err(|error| error.at("multipliers"))?;
    }
    Ok(start)
}
