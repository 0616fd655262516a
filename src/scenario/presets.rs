//! The scenario files that are built into the program.

use std::path::Path;

use super::{Options, Scenario};
use crate::choice::unknown;
use crate::error::Result;

#[derive(Debug, Clone, Copy)]
pub struct Preset {
    pub name: &'static str,
    pub toml: &'static str,
}

macro_rules! presets {
    ($($name:literal),+ $(,)?) => {
        &[$(Preset { name: $name, toml: include_str!(concat!("../../presets/", $name, ".toml")) }),+]
    };
}

pub const PRESETS: &[Preset] = presets![
    "gda-stuck",
    "gda-unstable",
    "g2da-stuck",
    "lgda-cycle",
    "lgda-degenerate",
    "gdalo-converges",
    "gdalo-bound",
    "log-budget",
    "two-valleys",
    "growing-disc",
    "bilinear",
    "rock-paper-scissors",
    "robust-portfolio",
    "network-attack",
    "fisher-linear",
    "fisher-cobb-douglas",
    "fisher-leontief",
    "fisher-as-printed",
    "cluster-share",
    "ad-pacing",
];

pub fn find(name: &str) -> Result<&'static Preset> {
    let names: Vec<&str> = PRESETS.iter().map(|preset| preset.name).collect();
    PRESETS.iter().find(|preset| preset.name.eq_ignore_ascii_case(name)).ok_or_else(|| unknown("preset", name, &names))
}

impl Preset {
    pub fn load(&self, options: &Options) -> Result<Scenario> {
        Scenario::from_bytes(self.toml.as_bytes(), Path::new("preset.toml"), options)
            .map_err(|error| error.at(self.name))
    }

    /// The title and the description.
    pub fn blurb(&self) -> (String, String) {
        let file = super::syntax::parse(self.toml).unwrap_or_default();
        (file.title.unwrap_or_default(), file.description.unwrap_or_default())
    }
}
