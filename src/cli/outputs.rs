//! Writes a command's outputs, all of them or none.

use super::input::is_dash;
use super::signals::Deferral;
use super::watchdog::{self, Limits};
use super::{Console, Failure};
use crate::diagnostic::Diagnostic;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// A longer chain of symbolic links is taken for a loop, as the kernel takes it.
const MOST_LINKS: usize = 40;

/// Files to be written together. Nothing on disk changes before [`Outputs::commit`].
pub struct Outputs {
    inputs: Vec<PathBuf>,
    pending: Vec<Output>,
}

struct Output {
    /// As the user spelled it.
    path: PathBuf,
    destination: Destination,
    contents: Vec<u8>,
}

#[derive(PartialEq, Eq)]
enum Destination {
    Stdout,
    /// A device or a pipe, which cannot be replaced and is written as it is.
    Stream,
    /// A file that may not exist yet, by its path without links.
    File(PathBuf),
}

/// An output that is complete under a temporary name beside its target.
struct Staged<'a> {
    path: &'a Path,
    target: &'a Path,
    new: TempPath,
    /// A second name for the file that it replaces, by which that can be put back.
    old: Option<TempPath>,
    existed: bool,
}

impl Outputs {
    /// No output may overwrite one of `inputs`.
    pub fn new(inputs: &[PathBuf]) -> Outputs {
        Outputs { inputs: inputs.iter().filter_map(|path| path.canonicalize().ok()).collect(), pending: Vec::new() }
    }

    /// Fails as adding all of `paths` would. Call it before long work, so that a slip in a path shows at once.
    pub fn check<'a>(inputs: &[PathBuf], paths: impl IntoIterator<Item = &'a Path>) -> Result<(), Failure> {
        let mut trial = Outputs::new(inputs);
        paths.into_iter().try_for_each(|path| trial.add(path, Vec::new()))
    }

    /// Plans to write `contents` to `path`, or to standard output for `-`.
    pub fn add(&mut self, path: &Path, contents: impl Into<Vec<u8>>) -> Result<(), Failure> {
        let destination = Destination::of(path).map_err(|error| Failure::io("write", path, &error))?;
        if matches!(&destination, Destination::File(target) if self.inputs.contains(target)) {
            let title = format!("the output `{}` would overwrite an input", path.display());
            return Err(Diagnostic::error("output-is-input", title).hint("give the output another name").into());
        }
        if destination != Destination::Stream && self.pending.iter().any(|other| other.destination == destination) {
            let title = format!("two outputs would be written to `{}`", path.display());
            return Err(Failure::usage(title, "give each output a name of its own"));
        }
        self.pending.push(Output { path: path.to_owned(), destination, contents: contents.into() });
        Ok(())
    }

    /// Writes everything. Streams come first, because they cannot be taken back; then the files are replaced.
    /// The work is done by now, so the limits on time and memory end here.
    pub fn commit(self, console: &mut Console) -> Result<(), Failure> {
        *watchdog::limits() = Limits::NONE;
        for Output { path, destination, contents } in &self.pending {
            match destination {
                Destination::Stdout => console.print(contents)?,
                Destination::Stream => pour(path, contents).map_err(|error| Failure::io("write", path, &error))?,
                Destination::File(_) => {}
            }
        }
        // Declared first, so that a signal is delivered only after the temporary files are gone.
        let deferral = Deferral::begin();
        let mut staged = Vec::new();
        for Output { path, destination, contents } in &self.pending {
            if let Destination::File(target) = destination {
                staged.push(stage(path, target, contents).map_err(|error| Failure::io("write", path, &error))?);
            }
            if deferral.interrupted() {
                return Err(crate::budget::Limit::Cancelled.into());
            }
        }
        replace(staged)
    }
}

impl Destination {
    fn of(path: &Path) -> io::Result<Destination> {
        if is_dash(path) || path == Path::new("/dev/stdout") {
            return Ok(Destination::Stdout);
        }
        match path.metadata() {
            Ok(found) if found.is_dir() => return Err(io::Error::other("it is a directory")),
            Ok(found) if !found.is_file() => return Ok(Destination::Stream),
            // Renaming over a file would ignore that it is read-only.
            Ok(_) => drop(OpenOptions::new().append(true).open(path)?),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            Err(_) if path.to_string_lossy().ends_with(std::path::is_separator) => {
                return Err(io::Error::other("it names a directory"));
            }
            Err(_) => {}
        }
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let (folder, name) = path.parent().zip(path.file_name()).ok_or(io::ErrorKind::InvalidFilename)?;
            let folder = folder.canonicalize().map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => io::Error::other("its directory does not exist"),
                _ => error,
            })?;
            // Such as `/dev/stderr` when that is redirected: the file is open already, and must stay the same file.
            if folder.starts_with("/proc") || folder == Path::new("/dev/fd") {
                return Ok(Destination::Stream);
            }
            match fs::read_link(&path) {
                Ok(link) => path = folder.join(link),
                Err(_) => return Ok(Destination::File(folder.join(name))),
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }
}

fn pour(path: &Path, contents: &[u8]) -> io::Result<()> {
    match OpenOptions::new().append(true).open(path)?.write_all(contents) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

fn stage<'a>(path: &'a Path, target: &'a Path, contents: &[u8]) -> io::Result<Staged<'a>> {
    let folder = target.parent().ok_or(io::ErrorKind::InvalidFilename)?;
    let mut builder = tempfile::Builder::new();
    builder.prefix(".sctc-");
    // Created like any new file, so that the umask decides its permissions.
    let (mut file, new) = builder.make_in(folder, |name| fs::File::create_new(name))?.into_parts();
    let existing = target.metadata().ok();
    if let Some(existing) = &existing {
        file.set_permissions(existing.permissions())?;
    }
    file.write_all(contents)?;
    let old = builder.make_in(folder, |name| fs::hard_link(target, name)).ok().map(|old| old.into_temp_path());
    Ok(Staged { path, target, new, old, existed: existing.is_some() })
}

/// Renames each file into place. If one cannot be, those before it are put back.
fn replace(staged: Vec<Staged>) -> Result<(), Failure> {
    let mut done: Vec<(&Path, Option<TempPath>, bool)> = Vec::with_capacity(staged.len());
    for Staged { path, target, new, old, existed } in staged {
        if let Err(refusal) = new.persist(target) {
            for (target, old, existed) in done {
                match old {
                    Some(old) => drop(old.persist(target)),
                    None if !existed => drop(fs::remove_file(target)),
                    None => {}
                }
            }
            return Err(Failure::io("write", path, &refusal.error));
        }
        done.push((target, old, existed));
    }
    Ok(())
}
