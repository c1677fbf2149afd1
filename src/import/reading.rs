//! What the readers of all formats share: loading a file, and common errors.

use crate::check::Loader;
use crate::check::limits::{MAX_FILES, MAX_SOURCE_BYTES};
use crate::diagnostic::{Diagnostic, closest};
use crate::source::{FileId, Sources, Span};
use crate::syntax::decode;
use crate::syntax::foreign::{Read, excerpt, fault};
use std::io::ErrorKind;
use std::path::Path;

/// How deep brackets and blocks may nest in a file.
pub const MAX_NESTING: usize = 48;

/// Reads and decodes the file at `path`, which `named_at` asks for, within the limits of any model.
pub fn load(path: &Path, named_at: Option<Span>, loader: &dyn Loader, sources: &mut Sources) -> Read<FileId> {
    let name = path.display().to_string();
    let earlier: usize = sources.files.iter().map(|file| file.text.len()).sum();
    let error = match loader.read(path) {
        _ if sources.files.len() >= MAX_FILES => {
            Diagnostic::limit(format!("the model has more than {MAX_FILES} files"))
        }
        Ok(bytes) if earlier + bytes.len() <= MAX_SOURCE_BYTES => return Ok(sources.add(name, decode(&bytes))),
        Err(error) if error.kind() != ErrorKind::FileTooLarge => {
            let reason = error.to_string().to_lowercase();
            let reason = reason.split(" (os error").next().unwrap_or_default();
            Diagnostic::error("unreadable-file", format!("cannot read `{name}`: {reason}"))
        }
        _ => Diagnostic::limit(format!("with `{name}`, the input is longer than {} MiB", MAX_SOURCE_BYTES >> 20)),
    };
    Err(named_at.into_iter().fold(error, |error, span| error.label(span, "named here")).into())
}

/// The error for brackets or blocks that nest deeper than [`MAX_NESTING`].
pub fn too_deep(span: Span) -> Diagnostic {
    fault("limit", "this is nested too deeply", span, format!("more than {MAX_NESTING} levels"))
}

/// Adds a hint that names the candidate closest to the misspelt `name`, if one is close.
pub fn suggest<'c>(diagnostic: Diagnostic, name: &str, candidates: impl Iterator<Item = &'c str>) -> Diagnostic {
    match closest(name, candidates) {
        Some(candidate) => diagnostic.hint(format!("did you mean {}?", excerpt(candidate))),
        None => diagnostic,
    }
}
