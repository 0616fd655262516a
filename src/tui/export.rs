//! A screen as plain text, as text with escape codes, or as SVG.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

use super::paint::Pen;
use super::theme::{BRAILLE_BITS, QUADRANTS, braille_dots, indexed};
use crate::report::figure::Rgb;
use crate::report::svg::{document, escaped, hex};
use crate::report::width::columns_of;

const CELL: (f64, f64) = (9.0, 18.0);
const FOREGROUND: Rgb = [220, 222, 226];
const BACKGROUND: Rgb = [22, 24, 29];

/// Each row's cells with their columns, leaving out those that a wide character covers.
fn rows(screen: &Buffer) -> impl Iterator<Item = Vec<(usize, &Cell)>> {
    screen.content.chunks(usize::from(screen.area.width).max(1)).map(|row| {
        let next =
            |&column: &usize| Some(column + columns_of(row[column].symbol()).max(1)).filter(|&next| next < row.len());
        std::iter::successors(Some(0), next).map(|column| (column, &row[column])).collect()
    })
}

pub fn text(screen: &Buffer) -> String {
    rows(screen)
        .map(|row| row.iter().map(|(_, cell)| cell.symbol()).collect::<String>().trim_end().to_owned() + "\n")
        .collect()
}

pub fn ansi(screen: &Buffer) -> String {
    let (mut out, mut pen) = (String::new(), Pen::default());
    for row in rows(screen) {
        row.iter().for_each(|(_, cell)| pen.write(cell, &mut out));
        pen.lift(&mut out);
        out.push('\n');
    }
    out
}

/// The foreground and the background, after any reversal.
fn colours(cell: &Cell) -> (Rgb, Rgb) {
    let rgb = |colour: Color, default: Rgb| match colour {
        Color::Rgb(red, green, blue) => [red, green, blue],
        Color::Indexed(index) => indexed(index),
        _ => default,
    };
    let (foreground, background) = (rgb(cell.fg, FOREGROUND), rgb(cell.bg, BACKGROUND));
    if cell.modifier.contains(Modifier::REVERSED) { (background, foreground) } else { (foreground, background) }
}

/// Blocks, rules and braille as boxes within a unit cell: left, top, width, height. Drawn as shapes, they
/// join up whatever font the viewer has.
fn boxes(glyph: char) -> Option<Vec<[f64; 4]>> {
    let eighths = |from: char| f64::from(u32::from(glyph).abs_diff(u32::from(from))) / 8.0;
    if let Some(dots) = braille_dots(glyph) {
        let places =
            (0..4).flat_map(|row| [(row, 0), (row, 1)]).filter(|&(row, column)| dots & BRAILLE_BITS[row][column] > 0);
        return Some(
            places.map(|(row, column)| [0.1 + 0.5 * column as f64, 0.05 + 0.25 * row as f64, 0.3, 0.15]).collect(),
        );
    }
    Some(match glyph {
        '▁'..='█' => vec![[0.0, 1.0 - eighths('▀'), 1.0, eighths('▀')]],
        '▉'..='▏' => vec![[0.0, 0.0, eighths('▐'), 1.0]],
        _ => {
            let quadrants = QUADRANTS.iter().position(|&block| block == glyph)?;
            (0..4)
                .filter(|bit| quadrants >> bit & 1 > 0)
                .map(|bit| [0.5 * f64::from(bit % 2), 0.5 * f64::from(bit / 2), 0.5, 0.5])
                .collect()
        }
    })
}

pub fn svg(screen: &Buffer) -> String {
    let (mut backgrounds, mut shapes, mut texts) = (String::new(), String::new(), String::new());
    for (line, row) in rows(screen).enumerate() {
        let top = line as f64 * CELL.1;
        let left = |column: usize| column as f64 * CELL.0;
        let width = |run: &[(usize, &Cell)]| {
            run.iter().map(|(_, cell)| columns_of(cell.symbol()).max(1)).sum::<usize>() as f64 * CELL.0
        };
        for run in row.chunk_by(|a, b| colours(a.1).1 == colours(b.1).1).filter(|run| colours(run[0].1).1 != BACKGROUND)
        {
            let fill = hex(colours(run[0].1).1);
            backgrounds += &format!(
                "<rect x=\"{}\" y=\"{top}\" width=\"{}\" height=\"{}\" fill=\"{fill}\"/>\n",
                left(run[0].0),
                width(run),
                CELL.1
            );
        }

        let shape = |cell: &Cell| cell.symbol().chars().next().and_then(boxes);
        // A glyph from a fallback font may have another width, so only ASCII and rules are set in runs.
        let joins = |a: &Cell, b: &Cell| {
            (a.symbol().is_ascii() && b.symbol().is_ascii())
                || (a.symbol() == b.symbol() && "─━╱·".contains(a.symbol()))
        };
        let alike = |a: &Cell, b: &Cell| colours(a) == colours(b) && a.modifier == b.modifier;
        for run in row.chunk_by(|(_, a), (_, b)| {
            alike(a, b) && if shape(a).is_some() { shape(b).is_some() } else { shape(b).is_none() && joins(a, b) }
        }) {
            let (first, (foreground, background)) = (run[0].1, colours(run[0].1));
            let fill = hex(foreground);
            if foreground == background {
                continue;
            } else if shape(first).is_some() {
                let outline = |column: usize, [x, y, w, h]: [f64; 4]| {
                    format!(
                        "M{:.1} {:.1}h{2:.1}v{3:.1}h-{2:.1}z",
                        left(column) + x * CELL.0,
                        top + y * CELL.1,
                        w * CELL.0,
                        h * CELL.1
                    )
                };
                let path: String = run
                    .iter()
                    .flat_map(|&(column, cell)| {
                        shape(cell).into_iter().flatten().map(move |part| outline(column, part))
                    })
                    .collect();
                shapes.extend((!path.is_empty()).then(|| format!("<path d=\"{path}\" fill=\"{fill}\"/>\n")));
            } else {
                let content = escaped(&run.iter().map(|(_, cell)| cell.symbol()).collect::<String>());
                let weight = if first.modifier.contains(Modifier::BOLD) { " font-weight=\"bold\"" } else { "" };
                let place = format!("x=\"{}\" y=\"{}\" textLength=\"{}\"", left(run[0].0), top + 13.5, width(run));
                texts += &format!("<text {place} fill=\"{fill}\"{weight}>{content}</text>\n");
            }
        }
    }
    let body = format!("<g shape-rendering=\"crispEdges\">\n{backgrounds}</g>\n{shapes}{texts}");
    let font = "font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"14.95\"";
    document(f64::from(screen.area.width) * CELL.0, f64::from(screen.area.height) * CELL.1, font, BACKGROUND, &body)
}
