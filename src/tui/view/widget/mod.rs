//! Drawing that several panels share.

pub mod chart;
pub mod plot;
pub mod sparkline;
pub mod window;
