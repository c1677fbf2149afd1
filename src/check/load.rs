//! Reads and parses a file and all that it imports.

use super::Loader;
use super::limits::{MAX_FILES, MAX_SOURCE_BYTES};
use super::report::Report;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Sources, Span};
use crate::syntax::hoa::{self, Automaton};
use crate::syntax::tree::{Body, Item, ItemKind, Name, Tree};
use crate::syntax::{self, Origin};
use rustc_hash::FxHashMap;
use std::io;
use std::path::{Path, PathBuf};

/// All the files of a model.
#[derive(Default)]
pub struct Program {
    pub sources: Sources,
    pub trees: FxHashMap<FileId, Tree>,
    /// For the first `import` of each file, by the span of its string: that file.
    pub imports: FxHashMap<Span, FileId>,
    /// Each HOA file that is without faults.
    pub automata: FxHashMap<FileId, Automaton>,
    /// For each `from`, by the span of its string: that file.
    pub automaton_files: FxHashMap<Span, FileId>,
    /// Whether the main file could be read.
    pub is_readable: bool,
    /// Whether an import failed, so that any name may be missing for that reason.
    pub lacks_file: bool,
}

impl Program {
    pub fn main(&self) -> &Tree {
        &self.trees[&FileId::new(0)]
    }
}

struct Reader<'r> {
    loader: &'r dyn Loader,
    report: &'r mut Report,
    program: Program,
    known: FxHashMap<PathBuf, FileId>,
    known_automata: FxHashMap<PathBuf, FileId>,
    /// The files whose imports are being read, each with the `import` that leads to the next.
    open: Vec<(FileId, Span)>,
    bytes: usize,
}

pub fn load(path: &Path, loader: &dyn Loader, report: &mut Report) -> Program {
    let (program, known, known_automata) = Default::default();
    let mut reader = Reader { loader, report, program, known, known_automata, open: Vec::new(), bytes: 0 };
    reader.program.is_readable = reader.model(path, None).is_some();
    reader.program
}

impl Reader<'_> {
    fn fail<T>(&mut self, error: Diagnostic, named: Option<Span>) -> Option<T> {
        self.program.lacks_file = true;
        self.report.add(named.into_iter().fold(error, |error, span| error.label(span, "named here")));
        None
    }

    /// Adds a file to the sources. `named` is where another file names it.
    fn read(&mut self, path: &Path, named: Option<Span>) -> Option<FileId> {
        let name = path.display().to_string();
        if self.program.sources.files.len() >= MAX_FILES {
            return self.fail(Diagnostic::limit(format!("the model has more than {MAX_FILES} files")), named);
        }
        let too_large = || {
            Diagnostic::limit(format!("with `{name}`, the model's text is longer than {} MiB", MAX_SOURCE_BYTES >> 20))
                .hint("variables, families and loops say the same in fewer lines")
        };
        match self.loader.read(path) {
            Ok(bytes) if self.bytes + bytes.len() <= MAX_SOURCE_BYTES => {
                self.bytes += bytes.len();
                Some(self.program.sources.add(name, syntax::decode(&bytes)))
            }
            Err(error) if error.kind() != io::ErrorKind::FileTooLarge => {
                let error = Diagnostic::error("unreadable-file", format!("cannot read `{name}`: {}", reason(&error)));
                self.fail(error, named)
            }
            _ => self.fail(too_large(), named),
        }
    }

    fn model(&mut self, path: &Path, named: Option<Span>) -> Option<FileId> {
        let file = self.read(path, named)?;
        self.known.insert(self.loader.identity(path), file);
        let (tree, errors) = syntax::parse(&self.program.sources.files[file].text, Origin::At(file, 0));
        errors.into_iter().for_each(|error| self.report.add(error));
        self.follow(&tree.items, path.parent().unwrap_or(Path::new("")));
        self.program.trees.insert(file, tree);
        Some(file)
    }

    /// Reads the files that `items` name, relative to `folder`.
    fn follow(&mut self, items: &[Item], folder: &Path) {
        for item in items {
            if let ItemKind::Import(name) = &item.kind {
                self.open.push((name.span.file, name.span));
                self.import(name, &beside(folder, name));
                self.open.pop();
            }
            if let ItemKind::Component(component) = &item.kind
                && let Body::Automaton(name) = &component.body
            {
                self.automaton(name, &beside(folder, name));
            }
            item.blocks().into_iter().for_each(|block| self.follow(&block.items, folder));
        }
    }

    fn automaton(&mut self, name: &Name, path: &Path) -> Option<()> {
        let identity = self.loader.identity(path);
        if let Some(&file) = self.known_automata.get(&identity) {
            return self.program.automaton_files.insert(name.span, file).map(drop);
        }
        let file = self.read(path, Some(name.span))?;
        self.known_automata.insert(identity, file);
        self.program.automaton_files.insert(name.span, file);
        match hoa::parse(file, &self.program.sources.files[file].text) {
            Ok(automaton) => self.program.automata.insert(file, automaton).map(drop),
            Err(error) => self.fail(*error, None),
        }
    }

    fn import(&mut self, name: &Name, path: &Path) {
        let Some(&file) = self.known.get(&self.loader.identity(path)) else {
            let file = self.model(path, Some(name.span));
            return self.program.imports.extend(file.map(|file| (name.span, file)));
        };
        if let Some(first) = self.open.iter().position(|&(open, _)| open == file) {
            let title = format!("`{}` imports itself", self.program.sources.files[file].name);
            let error = Diagnostic::error("cycle", title).label(name.span, "this closes the cycle");
            let steps = self.open[first..self.open.len() - 1].iter().take(4);
            let error = steps.fold(error, |error, &(_, step)| error.label(step, "by way of this"));
            self.report.add(error.hint("move what both files need into a third"));
        }
    }
}

/// The path that a string names. Either slash separates folders, so that a model reads the same on every system.
fn beside(folder: &Path, name: &Name) -> PathBuf {
    folder.join(name.text.replace('\\', "/"))
}

/// The operating system's words, without its error number.
fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or_default();
    let mut chars = words.chars();
    chars.next().map(|first| first.to_ascii_lowercase()).into_iter().chain(chars).collect()
}
