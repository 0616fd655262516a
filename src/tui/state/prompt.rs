//! A line that is being typed, in the footer's place.

use crossterm::event::KeyCode::{Enter, Esc};

use super::app::App;
use super::keys::Key::{self, Plain};
use crate::error::Result;
use crate::text::exact;

pub struct Prompt {
    pub purpose: Purpose,
    pub text: String,
    pub error: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The value of the chosen slider.
    Parameter,
}

impl Prompt {
    pub fn new(purpose: Purpose) -> Self {
        Self { purpose, text: String::new(), error: None }
    }
}

impl App {
    /// What stands before the typed text, and the hints after it.
    pub fn prompt_words(&self, prompt: &Prompt) -> (String, Vec<String>) {
        match prompt.purpose {
            Purpose::Parameter => {
                let (name, value) = self.slider().map(|slider| (slider.name(), slider.value())).unwrap_or_default();
                (format!("{name} = "), vec![format!("now {}", exact(value)), "enter sets".into(), "esc cancels".into()])
            }
        }
    }

    /// Returns the prompt if it stays open.
    pub(super) fn press_in_prompt(&mut self, mut prompt: Prompt, key: Key) -> Option<Prompt> {
        prompt.error = None;
        match key {
            Plain(Esc) => return None,
            Plain(Enter) if prompt.text.trim().is_empty() => return None,
            Plain(Enter) => prompt.error = Some(self.answer(&prompt).err()?.to_string()),
            _ => drop(key.type_into(&mut prompt.text)),
        }
        Some(prompt)
    }

    fn answer(&mut self, prompt: &Prompt) -> Result<()> {
        match prompt.purpose {
            Purpose::Parameter => {
                let value = prompt.text.parse()?;
                let Some(assignment) = self.slider().map(|slider| slider.setting(value)) else { return Ok(()) };
                self.edit(|scenario| scenario.assign(&assignment))
            }
        }
    }
}
