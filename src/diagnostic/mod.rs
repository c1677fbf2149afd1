//! Errors and warnings as values.

mod excerpt;
mod render;
mod wording;

pub use render::Style;
pub use wording::{and_list, closest, or_list, plural, printable};

use crate::source::Span;

/// How many errors one run reports, and how many warnings.
pub const MAX_REPORTED: usize = 100;

/// Whether a diagnostic stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    /// An answer to a question, and no fault.
    Note,
}

/// A remark on a stretch of source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

/// One error or warning, in the user's words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// A stable name for the kind of fault, such as `unknown-name`.
    pub code: &'static str,
    pub title: String,
    /// The first label is where the fault is; the others are related places.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    pub hint: Option<String>,
    /// Text that mends the fault when it replaces the span.
    pub fix: Option<Label>,
}

impl Diagnostic {
    pub fn error(code: &'static str, title: impl Into<String>) -> Diagnostic {
        let (labels, notes) = (Vec::new(), Vec::new());
        Diagnostic { severity: Severity::Error, code, title: title.into(), labels, notes, hint: None, fix: None }
    }

    pub fn warning(code: &'static str, title: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(code, title) }
    }

    /// An answer to a question, which reports no fault.
    pub fn answer(code: &'static str, title: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Note, ..Diagnostic::error(code, title) }
    }

    /// The error for an input that is larger than the compiler takes.
    pub fn limit(title: impl Into<String>) -> Diagnostic {
        Diagnostic::error("limit", title)
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.labels.push(Label { span, text: text.into() });
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Diagnostic {
        self.notes.push(text.into());
        self
    }

    pub fn hint(mut self, text: impl Into<String>) -> Diagnostic {
        self.hint = Some(text.into());
        self
    }

    pub fn fix(mut self, span: Span, replacement: impl Into<String>) -> Diagnostic {
        self.fix = Some(Label { span, text: replacement.into() });
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn is_limit(&self) -> bool {
        self.code == "limit"
    }
}
