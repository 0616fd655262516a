//! What the panels of the Live tab draw from.

use std::ops::Range;

use crate::game::{GameSolution, Point};
use crate::market::Equilibrium;
use crate::study::basins::Basins;
use crate::tui::state::{Snapshot, ViewState};
use crate::tui::view::theme::Theme;

pub struct Live<'a> {
    pub shown: &'a Snapshot,
    pub ghost: Option<&'a Snapshot>,
    pub basins: Option<&'a Basins>,
    pub view: &'a ViewState,
    pub theme: Theme,
}

impl Live<'_> {
    /// The iterate that the user has chosen to see.
    pub fn point(&self) -> &Point {
        &self.shown.outcome.iterate(self.view.iterate).point
    }

    /// What these buyers hold of each good, together.
    pub fn holdings(&self, buyers: Range<usize>) -> Vec<f64> {
        let mut held = vec![0.0; self.point().outer.len()];
        let Some(pattern) = &self.shown.outcome.last.pattern else { return held };
        for buyer in buyers {
            pattern.row(&self.point().inner, buyer).add_to(&mut held, 1.0);
        }
        held
    }

    /// The cursor, while there is one. The snapshot may be of an earlier and smaller market.
    pub fn cursor(&self) -> Option<[usize; 2]> {
        self.view.focus.and(ViewState::clamp(self.view.cursor, &self.shown.scenario))
    }

    pub fn has_vectors(&self) -> bool {
        self.shown.scenario.problem.formula().is_some_and(|game| game.has_vectors())
    }

    pub fn solution(&self) -> Option<&GameSolution> {
        Some(self.shown.reference()?.solution()?)
    }
}

pub fn equilibrium(snapshot: &Snapshot) -> Option<&Equilibrium> {
    snapshot.reference()?.equilibrium()
}
