//! Everything that can wake the main thread.

use std::io;
use std::sync::Arc;
use std::time::Instant;

use crate::scenario::Scenario;
use crate::study::Study;
use crate::tui::state::save::SaveDialog;

pub enum Event {
    Input(crossterm::event::Event, Instant),
    /// The solver's slot has a reply.
    Replied,
    /// The reference solve has ended, perhaps in failure.
    Solved(Option<String>),
    Studied(Arc<dyn Study>, Option<String>),
    Saved(SaveDialog, io::Result<&'static str>),
    /// The user's file was saved, and has been read again.
    Reloaded(Result<Box<Scenario>, String>),
    Continued,
    /// By this signal.
    Terminated(i32),
    Broken(io::Error),
}
