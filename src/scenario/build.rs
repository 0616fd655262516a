//! From a file's content and the flags that override it to a checked scenario.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use super::schema::{File, GameSection, MarketSection, Named, Size, StartPrices, StartSection};
use super::table::{self, Reading, Sourced, Table};
use super::{Names, Scenario, file, syntax};
use crate::error::{Result, refuse};
use crate::game::formula::{FormulaGame, Statement, Variable, check_multipliers};
use crate::market::{FamilyName, Market, Utility, check_amounts};
use crate::run::Settings;
use crate::run::problem::Problem;
use crate::run::settings::Key;
use crate::run::setup::Start;
use crate::text::{counted, excerpt, printable, short};

/// What the command line says, which overrides the file.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub utility: Option<FamilyName>,
    pub rho: Option<f64>,
    /// A number, a list, or a file of them.
    pub budgets: Option<String>,
    pub supply: Option<String>,
    pub reading: Reading,
    pub settings: Vec<(Key, String)>,
}

impl Options {
    pub fn apply(&self, settings: &mut Settings) -> Result<()> {
        let set = |(key, text): &(Key, String)| {
            settings.set(*key, text).map_err(|error| error.at(key.flag()))
        };
        self.settings.iter().try_for_each(set)
    }
}

impl Key {
    pub fn flag(self) -> String {
        format!("--{}", crate::choice::Choice::name(self).replace('_', "-"))
    }
}

impl Scenario {
    pub(crate) fn open_with(path: &Path, options: &Options) -> Result<Self> {
        let opened = file::read(path).and_then(|bytes| Self::from_bytes(&bytes, path, options));
        let mut scenario = opened.map_err(|error| error.at(printable(&path.to_string_lossy())))?;
        if scenario.title.is_empty() {
            scenario.title = path.file_name().unwrap_or_default().to_string_lossy().into();
        }
        Ok(scenario)
    }

    /// `path` gives the kind of file, if its name tells, and the folder that a `table` key starts from.
    pub(crate) fn from_bytes(bytes: &[u8], path: &Path, options: &Options) -> Result<Self> {
        let extension =
            path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
        let text = match extension.as_deref() {
            Some("toml" | "json") => Some(file::decode(bytes)?.content),
            Some("csv" | "tsv") => None,
            _ if table::is_workbook(bytes) => None,
            _ => file::decode(bytes)
                .ok()
                .map(|text| text.content)
                .filter(|text| syntax::looks_like_scenario(text)),
        };
        match text {
            Some(text) => {
                Self::from_file(syntax::parse(&text)?, path.parent().unwrap_or(path), options)
            }
            None => {
                let mut warnings = Vec::new();
                let table = table::read(bytes, &options.reading, &mut warnings)?;
                let mut settings = Settings::default();
                options.apply(&mut settings)?;
                market_scenario(MarketSection::default(), Some(table), settings, options, warnings)
            }
        }
    }

    pub(crate) fn random_with(size: Size, options: &Options) -> Result<Self> {
        let market = MarketSection { random: Some(size), ..MarketSection::default() };
        Self::from_file(File { market: Some(market), ..File::default() }, Path::new(""), options)
    }

    fn from_file(file: File, folder: &Path, options: &Options) -> Result<Self> {
        let mut settings = file.solver.0;
        options.apply(&mut settings)?;
        let mut scenario = match (file.market, file.game) {
            (Some(mut section), None) => {
                let mut warnings = Vec::new();
                let table = read_table(&mut section, folder, options, &mut warnings)?;
                let path = section.table.as_ref().map(|name| folder.join(name));
                Self {
                    table: path,
                    ..market_scenario(section, table, settings, options, warnings)?
                }
            }
            (None, Some(section)) => game_scenario(section, settings, options)?,
            (Some(_), Some(_)) => refuse!("a scenario has a [market] or a [game], not both"),
            (None, None) => refuse!(
                "a scenario needs a [market] or a [game] section; `stackelscope presets NAME` prints one to start from"
            ),
        };
        let start = file.start.unwrap_or_default();
        scenario.start = match (scenario.market(), scenario.problem.formula()) {
            (Some(market), _) => market_start(start, market),
            (_, game) => {
                game.map_or_else(|| Ok(Start::default()), |game| game_start(start, &game.statement))
            }
        }
        .map_err(|error| error.at("[start]"))?;
        Ok(Self {
            title: file.title.unwrap_or_default(),
            description: file.description.unwrap_or_default(),
            view: file.view,
            ..scenario
        })
    }
}

