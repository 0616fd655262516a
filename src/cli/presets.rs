use serde_json::{Value, json};

use super::args::OutputArgs;
use crate::error::Result;
use crate::report::table::{ResultTable, row};
use crate::report::{Format, Report};
use crate::scenario::presets::{PRESETS, Preset, find};

#[derive(clap::Args)]
pub struct Presets {
    /// The preset to print
    name: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Presets {
    pub fn execute(self) -> Result<()> {
        let taken = &mut Vec::new();
        let Some(name) = self.name else { return self.output.open(taken)?.send(&PRESETS) };
        let endings = [&[("toml", Format::Text)], &Format::ENDINGS[..]].concat();
        self.output.open_as(&endings, taken)?.send(find(&name)?)
    }
}

impl Report for &[Preset] {
    fn text(&self) -> String {
        ResultTable::new(row!["preset", "shows"], self.iter().map(|preset| row![preset.name, preset.blurb().0])).text(0)
    }

    fn json(&self) -> impl serde::Serialize {
        let entry = |preset: &Preset| {
            let (title, description) = preset.blurb();
            json!({ "name": preset.name, "title": title, "description": description })
        };
        self.iter().map(entry).collect::<Value>()
    }

    fn table(&self) -> ResultTable {
        let entry = |preset: &Preset| {
            let (title, description) = preset.blurb();
            row![preset.name, title, description]
        };
        ResultTable::new(row!["name", "title", "description"], self.iter().map(entry))
    }
}

impl Report for Preset {
    fn text(&self) -> String {
        self.toml.into()
    }

    /// The same scenario, which can be opened in this form too.
    fn json(&self) -> impl serde::Serialize {
        toml::from_str::<Value>(self.toml).expect("presets are valid TOML")
    }

    fn table(&self) -> ResultTable {
        std::slice::from_ref(self).table()
    }
}
