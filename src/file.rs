//! Reads a user's file, and decodes its text. Every reader starts here.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Result, refusal, refuse};
use crate::limits::FILE_BYTES;
use crate::text::grouped;

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let file = std::fs::File::open(path).map_err(|error| refusal!("cannot open it: {error}"))?;
    if let Ok(metadata) = file.metadata() {
        check_size(metadata.len())?;
    }
    read_all(file)
}

pub fn read_all(source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(FILE_BYTES + 1).read_to_end(&mut bytes).map_err(|error| refusal!("cannot read it: {error}"))?;
    check_size(bytes.len() as u64)?;
    Ok(bytes)
}

pub fn check_size(bytes: u64) -> Result<()> {
    if bytes > FILE_BYTES {
        refuse!("its content is over the limit of {} bytes", grouped(FILE_BYTES));
    }
    Ok(())
}

pub struct Text {
    /// With `\n` for every line end.
    pub content: String,
    /// The encoding, when nothing marked it and it is not UTF-8.
    pub guessed: Option<&'static str>,
}

pub fn decode(bytes: &[u8]) -> Result<Text> {
    let (encoding, marked) = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => (encoding, true),
        None => (guess(bytes), false),
    };
    let (decoded, malformed) = encoding.decode_with_bom_removal(bytes);
    let line_of = |position: usize| decoded[..position].matches('\n').count() + 1;
    if malformed {
        refuse!("line {}: this is not valid {} text", line_of(decoded.find('\u{fffd}').unwrap_or(0)), encoding.name());
    }
    if let Some(position) = decoded.find('\0') {
        refuse!("line {}: this is not text (it has a zero byte); save it as UTF-8 CSV, xlsx or ods", line_of(position));
    }
    // A doubled byte-order mark and DOS's end-of-file mark are both left by careless converters.
    let body = decoded.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let content = if body.contains('\r') {
        body.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        body.into()
    };
    Ok(Text { content, guessed: (!marked && encoding != UTF_8).then(|| encoding.name()) })
}

/// Windows-1252 text hardly ever holds a valid multi-byte character, let alone more of them than bad bytes.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let balance = |chunk: std::str::Utf8Chunk| {
        chunk.valid().chars().filter(|character| !character.is_ascii()).count() as isize
            - chunk.invalid().len() as isize
    };
    bytes.utf8_chunks().map(balance).sum::<isize>() >= 0
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // In UTF-16 every other byte of a digit or a separator is zero.
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 8 && odd > 4 * even => UTF_16LE,
        (even, odd) if even > head.len() / 8 && even > 4 * odd => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() || is_damaged_utf8(bytes) => UTF_8,
        _ => WINDOWS_1252,
    }
}
