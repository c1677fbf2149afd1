//! From source text to a model: names, types, and the expansion of families and templates.

use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::source::Sources;
use std::io;
use std::path::{Path, PathBuf};

/// Where the front end gets files from. It does no I/O itself.
pub trait Loader {
    /// The file's bytes, in any encoding that the front end knows.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// A path that is the same for all spellings of one file.
    fn identity(&self, path: &Path) -> PathBuf;
}

/// What the front end made of a file.
pub struct Checked {
    /// The main file and all that it imports, also where there are errors.
    pub sources: Sources,
    /// `None` exactly if `diagnostics` holds an error.
    pub model: Option<Model>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads, parses and checks the model at `path`. `defines` are the `-D NAME=VALUE` overrides.
pub fn check(_path: &Path, _loader: &dyn Loader, _defines: &[(String, String)]) -> Checked {
    todo!()
}
