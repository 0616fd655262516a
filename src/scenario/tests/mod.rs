mod files;
mod tables;

use std::path::Path;

use super::{Options, Scenario};
use crate::error::Result;

fn load(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Scenario> {
    Scenario::from_bytes(bytes.as_ref(), Path::new(""), options)
}

/// Asserts that `bytes` are refused in a message with each of `words`.
#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, options: &Options, words: &[&str]) {
    let Err(error) = load(&bytes, options) else { panic!("accepted: {}", String::from_utf8_lossy(bytes.as_ref())) };
    let message = error.to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{words:?} are not all in: {message}");
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// `text` in one of the encodings and line ends that people save in.
fn saved_as(text: &str, encoding: usize, line_end: usize) -> Vec<u8> {
    let text = text.replace('\n', ["\n", "\r\n", "\r"][line_end]);
    match encoding {
        0 => text.into(),
        1 => format!("\u{feff}{text}").into(),
        2 => utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        3 => utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        4 => utf16(&text, u16::to_le_bytes),
        _ => encoding_rs::WINDOWS_1252.encode(&text).0.into(),
    }
}
