//! Two of a game's variables: what is feasible, the best responses, the equilibrium and the path.

use super::context::Live;
use crate::game::Point;
use crate::report;
use crate::run::{Iterate, Trajectory, Verdict};
use crate::study::Study;
use crate::tui::view::prelude::*;
use crate::tui::view::widget::game_plot::{self, EQUILIBRIUM, mark_both, plot_area};

/// A glyph for each verdict, so that basins can be told apart without colour.
const BASINS: [(Verdict, &str, &str); 6] = [
    (Verdict::Converged, "+", "converged"),
    (Verdict::Stuck, "x", "stuck"),
    (Verdict::AverageConverged, "=", "on average"),
    (Verdict::Converging, "~", "converging"),
    (Verdict::Diverged, "!", "diverged"),
    (Verdict::Undecided, "?", "undecided"),
];
const PATH: Style = of_iterate(Iterate::Last);
/// From this width on, the top border has room for the whole legend.
const WIDE: u16 = 52;

pub struct Plane<'a>(pub &'a Live<'a>);

impl StatefulWidget for Plane<'_> {
    type State = Hotspots;

    fn render(self, area: Rect, buf: &mut Buffer, hotspots: &mut Hotspots) {
        let Self(live) = self;
        let Live { shown, view, basins, theme, .. } = *live;
        let Snapshot { scenario, outcome, .. } = shown;
        let (Some(game), Some(solution)) = (scenario.problem.formula(), live.solution()) else { return };
        let (Some((slice, _)), Some(trail)) = (&shown.game, &outcome.trajectory) else { return };
        let pinned = || live.pins().filter(|_| basins.is_none());
        let pinned_paths = pinned().flat_map(|pin| &pin.outcome.trajectory).flat_map(Trajectory::path);
        let points = trail.path().chain(pinned_paths).chain([&solution.point]);
        let mut plane = report::plane::Plane::whole(game, view.axes);
        let focused = view.focus == Some(Focus::Plane);
        // Starts are chosen, and their basins found, over the whole of it.
        if basins.is_none() && !focused {
            plane = plane.around(points);
        }
        let title = &game_plot::title(&plane);
        // Variables that are on neither axis stay where the run has them now.
        let others = if outcome.last.point.is_finite() { &outcome.last.point } else { trail.start() };
        let Some(mut plot) = game_plot::hatched(&plane, others, area, buf) else {
            return Border { focused, ..Border::new(theme, title) }.render(area, buf);
        };

        let mut verdicts = Vec::new();
        for cell in plot.inner.rows().flat_map(Rect::columns) {
            let (values, variables) =
                (plane.at(plot.fractions(cell)), view.axes.map(|axis| &scenario.variables()[axis]));
            let fractions = [0, 1].map(|axis| (values[axis] - variables[axis].low) / variables[axis].width());
            hotspots.push((cell, Action::PickStart(fractions)));
            let verdict = basins.and_then(|basins| basins.at(fractions));
            if let Some(&(verdict, glyph, _)) = BASINS.iter().find(|basin| Some(basin.0) == verdict) {
                Span::styled(glyph, of_verdict(verdict)).render(cell, buf);
                verdicts.push(verdict);
            }
        }

        let place = |point: &Point| plane.place(point);
        let responses = if basins.is_none() { plane.responses(slice) } else { Vec::new() };
        let shows_response = !responses.is_empty();
        plot.line(responses, Stroke::Solid, GREEN);
        for pin in pinned() {
            let line = pin.outcome.trajectory.iter().flat_map(|trajectory| trajectory.line(place));
            plot.line(line, Stroke::Solid, ink(pin.colour));
        }
        if let Some(before) =
            live.ghost.and_then(|ghost| ghost.outcome.trajectory.as_ref()).filter(|_| basins.is_none())
        {
            plot.line(before.line(place), Stroke::Dashed, DIM);
        }
        let path_style = if basins.is_some() { PLAIN } else { PATH };
        plot.line(trail.line(place), Stroke::Solid, path_style);
        plot.mark(place(trail.start()), "○", BOLD);
        for pin in pinned() {
            plot.mark(place(&pin.outcome.last.point), &pin.badge, bold(ink(pin.colour)));
        }
        let other = if view.iterate == Iterate::Drawn { Iterate::Drawn } else { Iterate::Average };
        let [now, beside, goal] = [&*outcome.last.point, &outcome.iterate(other).point, &solution.point].map(place);
        mark_both(&mut plot, now, PATH, goal);
        if plot.cell(beside) != plot.cell(now) {
            plot.mark(beside, if plot.cell(beside) == plot.cell(goal) { "◈" } else { "◆" }, of_iterate(other));
        }
        plot.render(plot_area(area), buf);

        let top = match basins.map(Study::progress) {
            Some(work) if work.is_under_way() => vec![note(format!("basins {:.0}%", 100.0 * work.fraction()))],
            Some(_) => {
                let seen = BASINS.iter().filter(|basin| verdicts.contains(&basin.0));
                seen.map(|&(verdict, glyph, name)| legend(glyph, of_verdict(verdict), name)).collect()
            }
            None if focused => vec![note("arrows move the start")],
            None => {
                let name = if area.width < WIDE { "response" } else { "best response" };
                let response = shows_response.then(|| legend("─", GREEN, name));
                response.into_iter().chain([legend("╱", DIM, "infeasible"), legend("─", PATH, "path")]).collect()
            }
        };
        let bottom = vec![
            legend("★", EQUILIBRIUM, "equilibrium"),
            legend("●", bold(PATH), "now"),
            legend("◆", of_iterate(other), if other == Iterate::Drawn { "drawn" } else { "avg" }),
            legend("○", BOLD, "start"),
        ];
        Border { theme, title, focused, top, bottom }.render(area, buf);
    }
}
