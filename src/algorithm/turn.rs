//! The moves that algorithms are made of.

use super::{Algorithm, Order, Plan, Rates};
use crate::game::{Game, Point, Shape};
use crate::kernel::add_scaled;

/// Buffers, allocated once so that no step allocates.
#[derive(Debug, Clone)]
pub struct Workspace {
    /// ∇x L, ∇y L and g, in the places of x, y and λ.
    pub gradient: Point,
    /// A 0 for each constraint, which turns L into f.
    pub zeros: Vec<f64>,
    /// The old iterate, for extragradient.
    pub anchor: Point,
    /// ∇y g for each constraint, for nested GDA on a game.
    pub normals: Vec<f64>,
}

impl Workspace {
    pub fn new(game: &dyn Game, algorithm: Algorithm) -> Self {
        let shape = game.shape();
        let anchored = algorithm == Algorithm::Extragradient;
        let estimates = algorithm == Algorithm::NestedGda && crate::market::FisherGame::behind(game).is_none();
        Self {
            gradient: Point::zeros(shape),
            zeros: vec![0.0; shape.constraints],
            anchor: Point::zeros(if anchored { shape } else { Shape { outer: 0, inner: 0, constraints: 0 } }),
            normals: vec![0.0; if estimates { shape.constraints * shape.inner } else { 0 }],
        }
    }
}

/// One update in the making.
pub struct Turn<'a> {
    pub game: &'a dyn Game,
    pub plan: &'a Plan,
    pub rates: Rates,
    pub point: &'a mut Point,
    pub work: &'a mut Workspace,
    /// Gradients taken so far, counting each player's as one.
    pub evaluations: u64,
}

impl Turn<'_> {
    /// Lets the leader `look` before the follower moves, or after, as the order says.
    #[inline(always)]
    pub fn in_order(&mut self, look: impl Fn(&mut Self), follow: impl Fn(&mut Self)) {
        match self.plan.order {
            Order::Simultaneous => (look(self), follow(self)),
            Order::Alternating => (follow(self), look(self)),
        };
    }

    /// Takes ∇x L.
    pub fn read_outer_gradient(&mut self) {
        let Point { outer, inner, multipliers } = &*self.point;
        self.game.outer_gradient(outer, inner, multipliers, &mut self.work.gradient.outer);
        self.evaluations += 1;
    }

    /// Takes ∇y L.
    pub fn read_inner_gradient(&mut self) {
        let Point { outer, inner, multipliers } = &*self.point;
        self.game.inner_gradient(outer, inner, multipliers, &mut self.work.gradient.inner);
        self.evaluations += 1;
    }

    /// Takes g.
    pub fn read_constraints(&mut self) {
        self.game.constraints(&self.point.outer, &self.point.inner, &mut self.work.gradient.multipliers);
    }

    /// x ← Π_X(x − η · the gradient last read).
    pub fn descend(&mut self) {
        add_scaled(&mut self.point.outer, -self.rates.outer, &self.work.gradient.outer);
        self.game.project_outer(&mut self.point.outer);
    }

    /// y ← Π_Y(y + η · the gradient last read).
    pub fn ascend_in_box(&mut self) {
        add_scaled(&mut self.point.inner, self.rates.inner, &self.work.gradient.inner);
        self.game.project_inner(&mut self.point.inner);
    }

    /// y ← Π_Y(y + η ∇y L).
    pub fn ascend_lagrangian(&mut self) {
        self.read_inner_gradient();
        self.ascend_in_box();
    }

    /// y ← Π_Y(x)(y + η ∇y f).
    pub fn ascend_feasibly(&mut self) {
        let Workspace { zeros, gradient, .. } = self.work;
        self.game.ascend(&self.point.outer, &mut self.point.inner, self.rates.inner, zeros, &mut gradient.inner);
        self.evaluations += 1;
    }
}
