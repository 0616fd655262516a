//! Turns cells into escape codes.
//!
//! ratatui's crossterm backend is not used: it sends 16 colours in the 256-colour form, prints to a standard
//! error that may be gone, and under NO_COLOR wipes bold and reverse. Here every byte is also counted.

use std::fmt::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

use crate::report::width::columns_of;

/// The terminal's present style, so that only changes are sent.
#[derive(Default)]
pub struct Pen {
    foreground: Color,
    background: Color,
    modifier: Modifier,
}

impl Pen {
    pub fn write(&mut self, cell: &Cell, out: &mut String) {
        let mut codes = Vec::new();
        if !cell.modifier.contains(self.modifier) {
            codes.push("0".to_string());
            *self = Self::default();
        }
        let added = cell.modifier - self.modifier;
        codes.extend(added.contains(Modifier::BOLD).then(|| "1".to_string()));
        codes.extend(added.contains(Modifier::REVERSED).then(|| "7".to_string()));
        // A blank has no foreground to show.
        let blank = cell.symbol() == " " && !cell.modifier.contains(Modifier::REVERSED);
        let foreground = if blank { self.foreground } else { cell.fg };
        codes.extend((foreground != self.foreground).then(|| colour_code(foreground, 30)));
        codes.extend((cell.bg != self.background).then(|| colour_code(cell.bg, 40)));
        *self = Self { foreground, background: cell.bg, modifier: cell.modifier };
        if !codes.is_empty() {
            let _ = write!(out, "\x1b[{}m", codes.join(";"));
        }
        out.push_str(cell.symbol());
    }

    pub fn lift(&mut self, out: &mut String) {
        self.write(&Cell::new(""), out);
    }
}

/// `base` is 30 for the foreground and 40 for the background.
fn colour_code(colour: Color, base: u8) -> String {
    match colour {
        Color::Rgb(red, green, blue) => format!("{};2;{red};{green};{blue}", base + 8),
        Color::Indexed(index @ 0..8) => (base + index).to_string(),
        Color::Indexed(index @ 8..16) => (base + 52 + index).to_string(),
        Color::Indexed(index) => format!("{};5;{index}", base + 8),
        _ => (base + 9).to_string(),
    }
}

/// What turns the screen `before` into `after`; nothing if they are alike. With no `before`, clears it first.
pub fn changes(before: Option<&Buffer>, after: &Buffer) -> String {
    let before = before.filter(|before| before.area == after.area);
    let mut out = String::from(if before.is_none() { "\x1b[0m\x1b[2J" } else { "" });
    let blank = Buffer::empty(after.area);
    let (mut pen, mut cursor) = (Pen::default(), None);
    for (x, y, cell) in before.unwrap_or(&blank).diff(after) {
        let _ = match cursor {
            Some(place) if place == (x, y) => Ok(()),
            Some((column, row)) if row == y && column < x => write!(out, "\x1b[{}C", x - column),
            _ => write!(out, "\x1b[{};{}H", y + 1, x + 1),
        };
        pen.write(cell, &mut out);
        // Terminals disagree on the width of wide and combined characters, so the cursor is placed anew.
        let plain = cell.symbol().chars().count() == 1 && columns_of(cell.symbol()) == 1;
        cursor = plain.then_some((x + 1, y));
    }
    pen.lift(&mut out);
    out
}
