//! What the panels of the Live tab draw from.

use std::ops::Range;

use crate::game::Point;
use crate::market::Equilibrium;
use crate::run::problem::{GameSolution, Reference};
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

    /// What these buyers hold of each good, together. Only this knows how an iterate stores its allocation.
    pub fn holdings(&self, buyers: Range<usize>) -> Vec<f64> {
        let goods = self.point().outer.len();
        let mut held = vec![0.0; goods];
        for buyer in buyers {
            crate::kernel::add_scaled(&mut held, 1.0, &self.point().inner[buyer * goods..][..goods]);
        }
        held
    }

    /// The cursor, while there is one. The snapshot may be of an earlier and smaller market.
    pub fn cursor(&self) -> Option<[usize; 2]> {
        self.view.focus.and(ViewState::clamp(self.view.cursor, &self.shown.scenario))
    }

    pub fn solution(&self) -> Option<&GameSolution> {
        if let Reference::Game(solution) = self.shown.reference()? { Some(solution) } else { None }
    }
}

pub fn equilibrium(snapshot: &Snapshot) -> Option<&Equilibrium> {
    if let Reference::Market(found) = snapshot.reference()? { Some(found) } else { None }
}
