//! What the front end found in one model, in the editor's terms.

use super::names::Names;
use super::text::Text;
use crate::check::{Checked, Index};
use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::source::{FileId, Span};
use crate::syntax::tree::Tree;
use index_vec::IndexVec;
use lsp_types::{Location, Range, Uri};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Analysis {
    /// The main file first. Empty if that cannot be read.
    pub files: IndexVec<FileId, File>,
    /// `None` if there are errors.
    pub model: Option<Arc<Model>>,
    pub diagnostics: Vec<Diagnostic>,
    pub trees: FxHashMap<FileId, Tree>,
    index: Index,
    names: OnceCell<Names>,
}

pub struct File {
    pub path: PathBuf,
    pub identity: PathBuf,
    /// `None` if it cannot be shown in an editor.
    pub uri: Option<Uri>,
    pub text: Text,
}

impl Analysis {
    /// `describe` makes a file of its name and its text.
    pub fn new(checked: Checked, describe: impl Fn(&str, Text) -> File) -> Analysis {
        let Checked { sources, model, diagnostics, trees, index, .. } = checked;
        let files = sources.files.into_iter().map(|file| describe(&file.name, Text::new(file.text))).collect();
        Analysis { files, model: model.map(Arc::new), diagnostics, trees, index, names: OnceCell::new() }
    }

    /// Worked out when first asked for, because diagnostics do not need them.
    pub fn names(&self) -> &Names {
        self.names.get_or_init(|| Names::new(&self.index, &self.trees))
    }

    pub fn file(&self, identity: &Path) -> Option<FileId> {
        self.files.position(|file| file.identity == identity)
    }

    /// The name of the main file, without its folder.
    pub fn title(&self) -> String {
        let name = self.files.first().and_then(|main| main.path.file_name());
        name.unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn text(&self, span: Span) -> &str {
        &self.files[span.file].text.as_str()[span.range()]
    }

    pub fn range(&self, span: Span) -> Range {
        self.files[span.file].text.range(span.range())
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        Some(Location::new(self.files[span.file].uri.clone()?, self.range(span)))
    }

    /// Whether both were made from the same texts, so that a span of one is a span of the other.
    pub fn has_same_texts(&self, other: &Analysis) -> bool {
        self.files.iter().map(|file| file.text.as_str()).eq(other.files.iter().map(|file| file.text.as_str()))
    }
}
