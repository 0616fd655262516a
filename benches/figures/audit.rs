//! Verdicts are forecasts, so they are scored: each is taken at step 1,000, and held against step 100,000.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use stackelscope::{Algorithm, Outcome, Scenario, Settings, Verdict};

const FORECAST: u64 = 1000;
const CHECK: u64 = 100_000;
/// None of these was used to choose the verdict's constants.
const SEEDS: std::ops::Range<u64> = 2000..2008;

struct Score {
    verdict: Verdict,
    contradicted: bool,
}

pub fn markets() {
    let families = ["linear", "cobb-douglas", "leontief"];
    let markets =
        SEEDS.flat_map(|seed| families.map(|family| [false, true].map(|uneven| market(family, uneven, seed))));
    let market_algorithms: Vec<Algorithm> =
        Algorithm::for_games().filter(|&algorithm| algorithm != Algorithm::Gda).collect();
    report("markets", markets.flatten().collect(), &market_algorithms, (3.0, 0.1));
}

pub fn games() {
    let games = SEEDS.flat_map(|seed| [(1.0, 1.0), (1.0, 0.0), (0.0, 0.0)].map(|curvatures| game(curvatures, seed)));
    // The two with an inner loop would take ten times as long as all the others together.
    let game_algorithms: Vec<Algorithm> = Algorithm::for_games()
        .filter(|&algorithm| !matches!(algorithm, Algorithm::NestedGda | Algorithm::MaxOracle))
        .collect();
    report("games", games.collect(), &game_algorithms, (0.05, 0.05));
}

fn report(name: &str, problems: Vec<Scenario>, algorithms: &[Algorithm], (outer, inner): (f64, f64)) {
    println!("| runs | count | converging | stuck or diverged | contradicted | undecided |");
    let mut runs = Vec::new();
    for (problem, &algorithm) in problems.iter().flat_map(|problem| algorithms.iter().map(move |each| (problem, each)))
    {
        let auto = Settings::default().algorithm(algorithm);
        let given = auto.clone().outer_rate(outer).inner_rate(inner);
        runs.extend([auto, given].map(|settings| problem.clone().with_settings(settings)));
    }
    let scores: Vec<Score> = runs.par_iter().map(score).collect();
    let count = |verdicts: &[Verdict]| scores.iter().filter(|score| verdicts.contains(&score.verdict)).count();
    let share = |count: usize| format!("{count} ({:.1}%)", 100.0 * count as f64 / scores.len() as f64);
    let tally = |verdicts: &[Verdict]| {
        let wrong = scores.iter().filter(|score| score.contradicted && verdicts.contains(&score.verdict)).count();
        format!("{} ({wrong} wrong)", count(verdicts))
    };
    println!(
        "| {name} | {} | {} | {} | {} | {} |",
        scores.len(),
        tally(&[Verdict::Converging]),
        tally(&[Verdict::Stuck, Verdict::Diverged]),
        share(scores.iter().filter(|score| score.contradicted).count()),
        share(count(&[Verdict::Undecided])),
    );
}

/// A converging run must halve its error, a failing one must not, and a converged one must stay near.
fn score(scenario: &Scenario) -> Score {
    let error = |outcome: &Outcome| outcome.last.measures.error.min(outcome.average.measures.error);
    let mut run = scenario.run().expect("the settings are valid");
    run.advance(FORECAST);
    let early = run.outcome();
    // A run at rest stays there.
    let mut late = early.clone();
    while late.steps < CHECK && late.period != Some(1) && early.verdict != Verdict::Undecided {
        run.advance((4 * late.steps).min(CHECK - late.steps));
        late = run.outcome();
    }
    let late = error(&late);
    let has_halved = late.is_finite() && late <= (error(&early) / 2.0).max(1e-6);
    let contradicted = match early.verdict {
        Verdict::Converging => !has_halved,
        Verdict::Stuck | Verdict::Diverged => has_halved,
        Verdict::Undecided => false,
        _ => late > 1e-6,
    };
    Score { verdict: early.verdict, contradicted }
}

pub fn uniform(generator: &mut ChaCha8Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * f64::from(generator.next_u32()) / 2f64.powi(32)
}

/// 5×8: as in the paper, or with valuations over a factor of 30 and budgets over a factor of 10.
fn market(family: &str, uneven: bool, seed: u64) -> Scenario {
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    let mut draw = |count: usize, low: f64, high: f64, factor: f64| -> Vec<f64> {
        let one = |_| {
            if uneven {
                low * factor.powf(uniform(&mut generator, 0.0, 1.0))
            } else {
                uniform(&mut generator, low, high)
            }
        };
        (0..count).map(one).collect()
    };
    let valuations: Vec<Vec<f64>> = (0..5).map(|_| draw(8, 5.0, 15.0, 30.0)).collect();
    let budgets = draw(5, if uneven { 4.0 } else { 10.0 }, 20.0, 10.0);
    let text = format!("[market]\nutility = '{family}'\nvaluations = {valuations:?}\nbudgets = {budgets:?}");
    text.parse().expect("the market is valid")
}

/// A quadratic game with one coupled constraint. A curvature of 0 makes f linear for that player.
fn game((leader, follower): (f64, f64), seed: u64) -> Scenario {
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    let mut terms = |names: &[&str], low: f64, high: f64, scale: f64| {
        let terms: Vec<String> =
            names.iter().map(|name| format!("{} * {name}", scale * uniform(&mut generator, low, high))).collect();
        terms.join(" + ")
    };
    let objective = [
        terms(&["x*a", "x*b", "x", "a", "b"], -1.0, 1.0, 1.0),
        terms(&["x^2"], 0.3, 1.5, leader),
        terms(&["a^2", "b^2"], 0.3, 1.5, -follower),
    ];
    let used = [terms(&["x"], -0.3, 0.3, 1.0), terms(&["a", "b"], 0.3, 1.0, 1.0)];
    let text = format!(
        "[game]\nobjective = '{}'\nconstraints = ['{} <= {}']\nouter = {{ x = [-1, 1] }}\ninner = {{ a = [-1, 1], b = [-1, 1] }}",
        objective.join(" + "),
        used.join(" + "),
        terms(&["1"], 0.0, 0.5, 1.0),
    );
    text.parse().expect("the game is valid")
}
