//! Reads input files, for the library and the command line alike.

use crate::check::Loader;
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The most that is read of a model's file.
pub const MODEL_BYTES: u64 = 256 << 20;

/// The file system, and at most one text that stands in for a file.
#[derive(Default)]
pub struct Disk {
    text: Option<(PathBuf, Vec<u8>)>,
    read: RefCell<Vec<PathBuf>>,
}

impl Disk {
    /// The file system as it would be if `path` held `bytes`.
    pub fn with_text(path: &Path, bytes: Vec<u8>) -> Disk {
        Disk { text: Some((path.to_owned(), bytes)), ..Disk::default() }
    }

    /// The files that were read, in order and as they were spelled.
    pub fn into_files(self) -> Vec<PathBuf> {
        self.read.into_inner()
    }
}

impl Loader for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some((_, bytes)) = self.text.as_ref().filter(|(name, _)| name == path) {
            return Ok(bytes.clone());
        }
        // The user may name a pipe. An import of one, or of a terminal, would wait for ever.
        let imported = self.text.is_some() || !self.read.borrow().is_empty();
        if imported && path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is a device or a pipe, not a file"));
        }
        let bytes = read_file(path, MODEL_BYTES)?;
        self.read.borrow_mut().push(path.to_owned());
        Ok(bytes)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

/// A file's bytes. A directory is an error, and so is anything longer than `at_most`.
pub fn read_file(path: &Path, at_most: u64) -> io::Result<Vec<u8>> {
    let metadata = path.metadata()?;
    if metadata.is_dir() {
        return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a directory, not a file"));
    }
    if metadata.len() > at_most {
        return Err(too_large(at_most));
    }
    read_stream(File::open(path)?, metadata.len(), at_most)
}

/// Reads to the end, which is `expected` bytes away if that is known, and must come within `at_most`.
pub fn read_stream(stream: impl Read, expected: u64, at_most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected as usize);
    let mut stream = stream.take(at_most);
    stream.read_to_end(&mut bytes)?;
    if stream.limit() == 0 && stream.into_inner().read(&mut [0])? > 0 {
        return Err(too_large(at_most));
    }
    Ok(bytes)
}

fn too_large(at_most: u64) -> io::Error {
    io::Error::new(io::ErrorKind::FileTooLarge, format!("it is larger than the limit of {} MiB", at_most >> 20))
}
