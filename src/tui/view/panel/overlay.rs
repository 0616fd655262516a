//! Draws help, the preset list, the settings form and the save dialog over the screen.

use ratatui::layout::Rect;
use ratatui::text::Span;

use crate::choice::Choice;
use crate::scenario::presets::PRESETS;
use crate::tui::App;
use crate::tui::state::keys::{Action, BINDINGS, SCOPES};
use crate::tui::state::save::{FileKind, SaveDialog};
use crate::tui::state::{form::Form, overlay::Overlay};
use crate::tui::view::canvas::{Canvas, columns, inset, row, span, take_bottom, take_top, width_of};
use crate::tui::view::theme::{AMBER, BLUE, BOLD, DIM, PLAIN, RED, SELECTED, bold};
use crate::tui::view::widget::window::Window;

pub fn draw(canvas: &mut Canvas, app: &App, overlay: &Overlay) {
    match overlay {
        Overlay::Help { page } => help(canvas, *page),
        Overlay::Presets { row } => presets(canvas, *row),
        Overlay::Form(form) => settings(canvas, app, form),
        Overlay::Save(dialog) => save(canvas, dialog),
    }
}

/// A box in the middle of the screen, with room for `width` × `height` inside if the screen has it.
fn dialog(canvas: &mut Canvas, title: &str, (width, height): (u16, u16), hint: &str) -> Rect {
    let screen = canvas.buffer.area;
    let (width, height) = ((width + 4).min(screen.width), (height + 2).min(screen.height));
    let area = Rect::new((screen.width - width) / 2, (screen.height - height) / 2, width, height);
    canvas.clear(area);
    let inside = inset(canvas.panel(area, title, true));
    canvas.on_border(row(area, height - 1), hint.split("; ").map(|hint| vec![span(hint, DIM)]));
    inside
}

/// The rows of a list that fit, around the selected one.
fn list(canvas: &mut Canvas, area: Rect, rows: Vec<Vec<Span<'static>>>, selected: usize) {
    let window = Window::new(rows.len(), area.height, Some(selected));
    for (line, index) in (0..).zip(window.slots.iter().map(|slot| slot.start)) {
        canvas.left(row(area, line), rows[index].clone());
        canvas.hotspot(row(area, line), Action::PickRow(index));
    }
    canvas.on_border(
        Rect::new(area.x - 2, area.y - 1, area.width + 4, 1),
        window.position().map(|position| vec![span(position, DIM)]),
    );
}

/// Typed text with its cursor; the end of it, if it is long.
fn typing(text: &str, width: u16) -> [Span<'static>; 2] {
    let mut tail = text;
    while width_of(tail) >= width.max(2) {
        tail = &tail[tail.chars().next().map_or(0, char::len_utf8)..];
    }
    [span(tail, BOLD), span(" ", SELECTED)]
}

fn help(canvas: &mut Canvas, page: isize) {
    const WIDTH: u16 = 38;
    let screen = canvas.buffer.area;
    let (across, height) = (((screen.width - 4) / WIDTH).min(3), (screen.height - 2).min(24));
    // A group moves whole to the next column if it would fit there.
    let mut stacks: Vec<Vec<Vec<Span>>> = vec![Vec::new()];
    for scope in SCOPES {
        let keys = BINDINGS.iter().filter(|binding| binding.scope == scope);
        let keys = keys.map(|binding| {
            vec![span(format!("{:8} ", canvas.theme.spell(binding.label)), BOLD), span(binding.help, PLAIN)]
        });
        let group: Vec<_> = [vec![span(scope.title(), bold(BLUE))]].into_iter().chain(keys).collect();
        match stacks.last_mut() {
            Some(stack) if stack.len() + group.len() <= height.into() => stack.extend(group),
            _ => stacks.push(group),
        }
    }
    let pages: Vec<_> = stacks.chunks(across.into()).collect();
    let page = page.rem_euclid(pages.len() as isize) as usize;
    let hint = if pages.len() > 1 {
        format!("page {} of {}; space turns; esc closes", page + 1, pages.len())
    } else {
        "esc closes".into()
    };
    let tallest = stacks.iter().map(Vec::len).max().unwrap_or(0) as u16;
    let inside = dialog(canvas, "Keys", (WIDTH * across.min(stacks.len() as u16), tallest), &hint);
    for (column, stack) in (0..).zip(pages[page]) {
        for (line, spans) in (0..).zip(stack) {
            canvas.left(row(columns(inside, column * WIDTH, WIDTH), line), spans.clone());
        }
    }
}

