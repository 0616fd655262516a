//! Sliding parameters, and taking in a file that has been saved again.

use super::{Headless, SMALL};
use crate::scenario::Scenario;

const GAME: &str = "[game]\nobjective = 'x^2 + w*y + c[2]'\nconstraints = ['x + y <= 1']\nouter = { x = [-1, 1] }\n\
                    inner = { y = [-1, 1] }\nparameters = { c = [0, 0], w = 1 }\n[solver]\nouter_rate = 0.1\ninner_rate = 0.1";

impl Headless {
    fn x(&self) -> f64 {
        crate::text::rounded(self.outcome().last.point.outer[0], 6)
    }

    fn reloaded(mut self, text: &str) -> Self {
        self.app.reload(text.parse::<Scenario>().map_err(|error| error.to_string()));
        self.settle();
        self
    }
}

fn explorer() -> Headless {
    Headless::of(GAME.parse().unwrap(), SMALL, 300)
}

#[test]
fn a_parameter_slides_or_is_typed_and_the_run_replays() {
    let tui = explorer().after("} } } {");
    tui.assert_shows("w = 1.2");
    assert_eq!((tui.outcome().steps, tui.x()), (300, 0.6));
    let tui = tui.after("= 3/2 enter");
    assert_eq!(tui.x(), 0.75);
    let tui = tui.after("= q enter");
    tui.assert_shows("`q` is not a number");
    let tui = tui.after("esc i i { {");
    tui.assert_shows("c[2] = -0.2");
    let saved = tui.app.scenario.to_toml();
    assert!(saved.starts_with("version = 2") && saved.contains("c = [0.0, -0.2]\nw = 1.5"), "{saved}");
    assert_eq!(saved.parse::<Scenario>().unwrap().to_toml(), saved);
}

#[test]
fn a_reload_keeps_the_step_and_whatever_the_file_did_not_change() {
    let tui = explorer().after("a }").reloaded(&GAME.replace("x^2", "2*x^2"));
    assert_eq!((tui.outcome().steps, tui.outcome().plan.procedure.name(), tui.x()), (300, "max-oracle", 0.275));
    assert_eq!(tui.reloaded(&GAME.replace("w = 1", "w = 0.5")).x(), 0.25);
}

#[test]
fn a_mistake_shows_its_caret_over_the_last_good_game() {
    let tui = explorer().reloaded(&GAME.replace("w*y", "wy"));
    tui.assert_shows("did you mean `w*y`?");
    tui.assert_shows("┃       ^^ ");
    assert_eq!(tui.x(), 0.5);
    assert!(!tui.reloaded(GAME).text().contains("Not reloaded"));
}

#[test]
fn a_reload_may_bring_a_smaller_game_or_a_market() {
    let tui = Headless::preset("network-attack", SMALL).after("x y y i i b").reloaded(GAME);
    tui.assert_shows("y against x");
    tui.reloaded("1,2\n2,1").assert_shows("2 buyers × 2 goods");
}
