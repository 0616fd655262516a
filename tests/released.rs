//! The library's interface as it was released. A later release may add to this file, but never change it.

use std::sync::Arc;

use stackelscope::{
    Algorithm, Ascent, Assessed, Equilibrium, Error, Game, Market, Measures, Order, Outcome, Point, Run, Scenario,
    Schedule, Settings, Shape, Utility, Verdict,
};

/// f = x² − y² under y <= 1, with only the methods that a game has always had to write.
struct Saddle;

impl Game for Saddle {
    fn shape(&self) -> Shape {
        Shape { outer: 1, inner: 1, constraints: 1 }
    }
    fn outer_bounds(&self, _: usize) -> (f64, f64) {
        (-1.0, 3.0)
    }
    fn inner_bounds(&self, _: usize) -> (f64, f64) {
        (-1.0, 2.0)
    }
    fn objective(&self, x: &[f64], y: &[f64]) -> f64 {
        x[0] * x[0] - y[0] * y[0]
    }
    fn constraints(&self, _: &[f64], y: &[f64], slack: &mut [f64]) {
        slack[0] = 1.0 - y[0];
    }
    fn outer_gradient(&self, x: &[f64], _: &[f64], _: &[f64], gradient: &mut [f64]) {
        gradient[0] = 2.0 * x[0];
    }
    fn inner_gradient(&self, _: &[f64], y: &[f64], multipliers: &[f64], gradient: &mut [f64]) {
        gradient[0] = -2.0 * y[0] - multipliers[0];
    }
    fn project_feasible(&self, _: &[f64], y: &mut [f64]) {
        y[0] = y[0].clamp(-1.0, 1.0);
    }
    fn best_response(&self, _: &[f64], y: &mut [f64], multipliers: &mut [f64]) -> u64 {
        y[0] = 0.0;
        multipliers[0] = 0.0;
        1
    }
}

fn after(steps: u64, mut run: Run) -> Outcome {
    run.advance(steps);
    run.outcome()
}

#[test]
fn markets_and_their_equilibria() -> Result<(), Error> {
    let market =
        Market::new(Utility::Linear, &[[1.0, 0.0], [0.0, 1.0]])?.with_budgets(&[6.0, 4.0])?.with_supply(&[2.0, 1.0])?;
    let found: Equilibrium = market.clone().equilibrium();
    let (prices, allocation, utilities): (&Vec<f64>, &Vec<Vec<f64>>, &Vec<f64>) =
        (&found.prices, &found.allocation, &found.utilities);
    let numbers = [prices[0], prices[1], allocation[0][0], allocation[0][1], utilities[1], found.gap, found.value];
    let expected = [3.0, 4.0, 2.0, 0.0, 1.0, 0.0, 10.0 + 6.0 * 2f64.ln()];
    assert!(
        found.is_certified() && numbers.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-9)
    );
    for utility in [Utility::CobbDouglas, Utility::Leontief, Utility::Ces { rho: -1.0 }, Utility::QuasiLinear] {
        assert_eq!(Market::random(utility, 2, 3, 1)?, Market::random(utility, 2, 3, 1)?);
    }
    assert!(matches!(market.with_budgets(&[1.0]), Err(Error::Input(_))));
    Ok(())
}

#[test]
fn settings_runs_and_outcomes() -> Result<(), Error> {
    let settings =
        Settings::default().algorithm(Algorithm::G2da).outer_rate(0.25).inner_rate(0.25).multiplier_rate(1.0);
    let settings = settings.schedule(Schedule::Constant).inner_schedule(Schedule::Horizon).horizon(1).inner_steps(2);
    let settings = settings.order(Order::Simultaneous).ascent(Ascent::LogUtility).delta(0.0).seed(3).tolerance(1e-9);
    let Outcome { steps, verdict, period, last, average, drawn, .. } = after(1, Run::of_game(Saddle, &settings)?);
    assert_eq!((steps, verdict, period), (1, Verdict::Undecided, None));
    for Assessed { point, measures, .. } in [last, average, drawn] {
        let Point { outer, inner, multipliers, .. } = Arc::unwrap_or_clone(point);
        assert_eq!([outer, inner, multipliers], [[0.5], [0.25], [0.0]]);
        let Measures { exploitability, inner_regret, violation, clearing_error, error, .. } = measures;
        assert_eq!((exploitability, inner_regret, violation, clearing_error, error), (0.25, 0.0625, 0.0, None, 0.25));
    }
    let (mut x, mut y) = ([9.0], [9.0]);
    Saddle.project_outer(&mut x);
    Saddle.project_inner(&mut y);
    assert_eq!((x, y, (&Saddle as &dyn Game).value(&[2.0])), ([3.0], [2.0], 4.0));
    Ok(())
}

#[test]
fn scenarios() -> Result<(), Error> {
    let scenario: Scenario = "1,2\n4,".parse()?;
    let on_market = after(5, Run::of_market(scenario.market().unwrap(), scenario.settings())?);
    assert_eq!((scenario.warnings().len(), on_market.last.point.inner.len()), (1, 4));
    let changed = Scenario::preset("gda-stuck")?.with_settings(Settings::default());
    assert!(after(2000, changed.run()?).diagnosis().starts_with("Converged"));
    assert!(Scenario::open("absent.toml").is_err());
    Ok(())
}

#[test]
fn choices_keep_their_names() -> Result<(), Error> {
    use Algorithm::{Extragradient, G2da, Gda, Gdalo, Lgda, MaxOracle, NestedGda, ProportionalResponse};
    use Verdict::{AverageConverged, Converged, Converging, Diverged, Stuck, Undecided};

    fn assert_named<T: std::str::FromStr<Err = Error> + ToString + PartialEq + Copy, const N: usize>(
        choices: [T; N],
        names: &str,
    ) {
        assert_eq!(choices.map(|choice| choice.to_string()).join(" "), names);
        assert!(names.split(' ').map(|name| name.parse::<T>().unwrap()).eq(choices));
    }
    let for_games = [Gda, G2da, Lgda, Gdalo, MaxOracle, NestedGda, Extragradient];
    assert_named(for_games, "gda g2da lgda gdalo max-oracle nested-gda extragradient");
    assert_named([ProportionalResponse], "proportional-response");
    assert_named(
        [Converged, AverageConverged, Converging, Stuck, Diverged, Undecided],
        "converged average-converged converging stuck diverged undecided",
    );
    assert_named([Schedule::Constant, Schedule::Sqrt, Schedule::Horizon], "constant sqrt horizon");
    assert_named([Order::Simultaneous, Order::Alternating], "simultaneous alternating");
    assert_named([Ascent::LogUtility, Ascent::Utility], "log-utility utility");
    assert!(Algorithm::for_games().take(7).eq(for_games));
    assert_eq!(("mbrd".parse::<Algorithm>()?, "tatonnement".parse::<Algorithm>()?), (Gdalo, MaxOracle));
    Ok(())
}
