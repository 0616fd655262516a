//! The tour: presets in order, each with a caption from `presets/tour.toml`.

use std::sync::LazyLock;

use serde::Deserialize;

use crate::run::Iterate;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stop {
    pub preset: String,
    pub title: String,
    pub caption: String,
    /// The run plays to here and waits.
    pub steps: u64,
    pub iterate: Option<Iterate>,
    #[serde(default)]
    pub bounds: bool,
    /// What the caption claims of the run: its verdict, and the kind of its cause. The tests hold it to them.
    #[cfg_attr(not(test), expect(dead_code))]
    pub claims: (crate::run::Verdict, String),
}

pub static STOPS: LazyLock<Vec<Stop>> = LazyLock::new(|| {
    #[derive(Deserialize)]
    struct Tour {
        stop: Vec<Stop>,
    }
    toml::from_str::<Tour>(include_str!("../../../presets/tour.toml")).expect("the tour is valid TOML").stop
});
