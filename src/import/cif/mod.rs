//! CIF, the language of Eclipse ESCET, as far as its data-based synthesis goes.
//!
//! Each file is parsed; [`elaborate`] merges the files, instantiates definitions and checks names and types;
//! [`lower`] rewrites what `.sct` lacks; and [`write`] spells the result.

mod ast;
mod automaton;
mod elaborate;
mod evaluate;
mod expr;
mod grammar;
mod lower;
mod names;
mod network;
mod operators;
mod oracle;
mod parse;
mod parse_expression;
mod scope;
mod spell;
mod synchronise;
mod value;
mod write;

use super::Imported;
use super::reading::load;
use super::writing::Text;
use crate::check::Loader;
use crate::diagnostic::{Diagnostic, MAX_REPORTED};
use crate::source::{FileId, Sources, Span};
use crate::syntax::foreign::fault;
use rustc_hash::FxHashSet;
use std::path::Path;

/// Translates the CIF file at `path`, with the files that it imports.
pub fn import(path: &Path, loader: &dyn Loader) -> Imported {
    Imported::by(|sources, diagnostics| {
        let files = read_files(path, loader, sources, diagnostics)?;
        let start = Span::new(FileId::new(0), 0..0);
        let mut network = elaborate::elaborate(&files, start).map_err(|errors| diagnostics.extend(errors)).ok()?;
        if network.components.is_empty() {
            let warning = Diagnostic::warning("empty-model", "the model is empty");
            diagnostics.push(warning.label(start, "no automaton, input variable or invariant is declared"));
        }
        let lowered = lower::lower(&mut network, start, diagnostics);
        let written = lowered.and_then(|()| write::write(&network, Text::translation_of(&[path]), start));
        written.map_err(|error| diagnostics.push(*error)).ok()
    })
}

/// Parses each file once, the main one first. CIF lets imports form cycles.
fn read_files(
    main: &Path,
    loader: &dyn Loader,
    sources: &mut Sources,
    errors: &mut Vec<Diagnostic>,
) -> Option<Vec<ast::File>> {
    let (mut pending, mut seen, mut files) = (vec![(main.to_owned(), None)], FxHashSet::default(), Vec::new());
    while let Some((path, named_at)) = pending.pop().filter(|_| errors.len() < MAX_REPORTED) {
        if !seen.insert(loader.identity(&path)) {
            continue;
        }
        match load(&path, named_at, loader, sources).and_then(|id| parse::parse(id, &sources.files[id].text)) {
            Ok(file) => {
                let folder = path.parent().unwrap_or(Path::new(""));
                pending.extend(file.imports.iter().rev().map(|import| (folder.join(&import.text), Some(import.span))));
                files.push(file);
            }
            Err(error) => errors.push(*error),
        }
    }
    errors.is_empty().then_some(files)
}

/// The error for a part of CIF that has no translation. `what` is in the plural.
fn unsupported(what: &str, span: Span) -> Diagnostic {
    fault("unsupported", format!("{what} cannot be imported"), span, "outside the part of CIF that synthesis takes")
}
