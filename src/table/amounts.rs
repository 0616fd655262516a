//! Reads cells as valuations, budgets and supplies, under one decimal mark for the whole table.

use super::grid::Row;
use super::number::{Evidence, parse};
use super::{Decimal, Delimiter, ReadOptions};
use crate::error::{Result, refuse};
use crate::market::amount_fault;
use crate::text::excerpt;

pub struct Amounts {
    pub decimal: Decimal,
    /// How many cells were empty, and so 0.
    pub empty: usize,
}

impl Amounts {
    /// Finds the decimal mark from the cells in `columns`, unless it is given.
    pub fn new(
        rows: &[Row],
        columns: &[usize],
        reading: &ReadOptions,
        delimiter: Option<Delimiter>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        if let Some(decimal) = reading.decimal {
            return Ok(Self { decimal, empty: 0 });
        }
        let mut evidence = Evidence::default();
        for row in rows {
            columns.iter().for_each(|&column| evidence.weigh(row.cell(column), || row.place()));
        }
        Ok(Self { decimal: evidence.settle(delimiter, warnings)?, empty: 0 })
    }

    /// `whose` names the cell in an error.
    pub fn read(&mut self, row: Row, column: usize, whose: impl FnOnce() -> String) -> Result<f64> {
        let cell = row.cell(column);
        if cell.text.is_empty() {
            self.empty += 1;
            return Ok(0.0);
        }
        let fault = match parse(cell.text, if cell.typed { Decimal::Point } else { self.decimal }) {
            Some(value) => match amount_fault(value) {
                None => return Ok(value + 0.0),
                Some(fault) => fault.into(),
            },
            None if super::number::is_number(cell.text) => {
                format!("not a number when the decimal mark is a {} (see --decimal)", self.decimal)
            }
            None => "not a number".to_string(),
        };
        refuse!("{}: {}: `{}` is {fault}", row.place(), whose(), excerpt(cell.text))
    }
}
