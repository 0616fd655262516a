use super::{SMALL, Still};
use crate::algorithm::{Algorithm, Schedule};
use crate::market::Utility;
use crate::scenario::{Scenario, Tab};
use crate::tui::app::Focus;
use crate::tui::keys::{Action, BINDINGS, SCOPES};
use crate::tui::view;

fn direct(scenario: &Scenario, steps: u64) -> crate::Outcome {
    let mut run = scenario.run().unwrap();
    run.advance(steps);
    run.outcome()
}

#[test]
fn a_change_replays_to_the_same_step_and_leaves_a_ghost() {
    let still = Still::random(5, 8, SMALL, 300).after("u a s + [ A");
    let plan = still.outcome().plan;
    assert_eq!((plan.algorithm, plan.outer.schedule, plan.outer.rate), (Algorithm::Gdalo, Schedule::Sqrt, 10.0));
    assert_eq!(still.outcome().average.point, direct(&still.app.scenario, 300).average.point);
    assert_eq!(still.app.ghost.as_ref().unwrap().outcome.plan.algorithm, Algorithm::MaxOracle);
}

#[test]
fn giving_one_rate_leaves_the_other_and_the_schedules_as_they_were() {
    let still = Still::preset("ad-pacing", SMALL);
    let before = still.outcome().clone();
    let still = still.after("+");
    let after = still.outcome();
    assert_eq!(
        (after.plan.inner, after.plan.outer.schedule, after.scaled),
        (before.plan.inner, before.plan.outer.schedule, true)
    );
    assert_eq!(still.after("0").outcome().plan, before.plan);
}

#[test]
fn stepping_on_and_back_retraces_the_run() {
    let still = Still::random(5, 8, SMALL, 40).after("n right left left left");
    assert_eq!((still.outcome().steps, still.app.clock.paused), (39, true));
    assert_eq!(still.outcome().last.point, direct(&still.app.scenario, 39).last.point);
    assert_eq!(still.after("r left").outcome().steps, 0);
}

#[test]
fn the_rho_keys_slide_through_cobb_douglas() {
    let utility = |keys: &str| Still::random(3, 3, SMALL, 5).after(keys).app.scenario.market().unwrap().utility;
    assert_eq!(
        ["(", "u (", "u ( )", "u )", "u u )"].map(utility),
        [0.99, -0.2, 0.0, 0.2, -20.0].map(|rho| if rho == 0.0 { Utility::CobbDouglas } else { Utility::Ces { rho } })
    );
}

#[test]
fn what_if_moves_the_equilibrium_and_is_undone() {
    let still = Still::random(5, 8, SMALL, 10);
    let (saved, market) = (still.app.scenario.to_toml(), still.app.scenario.market().unwrap().clone());
    let still = still.after("tab j l b c X");
    let changed = still.app.scenario.market().unwrap();
    assert_eq!((changed.budgets[1], changed.supply[1]), (1.25 * market.budgets[1], 1.25));
    assert_eq!(changed.valuations[[1, 1]], market.valuations[[1, 1]] / 1.25);
    assert_ne!(changed.equilibrium().prices, market.equilibrium().prices);
    let still = still.after("z z z");
    assert_eq!(still.app.scenario.to_toml(), saved);
    still.after("z").assert_shows("no what-if change");
}

#[test]
fn a_users_own_problem_comes_back() {
    for keys in ["g g z", "o enter z", "t enter t"] {
        let still = Still::of("1,2\n4,3".parse().unwrap(), SMALL, 7).after("b").after(keys);
        assert_eq!((&still.app.scenario.market().unwrap().budgets[..], still.outcome().steps), (&[1.25, 1.0][..], 7));
    }
}

#[test]
fn typed_settings_apply_and_a_refused_one_changes_nothing() {
    let still = Still::preset("gda-stuck", SMALL).after(", gdalo down 0.2 down 0.2 enter esc");
    assert_eq!(still.outcome().verdict, crate::Verdict::Converged);
    let still = still.after(", proportional-response enter");
    still.assert_shows("applies only to markets");
    assert_eq!(still.outcome().plan.algorithm, Algorithm::Gdalo);
}

#[test]
fn keys_still_work_during_the_tour() {
    let still = Still::random(5, 8, SMALL, 0).after("t enter a a a - - -");
    still.assert_shows("2/12 Your own try");
    assert!(!still.text().contains("rests at (0, 1)"));
    assert_eq!((still.outcome().plan.algorithm, still.outcome().steps), (Algorithm::Gdalo, 10));
    let still = still.after("z");
    still.assert_shows("2/12 GDA stops short");
    let still = still.after("tab l");
    still.assert_shows("2/12 Your own try");
    assert_eq!(still.after("backspace").app.tour, Some(0));
}

