//! Source files, and positions in them.

use index_vec::{IndexVec, define_index_type};
use std::ops::Range;

define_index_type! {
    /// A file in [`Sources`].
    pub struct FileId = u32;
}

/// A stretch of one file's decoded text, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Span {
        Span { file, start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }
}

/// One file's name and decoded text.
#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The path as the user or an `import` spelled it.
    pub name: String,
    pub text: String,
}

/// Every file that went into a model, the main one first.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub files: IndexVec<FileId, SourceFile>,
}

impl Sources {
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        self.files.push(SourceFile { name: name.into(), text: text.into() })
    }

    pub fn text(&self, span: Span) -> &str {
        &self.files[span.file].text[span.range()]
    }

    /// The line and the column, in characters, where `span` starts. Both count from 1.
    pub fn line_and_column(&self, span: Span) -> (usize, usize) {
        let before = &self.files[span.file].text[..span.start as usize];
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
    }
}
