//! Multiplying f, a constraint or a variable by a constant gives the same game.

use proptest::prelude::*;

use crate::testing::{assert_close, seeded};
use crate::{Algorithm, Outcome, Scenario, Settings, Verdict};

/// An objective, and two formulas that must be at least 0.
const GAMES: [[&str; 3]; 5] = [
    ["P^2 + (Q - 0.2)^2 + A - (B - 0.3)^2", "1 - P - A", "1.5 - Q - B"],
    ["(P - 0.5)^2 + Q^2 + A + 2*B", "0.6 + 0.3*P - A^2 - B^2", "0.4 - P - Q"],
    ["(P - 0.2)*A + (Q + 0.3)*B + 0.1*A", "1.5 - A - B + 0.2*P", "1.9 + P + Q"],
    ["abs(P - 0.3) + Q^2 + P*B - abs(A - 0.1) - B^2", "1 - abs(A) - abs(B) + 0.1*Q", "3 - P"],
    ["P^2 + Q^2 + log(A + 1.1) + log(B + 1.1)", "0.5 - A - B - P", "0.9 - B + 0.3*Q"],
];

/// The factors of f, of the two constraints, and of the four variables.
fn restated([objective, first, second]: [&str; 3], factors: [f64; 7]) -> Scenario {
    let [f, g, h, p, q, a, b] = factors;
    let mut text = format!(
        "[game]\nobjective = '{f:e} * ({objective})'\nconstraints = ['{g:e} * ({first}) >= 0', '{h:e} * ({second}) >= 0']\n\
         outer = {{ p = [-{p:e}, {p:e}], q = [-{q:e}, {q:e}] }}\ninner = {{ a = [-{a:e}, {a:e}], b = [-{b:e}, {b:e}] }}\n\
         [start]\nouter = {{ p = {:e} }}\ninner = {{ b = {:e} }}",
        -0.4 * p,
        0.25 * b,
    );
    for (name, factor) in [('P', p), ('Q', q), ('A', a), ('B', b)] {
        text = text.replace(name, &format!("({}/{factor:e})", name.to_ascii_lowercase()));
    }
    text.parse().unwrap()
}

fn after(scenario: &Scenario, algorithm: Algorithm, steps: u64) -> Outcome {
    let mut run = scenario.clone().with_settings(Settings::default().algorithm(algorithm)).run().unwrap();
    run.advance(steps);
    run.plain_outcome()
}

proptest! {
    #![proptest_config(seeded(15))]

    #[test]
    fn units_change_neither_the_answer_nor_the_path(game in 0..GAMES.len(), powers in prop::array::uniform7(-8..=8)) {
        let factors = powers.map(|power| 10f64.powi(power));
        let [plain, scaled] = [[1.0; 7], factors].map(|factors| restated(GAMES[game], factors));
        let [known, found] = [&plain, &scaled].map(|each| each.problem.reference().unwrap().solution().unwrap());
        assert_close(found.value / factors[0], known.value, 1e-7);
        prop_assert_eq!(&found.warnings, &known.warnings);
        for (index, factor) in factors[3..].iter().enumerate() {
            assert_close(found.point.coordinate(index) / factor, known.point.coordinate(index), 1e-5);
        }
        for algorithm in Algorithm::for_games() {
            let [known, found] = [&plain, &scaled].map(|scenario| after(scenario, algorithm, 12).last.point);
            for (index, factor) in factors[3..].iter().enumerate() {
                prop_assert!((found.coordinate(index) / factor - known.coordinate(index)).abs() < 1e-4, "{}", algorithm);
            }
        }
    }
}

#[test]
fn units_do_not_change_a_verdict() {
    let verdicts = |factors| {
        let scenario = restated(GAMES[0], factors);
        [Algorithm::Gda, Algorithm::Lgda, Algorithm::Gdalo].map(|algorithm| after(&scenario, algorithm, 1000).verdict)
    };
    for factors in [[1.0; 7], [1e-6, 1e3, 1.0, 1.0, 1.0, 1.0, 1.0], [7e7, 1e-9, 3e4, 3600.0, 1e-5, 0.02, 1024.0]] {
        assert_eq!(verdicts(factors), [Verdict::Stuck, Verdict::Stuck, Verdict::Converged], "{factors:?}");
    }
}

#[test]
fn a_box_that_is_far_too_wide_does_not_pass_a_wrong_point() {
    let text = "[game]\nobjective = 'x^2 + y'\nconstraints = ['x + y <= 1']\nouter = { x = [-1e4, 1e4] }\n\
                inner = { y = [-2e4, 2e4] }\n[solver]\nalgorithm = 'gda'\nouter_rate = 0.1\ninner_rate = 0.1";
    let mut run = text.parse::<Scenario>().unwrap().run().unwrap();
    run.advance(500);
    assert_eq!(run.outcome().verdict, Verdict::Stuck);
}

#[test]
fn neither_the_leaders_stake_nor_a_constant_hides_the_followers_regret() {
    for (objective, reach) in
        [("x^2 - y^2", 1e4), ("1e6*x^2 - y^2", 1.0), ("1e9*(x - 0.5)^2 - y^2", 1.0), ("1e9 + x^2 - y^2", 1.0)]
    {
        let text = format!(
            "[game]\nobjective = '{objective}'\nouter = {{ x = [-{reach}, {reach}] }}\ninner = {{ y = [-1, 1] }}"
        );
        let scenario: Scenario = text.parse().unwrap();
        let best = scenario.problem.reference().unwrap().solution().unwrap().point.outer.clone();
        let outcome = scenario.run().unwrap().starting_at(&best, Some(&[0.1])).unwrap().outcome();
        assert_close(outcome.last.measures.error, 0.01, 1e-5);
    }
}
