//! Formats a document as `sctc fmt` does.

use super::workspace::Workspace;
use crate::syntax;
use lsp_types::{DocumentFormattingParams, TextEdit};

/// `None` for a document with syntax errors, which are on show already.
pub fn format(workspace: &Workspace, params: DocumentFormattingParams) -> Option<Vec<TextEdit>> {
    let text = &workspace.document(&params.text_document.uri)?.text;
    let body = text.as_str().trim_start_matches('\u{FEFF}');
    let formatted = syntax::format(body).ok()?;
    let range = text.range(text.as_str().len() - body.len()..text.as_str().len());
    Some(if formatted == body { Vec::new() } else { vec![TextEdit::new(range, formatted)] })
}
