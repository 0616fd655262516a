//! A game's last few iterates, and the next update with its numbers filled in.

use ratatui::layout::Rect;

use super::{Live, figure};
use crate::algorithm::{Algorithm, Follower, Multipliers, Update};
use crate::report::coordinate_names;
use crate::run::Outcome;
use crate::text::grouped;
use crate::tui::view::canvas::{Canvas, inset, row, span, take_left, width_of};
use crate::tui::view::theme::{BOLD, DIM, PLAIN};

const COLUMN: u16 = 8;

/// A coordinate, without the digits that are only rounding.
fn tidy(value: f64) -> String {
    figure(if value.abs() < 1e-12 { 0.0 } else { value })
}

pub fn draw(canvas: &mut Canvas, area: Rect, live: &Live) {
    let (outcome, Some((_, update))) = (&live.shown.outcome, &live.shown.game) else { return };
    let Some(trail) = &outcome.trail else { return };
    let (mut table, mut formulas) = (area, area);
    take_left(&mut formulas, area.width * if area.width >= 110 { 11 } else { 8 } / 20);
    table.width -= formulas.width;
    let (mut table, formulas) = match area.height > 4 {
        true => (inset(canvas.panel(table, "Iterates", false)), inset(canvas.panel(formulas, "Next update", false))),
        false => (table, inset(inset(formulas))),
    };

    // The plane's variables come first, then λ, and then the others if there is room.
    let names = coordinate_names(&live.shown.scenario, "λ");
    let variables = live.shown.scenario.variables().len();
    let steps = take_left(&mut table, width_of(&grouped(outcome.steps)).max(4) + 1);
    let mut shown: Vec<usize> = (0..names.len()).collect();
    shown.sort_by_key(|index| (!live.view.axes.contains(index), *index < variables));
    shown.truncate(usize::from(table.width / COLUMN));
    shown.sort_unstable();

    let recent: Vec<_> = trail.recent().rev().take(usize::from(table.height.saturating_sub(1))).rev().collect();
    let style = |step: u64| if step == outcome.steps { BOLD } else { PLAIN };
    canvas.right(steps, [span("t", DIM)]);
    (1..)
        .zip(&recent)
        .for_each(|(line, &(step, _))| _ = canvas.right(row(steps, line), [span(grouped(step), style(step))]));
    let width = (table.width / shown.len().max(1) as u16).min(12);
    for &index in &shown {
        let column = take_left(&mut table, width);
        canvas.right(column, [span(&*names[index], DIM)]);
        for (line, &(step, point)) in (1..).zip(&recent) {
            canvas.right(row(column, line), [span(tidy(point.parts().concat()[index]), style(step))]);
        }
    }

    let mut lines: Vec<(usize, String, String)> = (0..names.len())
        .filter_map(|index| rule(outcome, update, &names[index], index).map(|(rule, numbers)| (index, rule, numbers)))
        .collect();
    let heading = area.height <= 4;
    lines.sort_by_key(|(index, ..)| (!live.view.axes.contains(index), *index < variables));
    lines.truncate(usize::from(formulas.height - u16::from(heading)));
    lines.sort();
    if heading {
        canvas.left(formulas, [span("next update", DIM)]);
    }
    for (line, (_, rule, numbers)) in (u16::from(heading)..).zip(lines) {
        canvas.left(row(formulas, line), [span(rule, DIM), span(numbers, PLAIN)]);
    }
}

/// How coordinate `index` is about to change: the rule, and then the same in numbers.
fn rule(outcome: &Outcome, update: &Update, name: &str, index: usize) -> Option<(String, String)> {
    let (point, algorithm) = (&outcome.last.point, outcome.plan.algorithm);
    let [now, slope, next] = [&**point, &update.gradient, &update.result].map(|point| point.parts().concat()[index]);
    let method = algorithm.method();
    let step = |sign: char, rate: f64, gradient: &str| {
        let unprojected = if sign == '+' { now + rate * slope } else { now - rate * slope };
        let slope = if tidy(slope).starts_with('-') { format!("({})", tidy(slope)) } else { tidy(slope) };
        let relation = if (unprojected - next).abs() > 1e-12 * (1.0 + next.abs()) { "→" } else { "=" };
        let held = if relation == "→" { " (held)" } else { "" };
        (
            format!("{name} {sign} η⋅{gradient}: "),
            format!("{} {sign} {}⋅{slope} {relation} {}{held}", tidy(now), figure(rate), tidy(next)),
        )
    };
    let found = |how: &str| (format!("{name} {how}: "), tidy(next));
    let trial = if algorithm == Algorithm::Extragradient { "'" } else { "" };
    Some(if index < point.outer.len() {
        step(
            '−',
            update.rates.outer,
            &format!("∇{}{trial}", if method.multipliers == Multipliers::Ignored { 'f' } else { 'L' }),
        )
    } else if index < point.outer.len() + point.inner.len() {
        match method.follower {
            Follower::Responds => found("is the best response"),
            _ if algorithm == Algorithm::NestedGda => {
                found(&format!("after {} ascent steps", outcome.plan.inner_steps))
            }
            Follower::ClimbsObjective => step('+', update.rates.inner, "∇f"),
            Follower::ClimbsLagrangian => step('+', update.rates.inner, &format!("∇L{trial}")),
        }
    } else {
        match method.multipliers {
            Multipliers::Ignored => return None,
            Multipliers::Learned => step('−', update.rates.multiplier, "g"),
            Multipliers::Optimal => found("is the oracle's"),
            Multipliers::Responsive => found("is the follower's"),
        }
    })
}
