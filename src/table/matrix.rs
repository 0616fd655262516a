//! A file that holds nothing but a matrix of numbers.

use ndarray::{Array2, Axis};

use super::amounts::map_advice;
use super::{AmountSource, Layout, Notes, ReadOptions, Table, YesNo};
use crate::error::{Result, refuse};
use crate::market::amount_fault;
use crate::text::{exact, excerpt};

pub fn read(mut matrix: Array2<f64>, options: &ReadOptions, notes: &mut Notes) -> Result<Table> {
    if [options.header, options.names].contains(&Some(YesNo::Yes)) || options.layout == Some(Layout::Long) {
        refuse!("this is a bare matrix, with no header, names or long layout; --columns leaves a column out");
    }
    if let Some(heading) =
        [&options.budgets, &options.supply].iter().find_map(|text| AmountSource::heading(text.as_deref()))
    {
        refuse!("there is no file named `{}`, and a bare matrix has no headings", excerpt(heading));
    }
    let mut columns: Vec<usize> = (0..matrix.ncols()).collect();
    if let Some(list) = &options.columns {
        columns = list.resolve(None, matrix.ncols()).map_err(|error| error.at("--columns"))?;
        matrix = matrix.select(Axis(1), &columns);
    }
    let mut map = options.map.clone().unwrap_or_default();
    for ((row, column), value) in matrix.indexed_iter_mut() {
        *value = map.replace("", Some(*value)).unwrap_or(*value + 0.0);
        if let Some(fault) = amount_fault(*value) {
            let (text, advice) = (exact(*value), map_advice(&exact(*value), Some(*value)));
            refuse!("row {}, column {}: {text} is {fault}; {advice}", row + 1, columns[column] + 1);
        }
    }
    map.report(notes);
    let valuations = if options.transpose { matrix.reversed_axes() } else { matrix };
    Ok(Table { valuations, ..Table::default() })
}
