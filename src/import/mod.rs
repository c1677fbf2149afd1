//! Other tools' models as `.sct` text.
//!
//! Every translation is formatted, and then checked like any model before it is handed over.

pub mod automata;
pub mod cif;
mod faudes;
mod reading;
mod writing;

use crate::check::{Loader, check};
use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::source::{FileId, Sources};
use crate::syntax;
use std::io;
use std::path::{Path, PathBuf};

/// What messages call the translation, which is in no file yet.
const TRANSLATION: &str = "<translation>";

/// What became of another tool's files.
pub struct Imported {
    /// The files that were read, also where there are errors.
    pub sources: Sources,
    /// `None` exactly if `diagnostics` holds an error.
    pub translation: Option<Translation>,
    pub diagnostics: Vec<Diagnostic>,
}

/// A model's text, and what the front end makes of it.
pub struct Translation {
    pub text: String,
    pub model: Model,
}

impl Imported {
    /// Runs `translate`, which gives no text if it adds an error, and checks the text that it gives.
    fn by(translate: impl FnOnce(&mut Sources, &mut Vec<Diagnostic>) -> Option<String>) -> Imported {
        let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
        let translation = translate(&mut sources, &mut diagnostics).and_then(|draft| {
            // A draft that cannot be formatted has errors, which the check then reports.
            let text = syntax::format(&draft).unwrap_or(draft);
            let checked = check(Path::new(TRANSLATION), &OneText(&text), &[]);
            if checked.model.is_none() {
                let file = sources.add(TRANSLATION, text.as_str());
                diagnostics.extend(checked.diagnostics.into_iter().map(|error| in_translation(error, file)));
            }
            Some(Translation { model: checked.model?, text })
        });
        Imported { sources, translation, diagnostics }
    }
}

fn in_translation(mut error: Diagnostic, file: FileId) -> Diagnostic {
    error.labels.iter_mut().for_each(|label| label.span.file = file);
    Diagnostic { fix: None, ..error }.note("this is in the translation to `.sct`, which is therefore not written")
}

/// Gives the same text for every path.
struct OneText<'t>(&'t str);

impl Loader for OneText<'_> {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Ok(self.0.into())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}
