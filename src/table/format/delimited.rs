//! Splits text into cells, finding the delimiter that makes the most sense of it.

use crate::choice::Choice;
use crate::error::{Result, refusal, refuse};
use crate::table::Delimiter;
use crate::table::grid::{Cell, Grid, Origin, Row, check_extent, usual};
use crate::table::number::is_value;

impl Delimiter {
    fn byte(self) -> u8 {
        match self {
            Self::Tab => b'\t',
            Self::Semicolon => b';',
            Self::Comma => b',',
            Self::Bar => b'|',
            Self::Space => b' ',
            Self::Colons => b':',
        }
    }
}

/// The cells after the first `skip` lines.
pub fn split(text: &str, given: Option<Delimiter>, skip: usize) -> Result<Grid> {
    let declared = declared_delimiter(text.lines().next().unwrap_or(""));
    let skip = skip.max(usize::from(declared.is_some()));
    let start: usize = text.split_inclusive('\n').take(skip).map(str::len).sum();
    let body = &text[start..];

    let sample = sample(body);
    let delimiter = given.or(declared).or_else(|| detect(sample));
    let width = cells(sample, delimiter, 0).map_or(0, |grid| usual(grid.rows().map(Row::len)));
    check_extent(body.lines().filter(|line| line.len() + 1 >= width).count(), width)?;
    cells(body, delimiter, skip)
}

/// Excel's `sep=;` line.
fn declared_delimiter(line: &str) -> Option<Delimiter> {
    let line = line.trim_start_matches([' ', '"']).as_bytes();
    let mark = line.get(4).filter(|_| line[..4].eq_ignore_ascii_case(b"sep="))?;
    Delimiter::ALL.iter().copied().find(|delimiter| delimiter.byte() == *mark)
}

/// The first lines: enough to get past titles and comments, but few if they are very long.
fn sample(text: &str) -> &str {
    let (mut end, mut rows) = (0, 0);
    for line in text.split_inclusive('\n') {
        end += line.len();
        rows += usize::from(!line.trim().is_empty() && !line.starts_with('#'));
        if rows >= 60 || (rows >= 3 && end > 1 << 16) {
            break;
        }
    }
    &text[..end]
}

/// Prefers the delimiter that leaves whole numbers and names, in rows of one width, under a header to match.
fn detect(sample: &str) -> Option<Delimiter> {
    let digits = |text: &str| text.bytes().filter(u8::is_ascii_digit).count() as f64;
    let fitness = |delimiter: Delimiter| {
        let grid = cells(sample, Some(delimiter), 0).ok()?;
        let rows: Vec<Row> = grid.rows().filter(|row| !row.text(0).starts_with(['#', '%'])).collect();
        let has_numbers = |row: &&Row| row.len() > 1 && row.texts().any(is_value);
        let width = usual(rows.iter().filter(has_numbers).map(|row| row.len()));
        // A name may have a number in it, but a cell with several, or a bare one, was split in the wrong places.
        let is_whole = |text: &&str| {
            let numbers = text.split([' ', '\t', ',', ';', '|']).filter(|piece| is_value(piece)).count();
            is_value(text) || numbers == 0 || (numbers == 1 && text.starts_with(char::is_alphabetic))
        };
        let explained = |row: &Row| row.texts().filter(is_whole).map(digits).sum::<f64>();
        let header = rows.iter().take_while(|row| !has_numbers(row)).last();
        let headed = header.is_some_and(|header| header.len() > 1 && header.len().abs_diff(width) <= 1);
        let all_digits: f64 =
            rows.iter().skip_while(|row| !has_numbers(row)).flat_map(|row| row.texts()).map(digits).sum();
        let numeric = rows.iter().filter(has_numbers).map(explained).sum::<f64>() / all_digits.max(1.0);
        let regular = rows.iter().filter(|row| row.len() == width).count() as f64 / rows.len() as f64;
        // Spaces are also in names and titles, and commas in numbers, so the others win a close contest.
        let handicap = match delimiter {
            Delimiter::Space => 0.3,
            Delimiter::Comma => 0.15,
            _ => 0.0,
        };
        (width > 1).then_some((delimiter, numeric + regular / 2.0 + 0.25 * f64::from(headed) - handicap))
    };
    let best =
        Delimiter::ALL.iter().rev().filter_map(|&delimiter| fitness(delimiter)).max_by(|a, b| a.1.total_cmp(&b.1));
    // With no number anywhere, split on what is there, so that the error names a cell.
    let present = || {
        Delimiter::ALL[..3].iter().copied().find(|delimiter| {
            let lines_with_it = sample.lines().filter(|line| line.as_bytes().contains(&delimiter.byte())).count();
            2 * lines_with_it > sample.lines().count()
        })
    };
    best.filter(|&(_, fitness)| fitness > 0.4).map(|(delimiter, _)| delimiter).or_else(present)
}

