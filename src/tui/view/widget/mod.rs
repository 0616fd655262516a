//! What several panels share. Each widget says what it has that ratatui's own lack.

mod area;
mod border;
mod chart;
mod pick_list;
mod plot;
mod text;
mod tile;
mod window;

pub use area::{Hotspots, columns, inset, last_row, middle_row, row};
pub use border::Border;
pub use chart::FigureChart;
pub use pick_list::PickList;
pub use plot::Plot;
pub use text::{Failure, Label, Prose, join_fitting, legend, note, span, width_of};
pub use tile::{Tile, fill};
pub use window::Window;
