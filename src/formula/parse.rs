//! Reads formulas with the precedence of mathematics:
//!
//! ```text
//! constraint = sum ("<=" | ">=") sum
//! sum        = product (("+" | "-") product)*
//! product    = signed (("*" | "/") signed)*
//! signed     = ("+" | "-") signed | atom ("^" signed)?
//! atom       = number | variable | function "(" sum ("," sum)* ")" | "(" sum ")"
//! ```

use super::expression::{Binary, Expression, Node, Unary};
use super::token::{Span, Token, mistake, tokenise};
use crate::choice::{nearest, suggesting};
use crate::error::{Error, Result, refuse};
use crate::limits::{FORMULA_CHARACTERS, FORMULA_NESTING};
use crate::text::excerpt;

#[derive(Clone, Copy)]
enum Function {
    OfOne(Unary),
    OfMany(Binary),
}

const FUNCTIONS: [(&str, Function); 9] = [
    ("log", Function::OfOne(Unary::Log)),
    ("ln", Function::OfOne(Unary::Log)),
    ("exp", Function::OfOne(Unary::Exp)),
    ("sqrt", Function::OfOne(Unary::Sqrt)),
    ("abs", Function::OfOne(Unary::Abs)),
    ("sin", Function::OfOne(Unary::Sin)),
    ("cos", Function::OfOne(Unary::Cos)),
    ("min", Function::OfMany(Binary::Min)),
    ("max", Function::OfMany(Binary::Max)),
];

pub fn is_function(name: &str) -> bool {
    FUNCTIONS.iter().any(|(known, _)| *known == name)
}

/// The names that a formula may use.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub outer: &'a [&'a str],
    pub inner: &'a [&'a str],
}

pub fn objective(formula: &str, scope: Scope) -> Result<Expression> {
    let mut parser = Parser::new(formula, scope)?;
    parser.sum()?;
    parser.finish()
}

/// Reads `a <= b` or `b >= a` as g = b − a.
pub fn constraint(formula: &str, scope: Scope) -> Result<Expression> {
    let mut parser = Parser::new(formula, scope)?;
    let left = parser.sum()?;
    let (greater, lesser) = if parser.eat(&Token::AtMost) {
        (parser.sum()?, left)
    } else if parser.eat(&Token::AtLeast) {
        (left, parser.sum()?)
    } else {
        return Err(parser.unexpected("a constraint needs `<=` or `>=`"));
    };
    parser.expression.push(Node::Binary(Binary::Subtract, greater, lesser));
    parser.finish()
}

struct Parser<'a> {
    formula: &'a str,
    scope: Scope<'a>,
    tokens: Vec<(Token, Span)>,
    position: usize,
    depth: usize,
    expression: Expression,
}

impl<'a> Parser<'a> {
    fn new(formula: &'a str, scope: Scope<'a>) -> Result<Self> {
        let length = formula.chars().count();
        if length > FORMULA_CHARACTERS {
            refuse!("the formula has {length} characters; the limit is {FORMULA_CHARACTERS}");
        }
        let tokens = tokenise(formula)?;
        Ok(Self { formula, scope, tokens, position: 0, depth: 0, expression: Expression::default() })
    }

    fn finish(self) -> Result<Expression> {
        match self.tokens[self.position].0 {
            Token::End => Ok(self.expression),
            Token::Close => Err(self.here("this `)` closes nothing")),
            Token::AtMost | Token::AtLeast => {
                Err(self.here("a constraint has one comparison, and an objective has none"))
            }
            _ => Err(self.unexpected("expected an operator")),
        }
    }

    fn eat(&mut self, token: &Token) -> bool {
        let found = self.tokens[self.position].0 == *token;
        self.position += usize::from(found);
        found
    }

    fn here(&self, cause: impl std::fmt::Display) -> Error {
        mistake(self.formula, &self.tokens[self.position].1, cause)
    }

    /// Blames the next token after a complete operand, where the usual slip is `2x` for `2*x`.
    fn unexpected(&self, cause: &str) -> Error {
        match self.tokens[self.position].0 {
            Token::Number(_) | Token::Name(_) | Token::Open => self.here("expected an operator; write `*` to multiply"),
            _ => self.here(cause),
        }
    }