fn read_table(
    section: &mut MarketSection,
    folder: &Path,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Option<Table>> {
    let reading = options.reading.or(section.read.take().unwrap_or_default());
    let Some(name) = &section.table else {
        if reading != Reading::default() {
            refuse!(
                "options for reading a table were given, but this market does not come from one"
            );
        }
        return Ok(None);
    };
    let table =
        file::read(&folder.join(name)).and_then(|bytes| table::read(&bytes, &reading, warnings));
    table.map(Some).map_err(|error| error.at(format_args!("table `{}`", printable(name))))
}

fn market_scenario(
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
        (None, None, Some(size)) => {
            Market::random(utility, size.buyers, size.goods, settings.seed_or_default())?
        }
        (None, Some(table), None) => {
            (buyers, goods, remarks) =
                (buyers.or(table.buyers), goods.or(table.goods), Some(table.remarks));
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
            let list = amount_list(text, names, count, options, &mut warnings)
                .map_err(|error| error.at(flag))?;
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
            source.as_ref().map_or_else(
                || format!("{what} {otherwise}"),
                |(_, origin)| format!("{what} from {origin}"),
            )
        }
        let size =
            format!("{} × {}", counted(market.buyers(), "buyer"), counted(market.goods(), "good"));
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
    if let Ok(numbers) =
        text.split(',').map(|number| number.trim().parse()).collect::<Result<Vec<f64>, _>>()
    {
        return Ok(if let [all] = numbers[..] { vec![all; count] } else { numbers });
    }
    let list = file::read(Path::new(text))
        .and_then(|bytes| table::read_list(&bytes, options.reading.decimal, warnings));
    match list.map_err(|error| error.at(printable(text)))? {
        (amounts, Some(labels)) if names.given.is_some() => {
            let by_name: HashMap<&str, f64> =
                labels.iter().map(String::as_str).zip(amounts).collect();
            let matched = names.all(count).into_iter().map(|name| match by_name.get(&*name) {
                Some(&amount) => Ok(amount),
                None => refuse!("{} has no entry for `{}`", printable(text), excerpt(&name)),
            });
            let matched = matched.collect::<Result<_>>()?;
            if labels.len() != count {
                refuse!(
                    "{} has {} entries for {count} names; each must come once",
                    printable(text),
                    labels.len()
                );
            }
            Ok(matched)
        }
        (amounts, _) => Ok(amounts),
    }
}

fn game_scenario(section: GameSection, settings: Settings, options: &Options) -> Result<Scenario> {
    let for_markets = options.utility.is_some()
        || options.rho.is_some()
        || options.budgets.is_some()
        || options.supply.is_some();
    if for_markets || options.reading != Reading::default() {
        refuse!(
            "--utility, --rho, --budgets, --supply and the options for tables apply to markets, and this is a game"
        );
    }
    let variables = |key: &str, Named(entries): Named<Vec<f64>>| -> Result<Vec<Variable>> {
        let variable = |(name, bounds): (String, Vec<f64>)| match bounds[..] {
            [low, high] => Ok(Variable { name, low, high }),
            _ => refuse!("{key}.{}: expected two bounds, as in [-1, 1]", excerpt(&name)),
        };
        entries.into_iter().map(variable).collect()
    };
    let GameSection { objective, constraints, multipliers, outer, inner } = section;
    let statement = Statement {
        objective,
        constraints,
        multipliers,
        outer: variables("outer", outer)?,
        inner: variables("inner", inner)?,
    };
    Ok(Scenario::new(Problem::of_game(Arc::new(FormulaGame::new(statement)?)), settings))
}

fn market_start(section: StartSection, market: &Market) -> Result<Start> {
    if section.outer.is_some() || section.inner.is_some() {
        refuse!(
            "a market starts from `prices` and `allocation`; `outer` and `inner` are for games"
        );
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
            refuse!(
                "allocation: {} for {}",
                counted(rows.len(), "row"),
                counted(market.buyers(), "buyer")
            );
        }
        for (number, row) in (1..).zip(&rows) {
            check_amounts(row, market.goods(), "good")
                .map_err(|error| error.at(format_args!("allocation: row {number}")))?;
        }
        start.inner = Some(rows.concat().into());
    }
    if let Some(multipliers) = &start.multipliers {
        check_multipliers(multipliers, market.buyers(), "buyer")
            .map_err(|error| error.at("multipliers"))?;
    }
    Ok(start)
}

fn game_start(section: StartSection, statement: &Statement) -> Result<Start> {
    if section.prices.is_some() || section.allocation.is_some() {
        refuse!(
            "a game starts from `outer` and `inner`; `prices` and `allocation` are for markets"
        );
    }
    if let Some(multipliers) = &section.multipliers {
        check_multipliers(multipliers, statement.constraints.len(), "constraint")
            .map_err(|error| error.at("multipliers"))?;
    }
    let values =
        |key: &str, Named(given): Named<f64>, variables: &[Variable]| -> Result<Vec<f64>> {
            let mut values: Vec<f64> =
                variables.iter().map(|variable| variable.low / 2.0 + variable.high / 2.0).collect();
            let known: Vec<&str> =
                variables.iter().map(|variable| variable.name.as_str()).collect();
            for (name, value) in given {
                let index = known
                    .iter()
                    .position(|known| *known == name)
                    .ok_or_else(|| crate::choice::unknown("variable", &name, &known).at(key))?;
                let Variable { low, high, .. } = variables[index];
                if !(low..=high).contains(&value) {
                    refuse!(
                        "{key}.{name}: {value} is outside its bounds, [{}, {}]",
                        short(low),
                        short(high)
                    );
                }
                values[index] = value;
            }
            Ok(values)
        };
    Ok(Start {
        outer: section.outer.map(|given| values("outer", given, &statement.outer)).transpose()?,
        inner: section
            .inner
            .map(|given| values("inner", given, &statement.inner))
            .transpose()?
            .map(Into::into),
        multipliers: section.multipliers,
        random_prices: false,
    })
}