fn cells(text: &str, delimiter: Option<Delimiter>, lines_before: usize) -> Result<Grid> {
    let mut grid = Grid::new(Origin::Text(delimiter));
    if !matches!(delimiter, Some(Delimiter::Space | Delimiter::Colons)) {
        return quoted_cells(grid, text, delimiter, lines_before);
    }
    for (line, content) in (lines_before + 1..).zip(text.lines()).filter(|(_, content)| !content.trim().is_empty()) {
        grid.start_row(line);
        if delimiter == Some(Delimiter::Space) {
            words(content).try_for_each(|word| grid.push(Cell::text(&word)))?;
        } else {
            content.split("::").try_for_each(|piece| grid.push(Cell::text(piece)))?;
        }
    }
    Ok(grid)
}

/// Cells as CSV has them, where a quoted one may hold the delimiter or a line end.
fn quoted_cells(mut grid: Grid, text: &str, delimiter: Option<Delimiter>, lines_before: usize) -> Result<Grid> {
    let byte = delimiter.map_or(0, Delimiter::byte);
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(byte).from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record).map_err(|error| refusal!("{error}"))? {
        // The reader's position is before any blank lines that it skipped.
        let (offset, line) =
            record.position().map_or((0, 1), |position| (position.byte() as usize, position.line() as usize));
        let line = lines_before + line + text.as_bytes()[offset..].iter().take_while(|&&byte| byte == b'\n').count();
        let spans_rows = |field: &str| {
            field.split_once('\n').is_some_and(|(_, rest)| rest.contains('\n') && rest.as_bytes().contains(&byte))
        };
        if record.iter().any(spans_rows)
            && text[offset..reader.position().byte() as usize].matches('"').count() % 2 == 1
        {
            refuse!("line {line}: a quotation mark is never closed");
        }
        grid.start_row(line);
        for field in &record {
            // A space before an opening quote hides it from the reader.
            let padded =
                field.starts_with([' ', '\t']).then(|| field.trim().strip_prefix('"')?.strip_suffix('"')).flatten();
            grid.push(Cell::text(padded.unwrap_or(field)))?;
        }
    }
    Ok(grid)
}

/// The words of a line, up to a later `#`. A quoted word may hold spaces, and `""` or `\"` for a quote.
fn words(line: &str) -> impl Iterator<Item = std::borrow::Cow<'_, str>> {
    const GAPS: [char; 2] = [' ', '\t'];
    let mut rest = line.trim_matches(GAPS);
    let mut first = true;
    std::iter::from_fn(move || {
        if rest.is_empty() || (!std::mem::take(&mut first) && rest.starts_with("# ")) {
            return None;
        }
        let closes = |&(index, _): &(usize, &str)| {
            let quotes_before = rest[1..index.max(1)].bytes().rev().take_while(|&byte| byte == b'"').count();
            index > 0
                && quotes_before % 2 == 0
                && !rest[..index].ends_with('\\')
                && rest[index + 1..].chars().next().is_none_or(|next| GAPS.contains(&next))
        };
        let closing = rest.starts_with('"').then(|| rest.match_indices('"').take(64).find(closes)).flatten();
        let (word, end) = match closing {
            Some((end, _)) => (rest[1..end].replace("\"\"", "\"").replace("\\\"", "\"").into(), end + 1),
            None => {
                let end = rest.find(GAPS).unwrap_or(rest.len());
                (rest[..end].into(), end)
            }
        };
        rest = rest[end..].trim_start_matches(GAPS);
        Some(word)
    })
}
