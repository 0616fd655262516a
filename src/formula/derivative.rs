//! Exact derivatives of a formula, by the chain rule run backwards over its nodes.

use std::cell::RefCell;

use super::expression::{Expression, Local, Node};
use crate::dense::{Square, Vector, ZERO};
use crate::kernel::add_scaled;

/// What one evaluation leaves behind, for each node.
#[derive(Default)]
struct Tape {
    locals: Vec<Local>,
    /// ∂result / ∂node.
    adjoints: Vec<f64>,
    /// ∇y node.
    tangents: Vec<Vector>,
}

thread_local! {
    /// Kept between calls, so that a step allocates nothing.
    static TAPE: RefCell<Tape> = RefCell::default();
}

/// Whose variables to differentiate by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Outer,
    Inner,
}

/// Where to evaluate, and how much to round the corners of `abs`, `min` and `max`.
#[derive(Clone, Copy)]
pub struct At<'a> {
    pub x: &'a [f64],
    pub y: &'a [f64],
    pub smoothing: f64,
}

impl<'a> At<'a> {
    pub fn exactly(x: &'a [f64], y: &'a [f64]) -> Self {
        Self { x, y, smoothing: 0.0 }
    }
}

/// A product in which 0 wins, so that the infinite slope of `sqrt(x)` at 0 spoils nothing that ignores it.
fn chain(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}

impl Tape {
    fn forward(&mut self, nodes: &[Node], at: At) -> f64 {
        let leaf = |value| Local { value, ..Local::default() };
        self.locals.clear();
        for &node in nodes {
            let value = |operand: usize| self.locals[operand].value;
            self.locals.push(match node {
                Node::Constant(value) => leaf(value),
                Node::Outer(index) => leaf(at.x[index]),
                Node::Inner(index) => leaf(at.y[index]),
                Node::Unary(operation, a) => operation.at(value(a), at.smoothing),
                Node::Binary(operation, a, b) => operation.at(value(a), value(b), at.smoothing),
            });
        }
        self.locals[nodes.len() - 1].value
    }

    fn backward(&mut self, nodes: &[Node], weight: f64, side: Side, gradient: &mut [f64]) {
        self.adjoints.clear();
        self.adjoints.resize(nodes.len() - 1, 0.0);
        self.adjoints.push(weight);
        for (index, &node) in nodes.iter().enumerate().rev() {
            let adjoint = self.adjoints[index];
            if let (Node::Outer(variable), Side::Outer) | (Node::Inner(variable), Side::Inner) = (node, side) {
                gradient[variable] += adjoint;
            }
            for (operand, slope) in node.operands().zip(self.locals[index].first) {
                self.adjoints[operand] += chain(adjoint, slope);
            }
        }
    }

    /// The Hessian is the sum over nodes of adjoint × local curvature × the operands' gradients.
    fn curvature(&mut self, nodes: &[Node], size: usize, hessian: &mut Square) {
        self.tangents.clear();
        for (index, &node) in nodes.iter().enumerate() {
            let local = &self.locals[index];
            let mut tangent = ZERO;
            if let Node::Inner(variable) = node {
                tangent[variable] = 1.0;
            }
            for (left_slot, left) in node.operands().enumerate() {
                for (row, &slope) in self.tangents[left][..size].iter().enumerate() {
                    tangent[row] += chain(local.first[left_slot], slope);
                    for (right_slot, right) in node.operands().enumerate() {
                        let bend = chain(self.adjoints[index], local.second[left_slot + right_slot]);
                        let (weight, other) = (chain(bend, slope), &self.tangents[right][..size]);
                        if weight != 0.0 && other.iter().any(|&slope| slope != 0.0) {
                            add_scaled(&mut hessian[row][..size], weight, other);
                        }
                    }
                }
            }
            self.tangents.push(tangent);
        }
    }
}

impl Expression {
    pub fn value(&self, at: At) -> f64 {
        TAPE.with_borrow_mut(|tape| tape.forward(&self.nodes, at))
    }

    /// Adds `weight` times the gradient, and returns the value.
    pub fn add_gradient(&self, at: At, weight: f64, side: Side, gradient: &mut [f64]) -> f64 {
        TAPE.with_borrow_mut(|tape| {
            let value = tape.forward(&self.nodes, at);
            tape.backward(&self.nodes, weight, side, gradient);
            value
        })
    }

    /// Adds `weight` times the Hessian in y.
    pub fn add_hessian(&self, at: At, weight: f64, hessian: &mut Square) {
        TAPE.with_borrow_mut(|tape| {
            tape.forward(&self.nodes, at);
            tape.backward(&self.nodes, weight, Side::Inner, &mut ZERO.clone());
            tape.curvature(&self.nodes, at.y.len(), hessian);
        });
    }
}
