//! A screen as plain text, as text with escape codes, or as SVG.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier};
use ratatui::symbols::pixel::QUADRANTS;

use super::paint::Pen;
use crate::report::figure::Rgb;
use crate::report::svg::{document, escaped, hex};
use crate::report::width::columns_of;
use crate::tui::view::theme::{braille_dots, indexed};

/// In pixels, as the font below sets a character.
const CELL_WIDTH: f64 = 9.0;
const CELL_HEIGHT: f64 = 18.0;
const BASELINE: f64 = 13.5;
/// The bit of each dot in a braille cell, row by row.
const BRAILLE_BITS: [u8; 8] = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];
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
    let symbols = |row: Vec<(usize, &Cell)>| row.iter().map(|(_, cell)| cell.symbol()).collect::<String>();
    rows(screen).map(|row| symbols(row).trim_end().to_owned() + "\n").collect()
}

pub fn ansi(screen: &Buffer) -> String {
    let (mut out, mut pen) = (String::new(), Pen::default());
    for row in rows(screen) {
        for (_, cell) in row {
            pen.write(cell, &mut out);
        }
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
fn boxes(cell: &Cell) -> Option<Vec<[f64; 4]>> {
    let glyph = cell.symbol().chars().next()?;
    let eighths = |from: char| f64::from(u32::from(glyph).abs_diff(u32::from(from))) / 8.0;
    let dot = |index: usize| [0.1 + 0.5 * (index % 2) as f64, 0.05 + 0.25 * (index / 2) as f64, 0.3, 0.15];
    let quadrant = |bit: u8| [0.5 * f64::from(bit % 2), 0.5 * f64::from(bit / 2), 0.5, 0.5];
    Some(match (glyph, braille_dots(glyph)) {
        (_, Some(dots)) => (0..8).filter(|&index| dots & BRAILLE_BITS[index] > 0).map(dot).collect(),
        ('▁'..='█', _) => vec![[0.0, 1.0 - eighths('▀'), 1.0, eighths('▀')]],
        ('▉'..='▏', _) => vec![[0.0, 0.0, eighths('▐'), 1.0]],
        _ => {
            let quadrants = QUADRANTS.iter().position(|&block| block == glyph)?;
            (0..4).filter(|bit| quadrants >> bit & 1 > 0).map(quadrant).collect()
        }
    })
}

/// Whether two neighbours can go in one element.
fn joins(a: &Cell, b: &Cell) -> bool {
    let alike = colours(a) == colours(b) && a.modifier == b.modifier;
    let both_shapes = boxes(a).is_some() && boxes(b).is_some();
    // A glyph from a fallback font may have another width, so only ASCII and rules are set in runs.
    let both_ascii = boxes(a).is_none() && boxes(b).is_none() && a.symbol().is_ascii() && b.symbol().is_ascii();
    let one_rule = a.symbol() == b.symbol() && "─━╱·".contains(a.symbol());
    alike && (both_shapes || both_ascii || one_rule)
}

/// The left edge and the width of a run of cells.
fn extent(run: &[(usize, &Cell)]) -> (f64, f64) {
    let columns: usize = run.iter().map(|(_, cell)| columns_of(cell.symbol()).max(1)).sum();
    (run[0].0 as f64 * CELL_WIDTH, columns as f64 * CELL_WIDTH)
}

fn outline(run: &[(usize, &Cell)], top: f64) -> String {
    let mut path = String::new();
    for &(column, cell) in run {
        for [x, y, width, height] in boxes(cell).unwrap_or_default() {
            let (x, y) = (column as f64 * CELL_WIDTH + x * CELL_WIDTH, top + y * CELL_HEIGHT);
            path += &format!("M{x:.1} {y:.1}h{0:.1}v{1:.1}h-{0:.1}z", width * CELL_WIDTH, height * CELL_HEIGHT);
        }
    }
    path
}

pub fn svg(screen: &Buffer) -> String {
    svg_page(screen.area, svg_layers(screen).map(|layer| layer.concat()))
}

/// The backgrounds, and the elements that lie over them.
pub fn svg_layers(screen: &Buffer) -> [Vec<String>; 2] {
    let (mut backgrounds, mut shapes, mut texts) = (Vec::new(), Vec::new(), Vec::new());
    for (line, row) in rows(screen).enumerate() {
        let top = line as f64 * CELL_HEIGHT;
        let background = |cell: &Cell| colours(cell).1;
        for run in row.chunk_by(|(_, a), (_, b)| background(a) == background(b)) {
            let (left, width) = extent(run);
            if background(run[0].1) != BACKGROUND {
                let place = format!("x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{CELL_HEIGHT}\"");
                backgrounds.push(format!("<rect {place} fill=\"{}\"/>\n", hex(background(run[0].1))));
            }
        }
        for run in row.chunk_by(|(_, a), (_, b)| joins(a, b)) {
            let first = run[0].1;
            let (foreground, background) = colours(first);
            let fill = hex(foreground);
            if foreground == background {
                continue;
            } else if boxes(first).is_some() {
                let path = outline(run, top);
                shapes.extend((!path.is_empty()).then(|| format!("<path d=\"{path}\" fill=\"{fill}\"/>\n")));
            } else {
                let (left, width) = extent(run);
                let content = escaped(&run.iter().map(|(_, cell)| cell.symbol()).collect::<String>());
                let weight = if first.modifier.contains(Modifier::BOLD) { " font-weight=\"bold\"" } else { "" };
                let place = format!("x=\"{left}\" y=\"{}\" textLength=\"{width}\"", top + BASELINE);
                texts.push(format!("<text {place} fill=\"{fill}\"{weight}>{content}</text>\n"));
            }
        }
    }
    [backgrounds, [shapes, texts].concat()]
}

pub fn svg_page(area: Rect, [backgrounds, foregrounds]: [String; 2]) -> String {
    let body = format!("<g shape-rendering=\"crispEdges\">\n{backgrounds}</g>\n{foregrounds}");
    let font = "font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"14.95\"";
    let (width, height) = (area.width, area.height);
    document(f64::from(width) * CELL_WIDTH, f64::from(height) * CELL_HEIGHT, font, BACKGROUND, &body)
}
