//! Diagnostics as text.

use super::Diagnostic;
use crate::source::Sources;

/// How a diagnostic is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Source excerpts with labels, without colour.
    Plain,
    /// The same with ANSI colours.
    Coloured,
    /// One line: `file:line:column: error: title`.
    Short,
    /// One line of JSON.
    Json,
}

impl Diagnostic {
    /// The diagnostic as text that ends in a newline.
    pub fn render(&self, sources: &Sources, _style: Style) -> String {
        let place = self.labels.first().map_or(String::new(), |label| {
            let (line, column) = sources.line_and_column(label.span);
            format!("{}:{line}:{column}: ", sources.files[label.span.file].name)
        });
        format!("{place}{}: {}\n", if self.is_error() { "error" } else { "warning" }, self.title)
    }
}
