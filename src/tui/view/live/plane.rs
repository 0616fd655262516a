//! Two of a game's variables: what is feasible, the best responses, the equilibrium and the path.

use super::context::Live;
use crate::game::Point;
use crate::run::{Iterate, Verdict};
use crate::study::Study;
use crate::tui::view::prelude::*;

/// A glyph for each verdict, so that basins can be told apart without colour.
const BASINS: [(Verdict, &str, &str); 6] = [
    (Verdict::Converged, "+", "converged"),
    (Verdict::Stuck, "x", "stuck"),
    (Verdict::AverageConverged, "=", "on average"),
    (Verdict::Converging, "~", "converging"),
    (Verdict::Diverged, "!", "diverged"),
    (Verdict::Undecided, "?", "undecided"),
];
pub const EQUILIBRIUM: Style = bold(AMBER);
const PATH: Style = of_iterate(Iterate::Last);
/// From this width on, the top border has room for the whole legend.
const WIDE: u16 = 52;

/// A game's plots start at the border, since their labels are short.
pub fn plot_area(area: Rect) -> Rect {
    Block::bordered().padding(Padding::right(1)).inner(area)
}

/// Marks the present point over the equilibrium, showing both when they share a cell.
pub fn mark_both(plot: &mut Plot, now: (f64, f64), style: Style, equilibrium: (f64, f64)) {
    plot.mark(equilibrium, "★", EQUILIBRIUM);
    plot.mark(now, if plot.cell(now) == plot.cell(equilibrium) { "◉" } else { "●" }, bold(style));
}

pub struct Plane<'a>(pub &'a Live<'a>);

impl StatefulWidget for Plane<'_> {
    type State = Hotspots;

    fn render(self, area: Rect, buf: &mut Buffer, hotspots: &mut Hotspots) {
        let Self(live) = self;
        let Live { shown, view, basins, theme, .. } = *live;
        let Snapshot { scenario, outcome, .. } = shown;
        let (Some(game), Some(solution)) = (scenario.problem.formula(), live.solution()) else { return };
        let (Some((slice, _)), Some(trail)) = (&shown.game, &outcome.trajectory) else { return };
        let [across, up] = view.axes.map(|axis| &scenario.variables()[axis]);
        let title = &format!("{} against {}", up.name, across.name);
        let focused = view.focus == Some(Focus::Plane);
        let [x, y] = [across, up].map(|variable| Scale::between(variable.low, variable.high));
        let Some(mut plot) = Plot::new(plot_area(area), x, y) else {
            return Border { focused, ..Border::new(theme, title) }.render(area, buf);
        };

        // Variables that are on neither axis stay where the run has them now.
        let mut probe = Point::clone(if outcome.last.point.is_finite() { &outcome.last.point } else { trail.start() });
        let cell_size = [across.width() / f64::from(plot.inner.width), up.width() / f64::from(plot.inner.height)];
        let mut verdicts = Vec::new();
        for cell in plot.inner.rows().flat_map(Rect::columns) {
            let fractions = plot.fractions(cell);
            hotspots.push((cell, Action::PickStart(fractions)));
            *probe.coordinate_mut(view.axes[0]) = x.at(fractions[0]);
            *probe.coordinate_mut(view.axes[1]) = y.at(fractions[1]);
            let verdict = basins.and_then(|basins| basins.at(fractions));
            if let Some(&(verdict, glyph, _)) = BASINS.iter().find(|basin| Some(basin.0) == verdict) {
                Span::styled(glyph, of_verdict(verdict)).render(cell, buf);
                verdicts.push(verdict);
            } else if game.rules_out(&probe, view.axes, cell_size) {
                Span::styled("╱", DIM).render(cell, buf);
            }
        }

        let place = |point: &Point| (point.coordinate(view.axes[0]), point.coordinate(view.axes[1]));
        let shows_response = view.axes.iter().any(|&axis| axis >= solution.point.outer.len()) && basins.is_none();
        if shows_response {
            let gap = (f64::NAN, f64::NAN);
            let responses =
                slice.points.iter().map(|(point, value)| if value.is_finite() { place(point) } else { gap });
            plot.line(responses, Stroke::Solid, GREEN);
        }
        if let Some(before) =
            live.ghost.and_then(|ghost| ghost.outcome.trajectory.as_ref()).filter(|_| basins.is_none())
        {
            plot.line(before.path().map(|(_, point)| place(point)), Stroke::Dashed, DIM);
        }
        let path_style = if basins.is_some() { PLAIN } else { PATH };
        plot.line(trail.path().map(|(_, point)| place(point)), Stroke::Solid, path_style);
        plot.mark(place(trail.start()), "○", BOLD);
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