#[test]
fn only_the_cell_with_lives_own_rates_is_marked() {
    assert_eq!(Still::preset("fisher-linear", SMALL).after("3").text().matches('○').count(), 2);
    let still = Still::preset("fisher-linear", SMALL).after("+ 3");
    assert!(!still.text().contains('○'));
    still.assert_shows("Live's: 5, 0.1");
}

#[test]
fn enter_takes_a_studys_choice_to_live_with_the_same_numbers() {
    let still = Still::preset("fisher-linear", SMALL).after("3 k h");
    let trial = still.app.studies.sweep.as_ref().unwrap().trial(still.app.studies.rate_cursor().unwrap()).unwrap();
    let still = still.after("enter");
    assert_eq!(
        (still.app.view.tab, still.outcome().plan.outer.rate, still.outcome().plan.inner.rate),
        (Tab::Live, 10.0, 0.03)
    );
    assert_eq!(still.outcome().average.measures.error, trial.average_error);

    let still = still.after("2 j");
    let lane = still.app.studies.race.as_ref().unwrap().standings()[1].lane.clone();
    let still = still.after("enter");
    assert_eq!(still.outcome().last.measures, lane.now().last);

    let still = still.after("4 j j");
    let worst = still.app.studies.experiment.as_ref().unwrap().results()[2].1.last().max;
    assert_eq!(still.after("enter").outcome().average.measures.exploitability, worst);
}

#[test]
fn a_study_that_does_not_apply_says_why() {
    Still::random(5, 8, SMALL, 0).after("a a a a 3").assert_shows("has no rates to sweep");
}

#[test]
fn a_saved_scenario_reopens_at_the_same_screen() {
    let folder = tempfile::tempdir().unwrap();
    for (name, keys) in [("cluster-share", "s s v tab j x n"), ("growing-disc", "tab l x e n")] {
        let path = folder.path().join(format!("{name}.toml"));
        let mut still = Still::preset(name, SMALL).after(keys).after("w");
        still.app.paste(path.to_str().unwrap());
        let mut still = still.after("enter");
        still.assert_shows("Saved");

        let scenario = Scenario::open(&path).unwrap();
        let steps = scenario.settings.steps_or_default();
        let reopened = Still::of(scenario, SMALL, steps);
        // How the screen was reached is not saved.
        (still.app.notice, still.app.ghost, still.app.undo) = (None, None, Vec::new());
        still.app.view.focus.take_if(|focus| *focus == Focus::Plane);
        still.app.as_opened = !reopened.app.scenario.description.is_empty();
        assert_eq!(reopened.text(), still.text());
    }
}

#[test]
fn saving_asks_before_it_replaces_and_reports_failure() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trace.csv");
    std::fs::write(&path, "mine").unwrap();
    let save_to = |path: &std::path::Path| {
        let mut still = Still::preset("gda-stuck", SMALL).after("w");
        still.app.paste(path.to_str().unwrap());
        still.after("enter")
    };
    let mut still = save_to(&path);
    still.app.paste("y");
    still.assert_shows("That file exists");
    let still = still.after("enter");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "mine");
    still.after("enter y").assert_shows("Saved");
    assert_eq!(std::fs::read_to_string(&path).unwrap().lines().count(), 52);

    save_to(&folder.path().join("absent/frame.svg")).assert_shows("not saved");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn clicks_and_the_wheel_pick_what_is_under_them() {
    let mut still = Still::random(40, 8, SMALL, 10).after("tab");
    let spots = view::draw(&still.app, SMALL).hotspots;
    let cell = spots.iter().map(|spot| spot.1).find(|action| *action == Action::PickCell([2, 3]));
    still.app.click(cell.unwrap());
    still.app.scroll(cell, 0, 1);
    assert_eq!(still.app.view.cursor, [5, 3]);
    still.app.paste("q a u");
    assert!(still.app.effects.is_empty() && still.app.scenario.settings == Default::default());
}

#[test]
fn the_manuals_key_table_is_the_programs() {
    let rows = SCOPES.iter().flat_map(|&scope| BINDINGS.iter().filter(move |binding| binding.scope == scope));
    let table: String = rows
        .map(|binding| format!("| {} | `{}` | {} |\n", binding.scope.title(), binding.label, binding.help))
        .collect();
    assert_eq!(table.lines().count(), BINDINGS.len());
    assert!(
        include_str!("../../../docs/terminal.md").contains(&format!("|---|---|---|\n{table}\n")),
        "the table should be:\n{table}"
    );
}
