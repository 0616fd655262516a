//! Reads a user's file, within the limit on size. Every reader starts here.

use std::io::Read;
use std::path::Path;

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
