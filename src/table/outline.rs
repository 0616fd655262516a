//! Tells titles, comments, the header and the body apart, and checks that the body is a rectangle.

use super::delimited::usual;
use super::grid::{Grid, Row};
use super::heading::Heading;
use super::number::{is_number, is_value};
use super::{ReadOptions, YesNo};
use crate::error::{Result, refuse};
use crate::text::{counted, excerpt, listed};

pub struct Outline<'a> {
    /// One entry for each column up to the last of `columns`.
    pub header: Option<Vec<&'a str>>,
    pub body: Vec<Row<'a>>,
    /// The columns that are in use. Blank margins are left out.
    pub columns: Vec<usize>,
    pub titles: usize,
}

/// How far down to look for the header.
const PREAMBLE: usize = 64;

impl<'a> Outline<'a> {
    pub fn of(grid: &'a Grid, reading: &ReadOptions, warnings: &mut Vec<String>) -> Result<Self> {
        let skip = reading.skip.unwrap_or(0);
        let rows = || grid.rows().filter(|row| row.line() > skip);
        let named = rows().filter(|row| !is_hashed(*row)).any(|row| match row.text(first_filled(row)) {
            label if has_value(row) => !is_value(label),
            heading => Heading::of(heading) == Heading::Buyer,
        });
        let (mut body, comments): (Vec<Row>, Vec<Row>) = rows().partition(|&row| !is_comment(row, named));
        let numeric = || body.iter().copied().filter(|row| has_value(*row));
        let Some(margin) = numeric().map(first_filled).min() else {
            let Some(row) = body.last() else { refuse!("the table is empty") };
            let text = excerpt(row.text(row.extent() - 1));
            refuse!("{}: `{text}` is not a number, and nor is anything else in the table", row.place())
        };
        let width = usual(numeric().take(1000).map(Row::extent));

        let titles = count_titles(&body, margin, width);
        body.drain(..titles);
        let has_header = match reading.header {
            Some(answer) => answer == YesNo::Yes,
            None => is_header(&body, margin, warnings)?,
        };
        let mut header: Option<Vec<&str>> = has_header.then(|| body.remove(0).texts().collect());
        let Some(first) = body.first() else { refuse!("there is a header, but no row of valuations under it") };
        if header.is_none() && reading.header.is_none() {
            header =
                comments.iter().rfind(|row| row.line() < first.line()).and_then(|&row| commented_header(row, width));
        }
        if let Some(row) =
            comments.iter().find(|row| row.extent() == width && width > 1 && row.texts().skip(1).all(is_number))
        {
            warnings
                .push(format!("{} starts with # and was skipped as a comment, though it looks like data", row.place()));
        }
        if let Some(header) = &mut header
            && lacks_corner(header, &body, reading)
        {
            header.insert(0, "");
        }
        let columns = check_rectangle(header.as_deref(), &body, margin)?;
        if let Some(header) = &mut header {
            header.resize(columns.last().map_or(0, |last| last + 1), "");
        }
        let mut outline = Self { header, body, columns, titles };
        outline.leave_out_remarks(warnings);
        Ok(outline)
    }

    fn leave_out_remarks(&mut self, warnings: &mut Vec<String>) {
        let is_remark = |&column: &usize| {
            self.heading(column) == Some(Heading::Remark) && !self.body.iter().any(|row| is_number(row.text(column)))
        };
        let (remarks, columns): (Vec<usize>, _) = self.columns.iter().copied().partition(is_remark);
        if !remarks.is_empty() {
            warnings
                .push(format!("columns left unread: {}", listed(remarks.iter().map(|&column| self.title_of(column)))));
        }
        self.columns = columns;
    }

    pub fn title_of(&self, column: usize) -> &'a str {
        self.header.as_ref().map_or("", |header| header[column])
    }

    pub fn heading(&self, column: usize) -> Option<Heading> {
        self.header.as_ref().map(|header| Heading::of(header[column]))
    }

    /// Whether words outnumber numbers in a column.
    pub fn is_text(&self, column: usize) -> bool {
        is_text(&self.body, column)
    }
}

