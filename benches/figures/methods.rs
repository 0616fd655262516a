//! How often each algorithm solves each kind of random game, and what writing one as a rule costs.

use rayon::prelude::*;
use stackelscope::{Algorithm, Outcome, Scenario, Settings};

use crate::games::{self, Kind};
use crate::{duration, timed};

const GAMES: u64 = 40;
const STEPS: u64 = 5000;
/// None of these was used to choose shadow GDA's constants.
const FIRST_SEED: u64 = 3000;

fn outcome(scenario: &Scenario, steps: u64) -> Outcome {
    let mut run = scenario.run().expect("the settings are valid");
    run.advance(steps);
    run.outcome()
}

pub fn solved() {
    let kinds = [Kind::Curved, Kind::LinearFollower, Kind::Bilinear];
    println!("| algorithm | {} |", kinds.map(|kind| format!("{kind:?}: to 1e-6, to 1e-3")).join(" | "));
    let draw = |kind, seed: u64| games::random(kind, [1 + seed as usize / 2 % 3, 1 + seed as usize / 6 % 3], seed);
    let texts = kinds.map(|kind| (FIRST_SEED..FIRST_SEED + GAMES).map(|seed| draw(kind, seed)).collect::<Vec<_>>());
    let parse = |text: &str| text.parse::<Scenario>().expect("the game is valid");
    let games: Vec<Vec<Scenario>> = texts.iter().map(|texts| texts.iter().map(|text| parse(text)).collect()).collect();

    let mut rows: Vec<_> = Algorithm::for_games()
        .map(|algorithm| (algorithm.to_string(), Settings::default().algorithm(algorithm)))
        .collect();
    let steady = parse(&format!("{}\n[solver]\nalgorithm = 'shadow-gda'\nadaptive = 'no'", texts[0][0]));
    rows.push(("shadow-gda, not adaptive".into(), steady.settings().clone()));
    for (name, settings) in rows {
        let cell = |games: &Vec<Scenario>| {
            let ends: Vec<Outcome> =
                games.par_iter().map(|game| outcome(&game.clone().with_settings(settings.clone()), STEPS)).collect();
            let count = |is_so: &dyn Fn(&Outcome) -> bool| ends.iter().filter(|end| is_so(end)).count();
            let exact = count(&|end| end.last.measures.error <= 1e-6);
            let near = count(&|end| end.last.measures.error.min(end.average.measures.error) <= 1e-3);
            let resting = count(&|end| end.last.measures.error <= 1e-6 || end.period == Some(1));
            if name.starts_with("shadow") {
                format!("{exact}, {near} ({resting} at rest)")
            } else {
                format!("{exact}, {near}")
            }
        };
        println!("| {name} | {} |", games.iter().map(cell).collect::<Vec<_>>().join(" | "));
    }

    println!("\n| shadow GDA on ten 5×8 markets | to 1e-6 in 20,000 steps | median error |");
    for utility in ["linear", "cobb-douglas", "ces", "quasi-linear", "leontief"] {
        let market = |seed| {
            let solver = format!("[solver]\nalgorithm = 'shadow-gda'\nseed = {seed}");
            parse(&format!("[market]\nutility = '{utility}'\nrandom = {{ buyers = 5, goods = 8 }}\n{solver}"))
        };
        let errors: Vec<f64> =
            (FIRST_SEED..FIRST_SEED + 10).map(|seed| outcome(&market(seed), 20_000).last.measures.error).collect();
        let count = errors.iter().filter(|&&error| error <= 1e-6).count();
        println!("| {utility} | {count} | {:.0e} |", crate::quantile(errors, 0.5));
    }
}

pub fn rules() {
    println!("| problem | GDALO's step | as a rule | ratio |");
    let market = |size: &str| format!("[market]\nrandom = {{ {size} }}");
    let problems = [
        ("the paper's game", games::PAPER.into(), 10_000),
        ("a game of 4 variables a side", games::random(Kind::Curved, [4, 4], 1), 2000),
        ("linear 5×8", market("buyers = 5, goods = 8"), 10_000),
        ("linear 1000×1000", market("buyers = 1000, goods = 1000"), 20),
        ("linear, 200,000 pairs", market("buyers = 20000, goods = 10000, wants = 10"), 50),
    ];
    for (name, problem, steps) in problems {
        let [built_in, rule] = ["", include_str!("../../presets/rules/gdalo.toml")].map(|rule| {
            let scenario: Scenario =
                format!("{problem}\n[solver]\norder = 'simultaneous'\n{rule}").parse().expect("it is valid");
            let mut run = scenario.run().expect("the settings are valid");
            run.advance(20 * steps);
            timed(|| run.advance(steps)).1 / steps as f64
        });
        println!("| {name} | {} | {} | {:.1} |", duration(built_in), duration(rule), rule / built_in);
    }
}