fn presets(canvas: &mut Canvas, selected: usize) {
    let mut inside =
        dialog(canvas, "Open a preset", (70, PRESETS.len() as u16 + 4), "↑ ↓ choose; enter opens; esc closes");
    canvas.paragraph(take_bottom(&mut inside, 3), [span(PRESETS[selected].blurb().1, DIM)]);
    take_bottom(&mut inside, 1);
    let rows = PRESETS.iter().enumerate().map(|(index, preset)| {
        vec![
            span(format!(" {:20}", preset.name), if index == selected { SELECTED } else { BOLD }),
            span(format!(" {}", preset.blurb().0), PLAIN),
        ]
    });
    list(canvas, inside, rows.collect(), selected);
}

fn settings(canvas: &mut Canvas, app: &App, form: &Form) {
    let items = app.form_items();
    let selected = form.row.min(items.len() - 1);
    let hint = if form.typed.is_some() {
        "enter applies; empty resets; esc cancels"
    } else {
        "↑ ↓ choose; type a value; esc closes"
    };
    let mut inside = dialog(canvas, "Settings", (66, items.len() as u16 + 3), hint);
    let note = form.error.as_ref().map_or_else(|| span(&*items[selected].help, DIM), |error| span(error, RED));
    let height = canvas.wrap(inside.width, [note.clone()]).len().clamp(2, 4) as u16;
    canvas.paragraph(take_bottom(&mut inside, height), [note]);
    take_bottom(&mut inside, 1);
    let rows = items.iter().enumerate().map(|(index, item)| {
        let name =
            [span(format!(" {:17}", item.name), if index == selected { SELECTED } else { PLAIN }), span(" ", PLAIN)];
        let value = match (form.typed.as_ref().filter(|_| index == selected), &item.given, &item.chosen) {
            (Some(typed), ..) => typing(typed, inside.width - 19).to_vec(),
            (_, Some(given), _) => vec![span(given, BOLD)],
            (_, _, Some(chosen)) => vec![span(chosen, PLAIN), span("  (default)", DIM)],
            _ => vec![span("(default)", DIM)],
        };
        name.into_iter().chain(value).collect()
    });
    list(canvas, inside, rows.collect(), selected);
}

fn save(canvas: &mut Canvas, save: &SaveDialog) {
    let mut inside = dialog(canvas, "Save", (56, 7), "↑ ↓ choose; type a name; enter saves; esc closes");
    for &kind in FileKind::ALL {
        let description = match kind {
            FileKind::Scenario => "The scenario, which reopens at this step",
            FileKind::Trace => "The trace of the run so far",
            FileKind::Frame => "This screen, as a picture",
        };
        let style = if kind == save.kind { SELECTED } else { PLAIN };
        canvas.left(
            take_top(&mut inside, 1),
            [span(format!(" .{kind:5}"), style), span(format!(" {description}"), PLAIN)],
        );
    }
    take_top(&mut inside, 1);
    let name = typing(&save.name, inside.width - 6);
    canvas.left(take_top(&mut inside, 1), [span("Name: ", DIM)].into_iter().chain(name));
    let question = save
        .confirming
        .then(|| span("That file exists. Press y to replace it, or any other key to keep it.", bold(AMBER)));
    canvas.paragraph(inside, question.or(save.error.as_ref().map(|error| span(error, RED))));
}
