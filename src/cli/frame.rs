use std::path::PathBuf;

use super::args::{ProblemArgs, reference};
use super::console::Destination;
use super::explore::Look;
use crate::choice::choice;
use crate::error::{Result, refuse};
use crate::report::ending::format_for;
use crate::run::settings::Setting;
use crate::tui::theme::{Colours, Glyphs, Theme};
use crate::tui::{App, Headless, export, parse_keys};

choice! {
    pub enum FrameFormat as "format" {
        Text = "text",
        Ansi = "ansi",
        Svg = "svg",
    }
}

#[derive(clap::Args)]
pub struct Frame {
    /// Columns x rows
    #[arg(long, value_name = "80x24", default_value = "80x24", value_parser = size)]
    size: (u16, u16),
    /// Keys to press after the steps, with spaces between: characters, or names such as space, enter, tab,
    /// esc, up, pagedown and ctrl-l. A longer word is typed letter by letter
    #[arg(long, default_value = "", hide_default_value = true, allow_hyphen_values = true)]
    keys: String,
    /// text, ansi or svg; by default text, or what the name given to --output ends in
    #[arg(long)]
    format: Option<FrameFormat>,
    /// Write the frame to this file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    look: Look,
}

fn size(text: &str) -> Result<(u16, u16)> {
    match text.split_once(['x', 'X', '×']).map(|(columns, rows)| (columns.trim().parse(), rows.trim().parse())) {
        Some((Ok(columns @ 0..=2000), Ok(rows @ 0..=1000))) => Ok((columns, rows)),
        _ => refuse!("write columns x rows, as in 80x24, up to the limit of 2000x1000"),
    }
}

impl Frame {
    pub fn execute(self) -> Result<()> {
        let scenario = self.problem.load_or_default()?;
        let destination = Destination::open(self.output.as_deref(), &mut self.problem.inputs(&scenario))?;
        let endings = [("txt", FrameFormat::Text), ("ansi", FrameFormat::Ansi), ("svg", FrameFormat::Svg)];
        let format = format_for(self.output.as_deref(), self.format, &endings)?.unwrap_or(FrameFormat::Text);
        reference(&scenario)?;

        let saved_step =
            scenario.view.as_ref().and_then(|view| view.step).filter(|_| !self.problem.solver.has(Setting::Steps));
        let steps = saved_step.unwrap_or(scenario.settings.steps_or_default());
        // A frame is often for somewhere else, so only an explicit `auto` asks this terminal.
        let no_colour =
            format == FrameFormat::Ansi && std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let colours = self.look.color.unwrap_or(if no_colour { Colours::None } else { Colours::True });
        let theme =
            Theme::detect(Some(colours), self.look.glyphs.or(Some(Glyphs::Braille)), |name| std::env::var(name).ok());
        let mut headless = Headless::new(App::new(scenario), theme, self.size, steps);
        for key in parse_keys(&self.keys) {
            headless.press(key);
        }
        let screen = headless.screen();
        destination.send(&match format {
            FrameFormat::Text => export::text(&screen),
            FrameFormat::Ansi => export::ansi(&screen),
            FrameFormat::Svg => export::svg(&screen),
        })
    }
}