fn is_text(rows: &[Row], column: usize) -> bool {
    let cells = rows.iter().take(1000).map(|row| row.text(column)).filter(|text| !text.is_empty());
    cells.map(|text| if is_value(text) { -1 } else { 1 }).sum::<i32>() > 0
}

/// Whether the texts are 0, 1, 2… or 1, 2, 3….
pub fn counts_up<'t>(mut texts: impl Iterator<Item = &'t str>) -> bool {
    let first = texts.next().and_then(|text| text.parse::<usize>().ok()).filter(|first| *first <= 1);
    first.is_some_and(|first| (first + 1..).zip(texts).all(|(expected, text)| text.parse() == Ok(expected)))
}

fn first_filled(row: Row) -> usize {
    row.texts().position(|text| !text.is_empty()).unwrap_or(0)
}

fn has_value(row: Row) -> bool {
    row.texts().any(is_value)
}

fn is_hashed(row: Row) -> bool {
    let first = row.text(0);
    (first.starts_with('#') && !is_value(first)) || first.starts_with("//")
}

/// "#3" may name a buyer and "#" may head a column of numbers; anything else after # is a comment.
fn is_comment(row: Row, named: bool) -> bool {
    let numbered = named && row.text(0).strip_prefix('#').is_some_and(is_number) && row.extent() > 1;
    is_hashed(row) && !numbered
}

/// NumPy writes its header as a comment. So does anyone who heads a column of ids with "#".
fn commented_header(row: Row<'_>, width: usize) -> Option<Vec<&str>> {
    let mut names: Vec<&str> = row.texts().collect();
    if names[0] != "#" {
        names[0] = names[0].trim_start_matches(['#', '/', ' ']);
    } else if names.len() == width + 1 {
        names.remove(0);
    } else if row.is_split_by_spaces() {
        return None;
    }
    (names.len() == width && !names.iter().any(|name| is_value(name))).then_some(names)
}

/// A row of words that is wide enough to name the columns.
fn could_be_header(row: Row, margin: usize, width: usize) -> bool {
    let filled = row.texts().filter(|text| !text.is_empty()).count();
    let lone_title = filled == 1 && first_filled(row) <= margin && width > margin + 1;
    let keyword =
        row.extent() >= width && row.texts().any(|text| matches!(Heading::of(text), Heading::Buyer | Heading::Budget));
    (!has_value(row) || keyword) && row.extent() + 1 >= width && !lone_title
}

/// The rows above the header or, if there is none, the lone lines of text above the numbers.
fn count_titles(rows: &[Row], margin: usize, width: usize) -> usize {
    let is_data = |row: &Row| {
        let mut rest = row.texts().skip(margin + 1);
        let filled = row.texts().filter(|text| !text.is_empty()).count();
        let labelled_fact =
            filled <= 2 && width > margin + 2 && !is_value(row.text(margin)) && row.text(margin).ends_with(':');
        has_value(*row)
            && !labelled_fact
            && (row.extent() >= width || rest.all(|text| text.is_empty() || is_value(text)))
    };
    let preamble = &rows[..rows.len().min(PREAMBLE)];
    let full_data = |row: &Row| is_data(row) && row.extent() >= width && !could_be_header(*row, margin, width);
    let above = &preamble[..preamble.iter().position(full_data).unwrap_or(0)];
    let candidates: Vec<usize> =
        (0..above.len()).filter(|&index| could_be_header(above[index], margin, width)).collect();
    // Of touching candidates of one width take the first, so that a bad first row is refused, not promoted.
    let outranked = |pair: &[usize]| {
        let (upper, lower) = (above[pair[0]], above[pair[1]]);
        let has_keyword = lower.texts().any(|text| matches!(Heading::of(text), Heading::Buyer | Heading::Budget));
        lower.line() > upper.line() + 1
            || has_keyword
            || (upper.extent() != width && lower.extent() + 1 >= width && lower.extent() != upper.extent())
    };
    let header =
        candidates.windows(2).rfind(|pair| outranked(pair)).map(|pair| pair[1]).or(candidates.first().copied());
    let lone_words = || {
        rows.iter()
            .take_while(|row| !is_data(row) && !could_be_header(**row, margin, width))
            .count()
            .min(rows.len() - 1)
    };
    // A short row of numbers above a header is no title: the "header" is a row of bad cells.
    header
        .filter(|&header| !above[..header].iter().any(|row| row.texts().all(|text| text.is_empty() || is_value(text))))
        .unwrap_or_else(lone_words)
}

