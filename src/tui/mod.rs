//! The explorer. A screen is a pure function of the scenario, the step and the view.
//!
//! [`App`] holds that state and takes keys; `view` draws it; `solver` turns its wish into snapshots. None of
//! them knows of threads, clocks or terminals: `runtime` adds those, and [`Still`] does without.

mod app;
mod canvas;
mod cursor;
pub mod export;
mod keys;
mod landscape;
mod mouse;
mod overlay;
mod pacer;
mod paint;
mod panel;
mod replay;
mod runtime;
mod save;
mod solver;
mod still;
mod studies;
mod terminal;
#[cfg(test)]
mod tests;
pub mod theme;
mod tour;
mod update;
mod view;
mod what_if;
mod widget;
mod workers;

pub use app::App;
pub use keys::parse_keys;
pub use runtime::{Link, explore};
pub use still::Still;
pub use terminal::require_terminal;
