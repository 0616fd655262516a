//! A table's cells as text, packed into one buffer so that memory stays in proportion to the file.

use crate::error::{Result, refuse};
use crate::limits::{CELLS, FILE_BYTES};
use crate::text::grouped;

/// The most columns of a table with one row for each pair, or of labels beside the valuations.
pub const LABEL_COLUMNS: usize = 6;

#[derive(Default)]
pub struct Grid {
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<u32>,
    /// Whether a workbook stored the cell as a number, so that no convention applies to it.
    typed: Vec<bool>,
    /// Each row's line number and first cell.
    rows: Vec<(u32, u32)>,
    origin: Origin,
}

#[derive(Default, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    #[default]
    Delimited,
    /// Split at spaces, so that a title may look like a row of cells.
    Words,
    /// Short rows are whole, since a workbook leaves out empty cells.
    Workbook,
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub text: &'a str,
    pub typed: bool,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    grid: &'a Grid,
    index: u32,
}

/// Refuses a table of this many rows and columns if no layout could bring it within the limit.
pub fn check_extent(rows: usize, columns: usize) -> Result<()> {
    if rows.saturating_sub(64).saturating_mul(columns.saturating_sub(LABEL_COLUMNS).max(1)) > CELLS || columns > CELLS {
        let [rows, columns, limit] = [rows, columns, CELLS].map(|count| grouped(count as u64));
        refuse!("{rows} rows × {columns} columns is over the limit of {limit} cells");
    }
    Ok(())
}

impl Grid {
    pub fn new(origin: Origin) -> Self {
        Self { origin, ..Self::default() }
    }

    pub fn start_row(&mut self, line: usize) {
        self.rows.push((line as u32, self.ends.len() as u32));
    }

    pub fn push(&mut self, text: &str, typed: bool) -> Result<()> {
        if self.ends.len() >= LABEL_COLUMNS * CELLS || (self.text.len() + text.len()) as u64 > 3 * FILE_BYTES {
            refuse!("the table is over the limit of {} cells", grouped(CELLS as u64));
        }
        self.text.push_str(text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')));
        self.ends.push(self.text.len() as u32);
        self.typed.push(typed);
        Ok(())
    }

    /// Puts a workbook's cell at its place, counted from 0. Places must come in reading order.
    pub fn place(&mut self, row: usize, column: usize, text: &str, typed: bool) -> Result<()> {
        check_extent(row.saturating_add(1), column.saturating_add(1))?;
        let (line, filled) =
            self.rows.last().map_or((0, 0), |&(line, first)| (line as usize, self.ends.len() - first as usize));
        let gap = match (row + 1).cmp(&line) {
            std::cmp::Ordering::Greater => {
                self.start_row(row + 1);
                column
            }
            std::cmp::Ordering::Equal if column >= filled => column - filled,
            _ => refuse!("row {}: the workbook is damaged; its cells are out of order", row + 1),
        };
        (0..gap).try_for_each(|_| self.push("", false))?;
        self.push(text, typed)
    }

    /// The rows that have anything in them.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        (0..self.rows.len() as u32).map(|index| Row { grid: self, index }).filter(|row| row.extent() > 0)
    }
}

impl<'a> Row<'a> {
    pub fn line(self) -> usize {
        self.grid.rows[self.index as usize].0 as usize
    }

    /// "line 3", or "row 3" in a workbook.
    pub fn place(self) -> String {
        format!("{} {}", if self.is_from_workbook() { "row" } else { "line" }, self.line())
    }

    fn first(self) -> usize {
        self.grid.rows[self.index as usize].1 as usize
    }

    /// How many cells there are, empty ones too.
    pub fn len(self) -> usize {
        self.grid.rows.get(self.index as usize + 1).map_or(self.grid.ends.len(), |next| next.1 as usize) - self.first()
    }

    /// How many cells there are up to the last that is not empty.
    pub fn extent(self) -> usize {
        (0..self.len()).rposition(|column| !self.text(column).is_empty()).map_or(0, |last| last + 1)
    }

    /// Empty beyond the end of the row.
    pub fn cell(self, column: usize) -> Cell<'a> {
        if column >= self.len() {
            return Cell { text: "", typed: false };
        }
        let index = self.first() + column;
        let start = if index == 0 { 0 } else { self.grid.ends[index - 1] as usize };
        Cell { text: &self.grid.text[start..self.grid.ends[index] as usize], typed: self.grid.typed[index] }
    }

    pub fn text(self, column: usize) -> &'a str {
        self.cell(column).text
    }

    pub fn texts(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.extent()).map(move |column| self.text(column))
    }

    pub fn is_from_workbook(self) -> bool {
        self.grid.origin == Origin::Workbook
    }

    pub fn is_split_by_spaces(self) -> bool {
        self.grid.origin == Origin::Words
    }
}