fn is_header(rows: &[Row], margin: usize, warnings: &mut Vec<String>) -> Result<bool> {
    let (first, below) = (rows[0], &rows[1..]);
    if below.is_empty() {
        return Ok(!has_value(first));
    }
    let cells = || first.texts().skip(margin);
    let keyword = cells().any(|text| Heading::of(text) == Heading::Budget)
        || matches!(Heading::of(first.text(margin)), Heading::Buyer | Heading::Good);
    // A blank corner over an index, as pandas and R write it.
    let index = || below.iter().map(|row| row.text(margin));
    let corner = Heading::of(first.text(margin)) == Heading::Blank
        && (is_text(below, margin) || (counts_up(index()) && (counts_up(cells().skip(1)) || below.len() > 2)));
    // Under two levels of index, pandas heads an unnamed column 0.
    let stacked = cells().eq(["", "", "0"]) && index().all(|label| !label.is_empty());
    if !has_value(first) || keyword || corner || stacked {
        return Ok(true);
    }
    // pandas numbers unnamed columns from 0, which a buyer's valuations might also do.
    let count = cells().count();
    if first.text(margin) == "0" && count > 1 && counts_up(cells()) {
        if below.iter().all(|row| row.texts().skip(margin).all(|text| text.contains(['.', ',']))) {
            return Ok(true);
        }
        let doubt = format!(
            "{} counts up from 0, so it may number the goods or be a buyer; say which with --header yes or --header no",
            first.place()
        );
        if count > 2 {
            refuse!("{doubt}");
        }
        warnings.push(doubt);
    }
    Ok(false)
}

/// R's `write.table` gives the column of row names no heading at all.
fn lacks_corner(header: &[&str], body: &[Row], reading: &ReadOptions) -> bool {
    let one_short = body.iter().map(|row| row.extent()).max() == Some(header.len() + 1)
        && body.iter().all(|row| row.len() > header.len());
    let named = match reading.names {
        Some(answer) => answer == YesNo::Yes,
        None => is_text(body, 0) || counts_up(body.iter().map(|row| row.text(0))),
    };
    let buyers_headed = matches!(Heading::of(header[0]), Heading::Buyer | Heading::Blank) && !is_text(body, 1);
    one_short && named && !buyers_headed
}

/// Refuses a ragged row, and returns the columns in use.
fn check_rectangle(header: Option<&[&str]>, body: &[Row], margin: usize) -> Result<Vec<usize>> {
    let longest = body.iter().map(|row| row.extent()).max().unwrap_or(0);
    let (width, whose) = match header {
        Some(header) => (header.len(), "the header has"),
        None if body[0].is_from_workbook() => (longest, "other rows have"),
        None => (usual(body.iter().map(|row| row.len().min(longest))), "other rows have"),
    };
    for row in body {
        let found = if row.extent() > width { row.extent() } else { row.len() };
        if row.extent() > width || (found < width && !row.is_from_workbook()) {
            let advice = if row.line() == body[0].line() {
                " (--skip, --delimiter and --header help with an unusual table)"
            } else {
                ""
            };
            refuse!(
                "{}: the row of `{}` has {}, but {whose} {width}{advice}",
                row.place(),
                excerpt(row.text(margin)),
                counted(found, "cell")
            );
        }
    }
    let in_use = |&column: &usize| match header {
        Some(header) => !header[column].is_empty() || body.iter().any(|row| !row.text(column).is_empty()),
        None => column >= margin,
    };
    Ok((0..width).filter(in_use).collect())
}
