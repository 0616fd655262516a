//! Reads one sheet of an xlsx or ods workbook, cell by cell, so that a declared size is never allocated.

use std::io::{BufRead, BufReader, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, Xlsx};
use quick_xml::events::{BytesStart, Event};

use super::grid::{Grid, Origin, check_extent};
use crate::choice::unknown;
use crate::error::{Error, Result, refusal, refuse};
use crate::file::check_size;
use crate::limits::FILE_BYTES;
use crate::text::{exact, excerpt, listed};

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    refusal!("this is not a readable xlsx or ods workbook: {}", excerpt(&cause.to_string()))
}

/// The sheet named or numbered by `wanted`, or else the first with anything in it; and its name.
pub fn read(bytes: &[u8], wanted: Option<&str>, warnings: &mut Vec<String>) -> Result<(Grid, String)> {
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(damaged)?;
    check_size(archive.decompressed_size().map_or(0, |size| size.try_into().unwrap_or(u64::MAX)))?;
    if archive.index_for_name("content.xml").is_some() {
        let (names, _) = read_ods(&mut archive, None)?;
        return choose(&names, wanted, warnings, |index| Ok(read_ods(&mut archive, Some(index))?.1));
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
    choose(&names, wanted, warnings, |index| read_xlsx(&mut workbook, &names[index]))
}

fn choose(
    names: &[String],
    wanted: Option<&str>,
    warnings: &mut Vec<String>,
    mut read: impl FnMut(usize) -> Result<Grid>,
) -> Result<(Grid, String)> {
    let mut read =
        |index: usize| read(index).map_err(|error| error.at(format_args!("sheet `{}`", excerpt(&names[index]))));
    if let Some(wanted) = wanted {
        let named = names.iter().position(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
        let numbered =
            wanted.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number)).map(|number| number - 1);
        let known: Vec<&str> = names.iter().map(String::as_str).collect();
        let index = named.or(numbered).ok_or_else(|| unknown("sheet", wanted, &known))?;
        return Ok((read(index)?, names[index].clone()));
    }
    for (index, name) in names.iter().enumerate() {
        let grid = read(index)?;
        if grid.rows().any(|row| row.texts().any(super::number::is_number)) {
            if index + 1 < names.len() {
                warnings.push(format!("read sheet `{}` of {}; --sheet picks another", excerpt(name), listed(names)));
            }
            return Ok((grid, name.clone()));
        }
    }
    refuse!("no sheet of the workbook has a number in it")
}

fn read_xlsx(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Grid> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (rows, columns) = cells.dimensions().end;
    check_extent(rows as usize + 1, columns as usize + 1)?;
    let mut grid = Grid::new(Origin::Workbook);
    while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
        let (text, typed) = match (cell.value, cell.formula) {
            // A formula that was never calculated is not an empty cell.
            (DataRef::Empty, Some(formula)) => (format!("={formula}"), false),
            (DataRef::Empty, None) => continue,
            (DataRef::Int(number), _) => (number.to_string(), true),
            (DataRef::Float(number), _) => (exact(number), true),
            (DataRef::SharedString(text), _) => (text.into(), false),
            (DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text), _) => (text, false),
            (DataRef::DateTime(date), _) => {
                let (year, month, day, ..) = date.to_ymd_hms_milli();
                (format!("{year}-{month:02}-{day:02}"), false)
            }
            (DataRef::Bool(truth), _) => (truth.to_string(), false),
            (DataRef::Error(error), _) => (error.to_string(), false),
        };
        grid.place(cell.pos.0 as usize, cell.pos.1 as usize, &text, typed)?;
    }
    Ok(grid)
}

/// A run of equal cells in an ods row.
struct OdsCells {
    column: usize,
    repeats: usize,
    text: String,
    typed: bool,
}

fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>> {
    let value = element.try_get_attribute(name).map_err(damaged)?;
    value
        .map(|value| Ok(value.normalized_value(quick_xml::XmlVersion::Explicit1_0).map_err(damaged)?.into_owned()))
        .transpose()
}

fn repeats(element: &BytesStart, name: &str) -> Result<usize> {
    attribute(element, name)?.map_or(Ok(1), |count| count.parse().map_err(damaged))
}

/// The sheets' names, and the cells of the `wanted` one. `calamine` would expand every repeat on opening.
fn read_ods(archive: &mut Archive, wanted: Option<usize>) -> Result<(Vec<String>, Grid)> {
    let content = archive.by_name("content.xml").map_err(damaged)?;
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(content.take(FILE_BYTES)));
    xml.config_mut().expand_empty_elements = true;
    let (mut names, mut grid, mut buffer) = (Vec::new(), Grid::new(Origin::Workbook), Vec::new());
    let mut row: usize = 0;
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) if element.name().as_ref() == "table:table" => {
                names.push(attribute(&element, "table:name")?.unwrap_or_default());
            }
            Event::Start(element)
                if element.name().as_ref() == "table:table-row" && wanted == names.len().checked_sub(1) =>
            {
                let end = row.saturating_add(repeats(&element, "table:number-rows-repeated")?);
                let runs = read_ods_row(&mut xml)?;
                if let Some(last) = runs.last() {
                    check_extent(end, last.column.saturating_add(last.repeats))?;
                    check_size(
                        runs.iter()
                            .map(|run| (run.text.len() * run.repeats) as u64)
                            .sum::<u64>()
                            .saturating_mul((end - row) as u64),
                    )?;
                    for (row, run) in (row..end).flat_map(|row| runs.iter().map(move |run| (row, run))) {
                        (0..run.repeats)
                            .try_for_each(|offset| grid.place(row, run.column + offset, &run.text, run.typed))?;
                    }
                }
                row = end;
            }
            Event::Eof => return Ok((names, grid)),
            _ => {}
        }
    }
}

/// The runs of a row that are not empty.
fn read_ods_row(xml: &mut quick_xml::Reader<impl BufRead>) -> Result<Vec<OdsCells>> {
    let (mut runs, mut buffer) = (Vec::<OdsCells>::new(), Vec::new());
    let (mut column, mut in_paragraph): (usize, _) = (0, false);
    loop {
        buffer.clear();
        let piece: String = match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) => match element.name().as_ref() {
                "table:table-cell" | "table:covered-table-cell" => {
                    let (number, repeats) =
                        (attribute(&element, "office:value")?, repeats(&element, "table:number-columns-repeated")?);
                    runs.push(OdsCells { column, repeats, typed: number.is_some(), text: number.unwrap_or_default() });
                    column = column.saturating_add(repeats);
                    continue;
                }
                "office:annotation" => {
                    xml.read_to_end_into(element.name(), &mut Vec::new()).map_err(damaged)?;
                    continue;
                }
                name @ ("text:p" | "text:s" | "text:tab" | "text:line-break") => {
                    in_paragraph |= name == "text:p";
                    " ".into()
                }
                _ => continue,
            },
            Event::Text(text) if in_paragraph => text.xml10_content().into_owned(),
            Event::GeneralRef(entity) if in_paragraph => {
                quick_xml::escape::unescape(&format!("&{};", entity.xml10_content())).map_err(damaged)?.into_owned()
            }
            Event::End(element) if element.name().as_ref() == "table:table-row" => break,
            Event::End(element) => {
                in_paragraph &= element.name().as_ref() != "text:p";
                continue;
            }
            Event::Eof => return Err(damaged("it ends inside a row")),
            _ => continue,
        };
        if let Some(run) = runs.last_mut().filter(|run| !run.typed) {
            run.text.push_str(&piece);
        }
    }
    runs.retain(|run| !run.text.trim().is_empty());
    Ok(runs)
}
