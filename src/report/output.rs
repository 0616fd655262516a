//! Writes a file whole or not at all: into a neighbour first, which is then renamed.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// What to do about a file that is already there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    /// Fail with [`io::ErrorKind::AlreadyExists`].
    Keep,
    Replace,
}

/// A file in the making. Dropping it leaves nothing behind.
pub struct Draft {
    writer: BufWriter<File>,
    /// `None` for a device or a pipe, which is written directly.
    neighbour: Option<TempPath>,
    target: PathBuf,
    existing: Existing,
}

impl Draft {
    pub fn begin(path: &Path, existing: Existing) -> io::Result<Self> {
        let found = std::fs::metadata(path).ok();
        if found.as_ref().is_some_and(|found| found.is_dir()) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        if found.is_some() && existing == Existing::Keep {
            return Err(io::ErrorKind::AlreadyExists.into());
        }
        if found.as_ref().is_some_and(|found| !found.is_file()) {
            let writer = BufWriter::new(File::options().write(true).open(path)?);
            return Ok(Self { writer, neighbour: None, target: path.into(), existing });
        }
        // Through a link, it is the file linked to that is replaced.
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let folder = target.parent().unwrap_or(Path::new("."));
        std::fs::metadata(folder)?;
        let (file, neighbour) = tempfile::Builder::new().prefix(".stackelscope-").make_in(folder, create)?.into_parts();
        if let Some(found) = found {
            file.set_permissions(found.permissions())?;
        }
        Ok(Self { writer: BufWriter::new(file), neighbour: Some(neighbour), target, existing })
    }

    /// Whether finishing will replace a file that has something in it.
    pub fn replaces(&self) -> bool {
        self.neighbour.is_some() && std::fs::metadata(&self.target).is_ok_and(|found| found.len() > 0)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.writer.flush()?;
        let Some(neighbour) = self.neighbour else { return Ok(()) };
        self.writer.get_ref().sync_all()?;
        match self.existing {
            Existing::Keep => neighbour.persist_noclobber(&self.target),
            Existing::Replace => neighbour.persist(&self.target),
        }
        .map_err(|failure| failure.error)
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
