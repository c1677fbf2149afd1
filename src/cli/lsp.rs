//! `sctc lsp`

use super::{Console, Failure};
use crate::api::disk::Disk;
use crate::check::Loader;
use crate::diagnostic::Diagnostic;
use crate::lsp::{self, Ending, Files};
use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

const EXAMPLES: &str = "\
Examples:
  sctc lsp      The command to give to an editor";

/// How many names one search for models looks at. An editor's folder may be a whole home directory.
const MOST_ENTRIES: usize = 20_000;

/// Folders that hold other tools' files.
const NOT_SEARCHED: [&str; 2] = ["node_modules", "target"];

/// Run the language server on standard input and output
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Has no effect; some editors pass it
    #[arg(long = "stdio")]
    _stdio: bool,
}

pub fn run(_args: Args, console: &mut Console) -> Result<(), Failure> {
    if io::stdin().is_terminal() {
        console.status("waiting for an editor to speak the Language Server Protocol; Ctrl-C ends this");
    }
    match lsp::serve(io::stdin(), Box::new(io::stdout()), Box::new(FileSystem)) {
        Ok(Ending::AfterShutdown) => Ok(()),
        Ok(Ending::Abrupt) => Err(Diagnostic::error("protocol", "the editor left without a `shutdown`").into()),
        Err(error) => Err(Failure::io("serve", Path::new("<stdin>"), &error)),
    }
}

struct FileSystem;

impl Loader for FileSystem {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // A pipe would stop the server, and `/dev/stdin` would eat the editor's messages.
        if path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is a device or a pipe, not a file"));
        }
        Disk::default().read(path)
    }

    /// A buffer that is not on disk yet has the identity that it will have there.
    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| match path.parent().zip(path.file_name()) {
            Some((folder, name)) => self.identity(folder).join(name),
            None => path.to_owned(),
        })
    }
}

impl Files for FileSystem {
    fn models_in(&self, folder: &Path, depth: usize) -> Vec<(PathBuf, SystemTime)> {
        let (mut models, mut seen, mut pending) = (Vec::new(), 0, VecDeque::from([(folder.to_owned(), depth)]));
        while let Some((folder, depth)) = pending.pop_front().filter(|_| seen < MOST_ENTRIES) {
            for entry in folder.read_dir().into_iter().flatten().flatten().take(MOST_ENTRIES - seen) {
                seen += 1;
                let (name, path) = (entry.file_name(), entry.path());
                if name.as_encoded_bytes().starts_with(b".") || NOT_SEARCHED.iter().any(|other| name == *other) {
                    continue;
                }
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    pending.extend(depth.checked_sub(1).map(|depth| (path, depth)));
                } else if path.extension() == Some("sct".as_ref()) {
                    models.extend(path.metadata().and_then(|found| found.modified()).ok().map(|time| (path, time)));
                }
            }
        }
        models.sort();
        models
    }
}
