//! What several panels share. Each widget says what it has that ratatui's own lack.

pub mod area;
pub mod bar;
pub mod border;
pub mod chart;
pub mod game_plot;
pub mod page;
pub mod pick_list;
pub mod plot;
pub mod text;
pub mod tile;
