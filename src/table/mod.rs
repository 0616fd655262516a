//! Markets from tables, as people save them. What is ambiguous is refused or warned of, with the flag that
//! settles it.

mod amounts;
mod delimited;
mod grid;
mod heading;
mod long;
mod number;
mod outline;
mod roles;
mod wide;
mod workbook;

use ndarray::Array2;
use serde::Deserialize;

use crate::choice::choice;
use crate::error::{Result, refuse};
use crate::file::decode;
use crate::text::{counted, excerpt};
use outline::Outline;
pub use workbook::is_workbook;

choice! {
    pub enum Delimiter as "delimiter" {
        Tab = "tab",
        Semicolon = "semicolon" | ";",
        Comma = "comma" | ",",
        Bar = "bar" | "|",
        Space = "space",
    }
}

choice! {
    pub enum Decimal as "decimal mark" {
        Point = "point" | ".",
        Comma = "comma" | ",",
    }
}

choice! {
    pub enum Layout as "layout" {
        Wide = "wide",
        Long = "long",
    }
}

choice! {
    pub enum YesNo as "answer" {
        Yes = "yes",
        No = "no",
    }
}

/// How to read a table. Whatever is left out is found from the table itself.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Reading a table", about = None, long_about = None))]
pub struct ReadOptions {
    /// The sheet of a workbook, by name or number
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub sheet: Option<String>,
    /// Rows are goods, and columns are buyers
    #[serde(default)]
    #[cfg_attr(feature = "cli", arg(long))]
    pub transpose: bool,
    /// Whether the first row names the columns
    #[cfg_attr(feature = "cli", arg(long, value_name = "yes|no"))]
    pub header: Option<YesNo>,
    /// Whether the first column names the rows
    #[cfg_attr(feature = "cli", arg(long, value_name = "yes|no"))]
    pub names: Option<YesNo>,
    /// A row for each buyer, or one for each buyer, good and value
    #[cfg_attr(feature = "cli", arg(long, value_name = "wide|long"))]
    pub layout: Option<Layout>,
    /// comma, semicolon, tab, bar or space
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub delimiter: Option<Delimiter>,
    /// The decimal mark
    #[cfg_attr(feature = "cli", arg(long, value_name = "point|comma"))]
    pub decimal: Option<Decimal>,
    /// Lines to pass over at the top
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub skip: Option<usize>,
}

impl ReadOptions {
    /// These choices, with `fallback`'s where there are none.
    pub fn or(&self, fallback: Self) -> Self {
        Self {
            sheet: self.sheet.clone().or(fallback.sheet),
            transpose: self.transpose || fallback.transpose,
            header: self.header.or(fallback.header),
            names: self.names.or(fallback.names),
            layout: self.layout.or(fallback.layout),
            delimiter: self.delimiter.or(fallback.delimiter),
            decimal: self.decimal.or(fallback.decimal),
            skip: self.skip.or(fallback.skip),
        }
    }
}

/// Something that a table gave, and where in it.
pub type Sourced<T> = Option<(Vec<T>, String)>;

pub struct Table {
    pub valuations: Array2<f64>,
    pub buyers: Sourced<String>,
    pub goods: Sourced<String>,
    pub budgets: Sourced<f64>,
    pub supply: Sourced<f64>,
    /// Anything else about how it was read.
    pub remarks: Vec<String>,
    empty_cells: usize,
    decimal: Decimal,
}

pub fn read(bytes: &[u8], reading: &ReadOptions, warnings: &mut Vec<String>) -> Result<Table> {
    let mut remarks = Vec::new();
    let (grid, delimiter) = if is_workbook(bytes) {
        let (grid, sheet) = workbook::read(bytes, reading.sheet.as_deref(), warnings)?;
        remarks.push(format!("sheet `{}`", excerpt(&sheet)));
        (grid, None)
    } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        refuse!("this is an xls or password-protected workbook; save it as xlsx, ods or CSV");
    } else if reading.sheet.is_some() {
        refuse!("--sheet is for xlsx and ods workbooks, and this is not one");
    } else {
        let text = decode(bytes)?;
        remarks.extend(text.guessed.map(|encoding| format!("{encoding} text")));
        delimited::split(&text.content, reading.delimiter, reading.skip.unwrap_or(0))?
    };
    let outline = Outline::of(&grid, reading, warnings)?;
    let mut table = match long::Columns::find(&outline, reading)? {
        Some(columns) => long::read(&outline, &columns, reading, delimiter, warnings)?,
        None => wide::read(&outline, reading, delimiter, warnings)?,
    };
    if table.empty_cells > 0 {
        warnings.push(format!("{} read as 0", counted(table.empty_cells, "empty cell")));
    }
    remarks.extend((table.decimal == Decimal::Comma).then(|| "decimal commas".into()));
    remarks.extend((outline.titles > 0).then(|| format!("{} skipped", counted(outline.titles, "title line"))));
    table.remarks.extend(remarks);
    Ok(table)
}

/// The signs that make a spreadsheet take a cell for a formula.
pub const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

/// A name without the apostrophe that keeps a spreadsheet from running it.
fn unescaped(name: &str) -> String {
    name.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_SIGNS)).unwrap_or(name).into()
}

/// A list of amounts: a row or a column of numbers, with or without a name for each.
pub fn read_list(
    bytes: &[u8],
    decimal: Option<Decimal>,
    warnings: &mut Vec<String>,
) -> Result<(Vec<f64>, Option<Vec<String>>)> {
    let (grid, delimiter) = match is_workbook(bytes) {
        true => (workbook::read(bytes, None, warnings)?.0, None),
        false => delimited::split(&decode(bytes)?.content, None, 0)?,
    };
    let reading = ReadOptions { decimal, ..ReadOptions::default() };
    let outline = Outline::of(&grid, &reading, warnings)?;
    let (rows, columns) = (&outline.body[..], &outline.columns[..]);
    let (cells, names): (Vec<_>, Option<Vec<&str>>) = match (rows, columns) {
        (_, &[column]) => (rows.iter().map(|&row| (row, column)).collect(), None),
        (_, &[.., name, column]) if rows.len() > 1 || outline.is_text(name) => {
            let is_label = columns.len() <= 3 && (outline.header.is_some() || outline.is_text(name));
            if !is_label {
                refuse!("expected one row or one column of numbers, with or without names");
            }
            (rows.iter().map(|&row| (row, column)).collect(), Some(rows.iter().map(|row| row.text(name)).collect()))
        }
        _ => (
            columns.iter().map(|&column| (rows[0], column)).collect(),
            outline.header.as_ref().map(|header| columns.iter().map(|&column| header[column]).collect()),
        ),
    };
    let numeric = if rows.len() == 1 { columns } else { &columns[columns.len() - 1..] };
    let mut amounts = amounts::Amounts::new(rows, numeric, &reading, delimiter, warnings)?;
    let values = (1..).zip(cells).map(|(entry, (row, column))| amounts.read(row, column, || format!("entry {entry}")));
    Ok((values.collect::<Result<_>>()?, names.map(|names| names.into_iter().map(unescaped).collect())))
}
