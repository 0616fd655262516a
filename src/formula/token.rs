//! Splits a formula into numbers, names and signs, remembering where each stands.

use std::ops::Range;

use crate::error::{Error, Result, refusal};
use crate::text::printable;

#[derive(Debug, Clone, PartialEq)]
pub enum Token {
    Number(f64),
    Name(String),
    Plus,
    Minus,
    Times,
    Over,
    Power,
    Open,
    Close,
    Comma,
    AtMost,
    AtLeast,
    End,
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// A place in a formula, in characters.
pub type Span = Range<usize>;

/// An error that shows the formula around `span`, with carets under it.
pub fn mistake(formula: &str, span: &Span, cause: impl std::fmt::Display) -> Error {
    const REACH: usize = 36;
    let first = span.start.saturating_sub(REACH);
    let shown: String = printable(formula).chars().skip(first).take(2 * REACH).collect();
    let cut = if first > 0 { "…" } else { "" };
    let indent = " ".repeat(span.start - first + cut.chars().count());
    let carets = "^".repeat(span.len().clamp(1, REACH));
    refusal!("{cause}\n    {cut}{shown}\n    {indent}{carets}")
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

fn continues_name(character: char) -> bool {
    (character.is_alphanumeric() && !SUPERSCRIPTS.contains(character)) || character == '_'
}

/// The tokens of `formula`, closed by [`Token::End`].
pub fn tokenise(formula: &str) -> Result<Vec<(Token, Span)>> {
    let characters: Vec<char> = formula.chars().collect();
    let mut tokens = Vec::new();
    let mut start = 0;
    while start < characters.len() {
        let rest = &characters[start..];
        if rest[0].is_whitespace() {
            start += 1;
            continue;
        }
        let (token, length) = first_token(rest);
        let span = start..start + length;
        tokens.push((token.map_err(|cause| mistake(formula, &span, cause))?, span));
        start += length;
    }
    tokens.push((Token::End, start..start + 1));
    Ok(tokens)
}

fn first_token(rest: &[char]) -> (Result<Token, String>, usize) {
    let text = |length: usize| rest[..length].iter().collect::<String>();
    let (token, length) = match rest {
        ['*', '*', ..] => (Token::Power, 2),
        ['<', '=', ..] => (Token::AtMost, 2),
        ['>', '=', ..] => (Token::AtLeast, 2),
        ['≤', ..] => (Token::AtMost, 1),
        ['≥', ..] => (Token::AtLeast, 1),
        ['+', ..] => (Token::Plus, 1),
        ['-' | '−', ..] => (Token::Minus, 1),
        ['*' | '·' | '×', ..] => (Token::Times, 1),
        ['/', ..] => (Token::Over, 1),
        ['^', ..] => (Token::Power, 1),
        ['(', ..] => (Token::Open, 1),
        [')', ..] => (Token::Close, 1),
        [',', ..] => (Token::Comma, 1),
        ['<' | '>' | '=', ..] => return (Err("a constraint compares with `<=` or `>=`".into()), 1),
        [raised, ..] if SUPERSCRIPTS.contains(*raised) => {
            return (Err("write a power with `^`, as in x^2".into()), 1);
        }
        ['.', next, ..] if starts_name(*next) => {
            return (Err("write a function with no prefix, as in log(x)".into()), 1);
        }
        ['0'..='9' | '.', ..] => {
            let length = number_length(rest);
            let number = text(length).parse().ok().filter(|number: &f64| number.is_finite());
            return (number.map(Token::Number).ok_or_else(|| "this is not a finite number".into()), length);
        }
        [first, ..] if starts_name(*first) => {
            let length = rest.iter().take_while(|&&character| continues_name(character)).count();
            (Token::Name(text(length)), length)
        }
        _ => return (Err(format!("`{}` has no meaning in a formula", printable(&text(1)))), 1),
    };
    (Ok(token), length)
}

fn number_length(rest: &[char]) -> usize {
    let digits = |from: usize| from + rest[from..].iter().take_while(|c| matches!(c, '0'..='9' | '.')).count();
    let mantissa = digits(0);
    match rest[mantissa..] {
        ['e' | 'E', '0'..='9', ..] => digits(mantissa + 1),
        ['e' | 'E', '+' | '-', '0'..='9', ..] => digits(mantissa + 2),
        _ => mantissa,
    }
}
