//! A formula as a list of operations, and the calculus of each one.

use crate::kernel::{cos, exp, hypot, ln, pow, sin};

/// A formula's nodes, operands before the operations that use them. The last is the result.
#[derive(Debug, Clone, Default)]
pub struct Expression {
    pub nodes: Vec<Node>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Node {
    Constant(f64),
    Outer(usize),
    Inner(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unary {
    Negate,
    Log,
    Exp,
    Sqrt,
    Abs,
    Sin,
    Cos,
    /// A constant exponent, which unlike [`Binary::Power`] has derivatives at a negative base.
    Power(f64),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

/// An operation's value with its derivatives in its operands a and b.
#[derive(Debug, Clone, Copy, Default)]
pub struct Local {
    pub value: f64,
    /// ∂a, ∂b.
    pub first: [f64; 2],
    /// ∂aa, ∂ab, ∂bb.
    pub second: [f64; 3],
}

impl Unary {
    /// With `smoothing` σ > 0, for Newton's method, the corner of |a| is rounded to √(a² + σ²). So is that of
    /// a norm, by raising a root to σ where it would be 0.
    pub fn at(self, a: f64, smoothing: f64) -> Local {
        let a = match self {
            Self::Sqrt if a >= 0.0 => a + smoothing * smoothing,
            Self::Power(n) if a >= 0.0 && smoothing > 0.0 && 0.0 < n && n < 1.0 => a + pow(smoothing, 1.0 / n),
            _ => a,
        };
        let (value, first, second) = match self {
            Self::Negate => (-a, -1.0, 0.0),
            Self::Log => (ln(a), 1.0 / a, -1.0 / (a * a)),
            Self::Exp => [exp(a); 3].into(),
            Self::Sqrt => (a.sqrt(), 0.5 / a.sqrt(), -0.25 / (a * a.sqrt())),
            Self::Sin => (sin(a), cos(a), -sin(a)),
            Self::Cos => (cos(a), -sin(a), -cos(a)),
            Self::Abs if smoothing > 0.0 => {
                let root = hypot(a, smoothing);
                (root, a / root, (smoothing / root).powi(2) / root)
            }
            Self::Abs => (a.abs(), if a == 0.0 { 0.0 } else { a.signum() }, 0.0),
            Self::Power(0.0) => (1.0, 0.0, 0.0),
            Self::Power(1.0) => (a, 1.0, 0.0),
            Self::Power(2.0) => (a * a, 2.0 * a, 2.0),
            Self::Power(n) => (pow(a, n), n * pow(a, n - 1.0), n * (n - 1.0) * pow(a, n - 2.0)),
        };
        Local { value, first: [first, 0.0], second: [second, 0.0, 0.0] }
    }
}

impl Binary {
    pub fn at(self, a: f64, b: f64, smoothing: f64) -> Local {
        let (value, first, second) = match self {
            Self::Add => (a + b, [1.0, 1.0], [0.0; 3]),
            Self::Subtract => (a - b, [1.0, -1.0], [0.0; 3]),
            Self::Multiply => (a * b, [b, a], [0.0, 1.0, 0.0]),
            Self::Divide => (a / b, [1.0 / b, -a / (b * b)], [0.0, -1.0 / (b * b), 2.0 * a / (b * b * b)]),
            Self::Power => {
                let (value, lower) = (pow(a, b), pow(a, b - 1.0));
                let log = if a == 0.0 { 0.0 } else { ln(a) };
                let aa = b * (b - 1.0) * pow(a, b - 2.0);
                (value, [b * lower, value * log], [aa, lower * (1.0 + b * log), value * log * log])
            }
            Self::Min | Self::Max => {
                // max and min are (a + b ± |a − b|) / 2.
                let sign = if self == Self::Max { 1.0 } else { -1.0 };
                let gap = Unary::Abs.at(a - b, smoothing);
                let plain = if sign * (a - b) >= 0.0 { a } else { b };
                let rounding = if smoothing > 0.0 { sign * (gap.value - (a - b).abs()) / 2.0 } else { -0.0 };
                let value = if a.is_nan() || b.is_nan() { f64::NAN } else { plain + rounding };
                let (lean, bend) = (sign * gap.first[0] / 2.0, sign * gap.second[0] / 2.0);
                (value, [0.5 + lean, 0.5 - lean], [bend, -bend, bend])
            }
        };
        Local { value, first, second }
    }
}

impl Node {
    pub fn operands(self) -> impl Iterator<Item = usize> {
        let (operands, count) = match self {
            Self::Unary(_, a) => ([a, 0], 1),
            Self::Binary(_, a, b) => ([a, b], 2),
            _ => ([0, 0], 0),
        };
        operands.into_iter().take(count)
    }
}

impl Expression {
    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// Appends a node, folding constants, and returns its index.
    pub fn push(&mut self, node: Node) -> usize {
        let folded = match node {
            Node::Unary(operation, a) => self.constant(a).map_or(node, |a| Node::Constant(operation.at(a, 0.0).value)),
            Node::Binary(operation, a, b) => match (self.constant(a), self.constant(b)) {
                (Some(a), Some(b)) => Node::Constant(operation.at(a, b, 0.0).value),
                (None, Some(n)) if operation == Binary::Power => Node::Unary(Unary::Power(n), a),
                _ => node,
            },
            _ => node,
        };
        self.nodes.push(folded);
        self.root()
    }

    pub fn constant(&self, node: usize) -> Option<f64> {
        match self.nodes[node] {
            Node::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// The part of the formula that ends at `node`.
    pub fn part(&self, node: usize) -> Self {
        // A part's nodes lie together, since operands are pushed just before their operation.
        let first = std::iter::successors(Some(node), |&node| self.nodes[node].operands().min()).last().unwrap_or(node);
        let shift = |node: &Node| match *node {
            Node::Unary(operation, a) => Node::Unary(operation, a - first),
            Node::Binary(operation, a, b) => Node::Binary(operation, a - first, b - first),
            leaf => leaf,
        };
        Self { nodes: self.nodes[first..=node].iter().map(shift).collect() }
    }

    /// For each node, a bit for each of the follower's variables that it uses.
    pub fn inner_masks(&self) -> Vec<u32> {
        let mut masks: Vec<u32> = Vec::with_capacity(self.nodes.len());
        for &node in &self.nodes {
            let own = if let Node::Inner(index) = node { 1 << index } else { 0 };
            masks.push(node.operands().fold(own, |mask, operand| mask | masks[operand]));
        }
        masks
    }
}
