//! What confines the follower within its box: the constraints, and the edges of the formulas' domains.
//!
//! A search that knew nothing of those edges would run into one and stay there.

use crate::formula::{At, Expression, Node, Unary};
use crate::game::formulas::Formulas;
use crate::limits::CONSTRAINTS;

pub const MOST_LIMITS: usize = 2 * CONSTRAINTS;

/// Formulas that must be at least 0: the constraints, their domains' edges, and then the objective's.
#[derive(Debug, Clone)]
pub struct Domain {
    formulas: Vec<Expression>,
    constraints: usize,
    objective_edges: usize,
    /// The first constraint that has none of the follower's variables.
    pub on_leader_alone: Option<usize>,
}

/// Some of those formulas. The first `soft` may be broken on the way to a feasible point; beyond the rest, nothing
/// can be evaluated.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    pub formulas: &'a [Expression],
    pub soft: usize,
}

impl Domain {
    pub fn new(Formulas { objective, constraints, samples }: &Formulas) -> Self {
        let confines = |formula: &Expression| formula.inner_masks()[formula.root()] != 0;
        // A constraint on the leader alone is no concern of the follower's, but keeps its place.
        let slack = Expression { nodes: vec![Node::Constant(1.0)] };
        let mut formulas: Vec<Expression> =
            constraints.iter().map(|formula| if confines(formula) { formula } else { &slack }.clone()).collect();
        let crossed = |edge: &Expression| {
            confines(edge) && samples.iter().any(|point| edge.value(At::exactly(&point.outer, &point.inner)) < 0.0)
        };
        formulas.extend(constraints.iter().flat_map(edges).filter(crossed).take(MOST_LIMITS - formulas.len()));
        let before = formulas.len();
        formulas.extend(edges(objective).filter(crossed).take(MOST_LIMITS - before));
        Self {
            objective_edges: formulas.len() - before,
            constraints: constraints.len(),
            on_leader_alone: constraints.iter().position(|formula| !confines(formula)),
            formulas,
        }
    }

    /// Y(x), which owes nothing to the objective.
    pub fn feasible_set(&self) -> Limits<'_> {
        Limits { formulas: &self.formulas[..self.formulas.len() - self.objective_edges], soft: self.constraints }
    }

    pub fn all(&self) -> Limits<'_> {
        Limits { formulas: &self.formulas, soft: self.constraints }
    }
}

impl Limits<'_> {
    /// The edges alone, to be approached from outside.
    pub fn edges(self) -> Self {
        Self { formulas: &self.formulas[self.soft..], soft: self.formulas.len() - self.soft }
    }
}

/// The arguments of a formula's logarithms, roots and fractional powers.
fn edges(formula: &Expression) -> impl Iterator<Item = Expression> {
    formula.nodes.iter().filter_map(|node| match *node {
        Node::Unary(Unary::Log | Unary::Sqrt, argument) => Some(formula.part(argument)),
        Node::Unary(Unary::Power(exponent), argument) if exponent.fract() != 0.0 => Some(formula.part(argument)),
        _ => None,
    })
}