    fn sum(&mut self) -> Result<usize> {
        self.chain([(Token::Plus, Binary::Add), (Token::Minus, Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<usize> {
        self.chain([(Token::Times, Binary::Multiply), (Token::Over, Binary::Divide)], Self::signed)
    }

    fn chain(&mut self, signs: [(Token, Binary); 2], operand: fn(&mut Self) -> Result<usize>) -> Result<usize> {
        let mut left = operand(self)?;
        while let Some(&(_, operation)) = signs.iter().find(|(sign, _)| self.eat(sign)) {
            let right = operand(self)?;
            left = self.expression.push(Node::Binary(operation, left, right));
        }
        Ok(left)
    }

    /// Every recursion passes through here, so this is where depth is counted.
    fn signed(&mut self) -> Result<usize> {
        if self.depth > FORMULA_NESTING {
            return Err(self.here(format_args!("nested too deeply; the limit is {FORMULA_NESTING} levels")));
        }
        self.depth += 1;
        let node = if self.eat(&Token::Plus) {
            self.signed()?
        } else if self.eat(&Token::Minus) {
            let operand = self.signed()?;
            self.expression.push(Node::Unary(Unary::Negate, operand))
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(node)
    }

    fn power(&mut self) -> Result<usize> {
        let base = self.atom()?;
        if !self.eat(&Token::Power) {
            return Ok(base);
        }
        let exponent = self.signed()?;
        Ok(self.expression.push(Node::Binary(Binary::Power, base, exponent)))
    }

    fn atom(&mut self) -> Result<usize> {
        let (token, span) = self.tokens[self.position].clone();
        match token {
            Token::Number(value) => {
                self.position += 1;
                Ok(self.expression.push(Node::Constant(value)))
            }
            Token::Name(name) => {
                self.position += 1;
                match FUNCTIONS.iter().find(|(known, _)| *known == name) {
                    Some(&(_, function)) => self.call(&name, function, &span),
                    None => self.variable(&name, &span),
                }
            }
            Token::Open => {
                self.position += 1;
                let inside = self.sum()?;
                self.close(&span)?;
                Ok(inside)
            }
            Token::End => Err(self.here("the formula ends where a number, a name or `(` should be")),
            _ => Err(self.here("expected a number, a name or `(`")),
        }
    }

    fn close(&mut self, opening: &Span) -> Result<()> {
        if self.tokens[self.position].0 == Token::End {
            return Err(mistake(self.formula, opening, "this `(` is never closed"));
        }
        if self.eat(&Token::Close) { Ok(()) } else { Err(self.unexpected("expected `)`")) }
    }

    fn call(&mut self, name: &str, function: Function, span: &Span) -> Result<usize> {
        let opening = self.tokens[self.position].1.clone();
        if !self.eat(&Token::Open) {
            return Err(mistake(self.formula, span, format_args!("`{name}` is a function: write {name}(…)")));
        }
        let mut arguments = vec![self.sum()?];
        while self.eat(&Token::Comma) {
            arguments.push(self.sum()?);
        }
        self.close(&opening)?;
        let wanted = match (function, arguments.as_slice()) {
            (Function::OfOne(operation), &[only]) => {
                return Ok(self.expression.push(Node::Unary(operation, only)));
            }
            (Function::OfMany(operation), &[first, ref rest @ ..]) if !rest.is_empty() => {
                let join = |left, &right| self.expression.push(Node::Binary(operation, left, right));
                return Ok(rest.iter().fold(first, join));
            }
            (Function::OfOne(_), _) => "one argument",
            (Function::OfMany(_), _) => "two or more arguments",
        };
        Err(mistake(self.formula, span, format_args!("`{name}` takes {wanted}")))
    }

    fn variable(&mut self, name: &str, span: &Span) -> Result<usize> {
        let find = |names: &[&str]| names.iter().position(|known| *known == name);
        let node = find(self.scope.outer).map(Node::Outer).or(find(self.scope.inner).map(Node::Inner));
        if let Some(node) = node.or((name == "pi").then_some(Node::Constant(std::f64::consts::PI))) {
            return Ok(self.expression.push(node));
        }
        let (noun, known) = match self.tokens[self.position].0 {
            Token::Open => ("function", FUNCTIONS.map(|(name, _)| name).to_vec()),
            _ => ("variable", [self.scope.outer, self.scope.inner].concat()),
        };
        // `log10` is no slip for `log`.
        let is_other_base = noun == "function" && name.ends_with(|character: char| character.is_ascii_digit());
        let guess = suggesting(nearest(name, &known).filter(|_| !is_other_base));
        let cause = format!("unknown {noun} `{}`{guess} The {noun}s are {}", excerpt(name), known.join(", "));
        Err(mistake(self.formula, span, cause))
    }
}
