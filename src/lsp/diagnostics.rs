//! The compiler's diagnostics as the protocol's, and the quick fixes that come with them.

use super::analysis::Analysis;
use super::background::Background;
use super::client::Client;
use super::verdict::UNDECIDED;
use super::workspace::Workspace;
use crate::diagnostic::{Diagnostic, Label};
use crate::source::{FileId, Span};
use indexmap::IndexMap;
use lsp_types::notification::PublishDiagnostics;
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, DiagnosticRelatedInformation,
    DiagnosticSeverity, Location, NumberOrString, PublishDiagnosticsParams, TextEdit, Uri, WorkspaceEdit,
};

/// What the editor shows, by URI.
#[derive(Default)]
pub struct Published(IndexMap<String, PublishDiagnosticsParams>);

impl Published {
    /// Sends each file's diagnostics, if they or its version have changed.
    pub fn update(&mut self, workspace: &Workspace, background: &Background, client: &mut Client) {
        let mut next = Published::default();
        for (root, model) in &workspace.models {
            model.files.iter().filter_map(|file| file.uri.as_ref()).for_each(|uri| _ = next.of(uri));
            for diagnostic in model.diagnostics.iter().chain(background.findings(root)) {
                let Some((uri, shown)) = convert(model, diagnostic) else { continue };
                let known = next.of(&uri);
                if !known.iter().any(|other| other.range == shown.range && other.message == shown.message) {
                    known.push(shown);
                }
            }
        }
        for (key, params) in &mut next.0 {
            params.version = workspace.document(&params.uri).map(|document| document.version);
            if self.0.shift_remove(key).as_ref() != Some(params) {
                client.notify::<PublishDiagnostics>(params.clone());
            }
        }
        for left in std::mem::replace(self, next).0.into_values() {
            client.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(left.uri, Vec::new(), None));
        }
    }

    fn of(&mut self, uri: &Uri) -> &mut Vec<lsp_types::Diagnostic> {
        let empty = || PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None);
        &mut self.0.entry(uri.as_str().to_owned()).or_insert_with(empty).diagnostics
    }
}

/// One without a place stands at the start of the main file.
fn convert(model: &Analysis, diagnostic: &Diagnostic) -> Option<(Uri, lsp_types::Diagnostic)> {
    let start = model.files.first().map(|_| Span::new(FileId::new(0), 0..0));
    let Location { uri, range } = model.location(diagnostic.labels.first().map(|label| label.span).or(start)?)?;
    let related = diagnostic.labels.iter().skip(1).filter_map(|label| {
        Some(DiagnosticRelatedInformation { location: model.location(label.span)?, message: label.text.clone() })
    });
    let shown = lsp_types::Diagnostic {
        range,
        severity: Some(severity(diagnostic)),
        code: Some(NumberOrString::String(diagnostic.code.to_owned())),
        source: Some("sctc".to_owned()),
        message: message(diagnostic),
        related_information: Some(related.collect::<Vec<_>>()).filter(|related| !related.is_empty()),
        ..Default::default()
    };
    Some((uri, shown))
}

fn severity(diagnostic: &Diagnostic) -> DiagnosticSeverity {
    match diagnostic.code {
        UNDECIDED => DiagnosticSeverity::INFORMATION,
        _ if diagnostic.is_error() => DiagnosticSeverity::ERROR,
        _ => DiagnosticSeverity::WARNING,
    }
}

fn message(diagnostic: &Diagnostic) -> String {
    let label = diagnostic.labels.first().map(|label| label.text.clone()).filter(|text| !text.is_empty());
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    let hint = diagnostic.hint.iter().map(|hint| format!("help: {hint}"));
    [diagnostic.title.clone()].into_iter().chain(label).chain(notes).chain(hint).collect::<Vec<_>>().join("\n")
}

/// The fixes for the diagnostics on the lines of the range.
pub fn quick_fixes(workspace: &Workspace, params: CodeActionParams) -> Option<Vec<CodeActionOrCommand>> {
    let is_wanted = |kind: &CodeActionKind| CodeActionKind::QUICKFIX.as_str().starts_with(kind.as_str());
    if params.context.only.is_some_and(|kinds| !kinds.iter().any(is_wanted)) {
        return Some(Vec::new());
    }
    let cursor = workspace.cursor_in(&params.text_document.uri, params.range.start)?;
    let model = &cursor.analysis;
    let mut actions = Vec::new();
    for diagnostic in &model.diagnostics {
        let Some((fix, (uri, shown))) = diagnostic.fix.as_ref().zip(convert(model, diagnostic)) else { continue };
        let is_near =
            shown.range.start.line <= params.range.end.line && params.range.start.line <= shown.range.end.line;
        if is_near && Some(uri) == model.files[cursor.at.file].uri {
            let is_touched = shown.range.start <= params.range.end && params.range.start <= shown.range.end;
            actions.extend(action(model, fix, shown, is_touched));
        }
    }
    actions.sort_by_key(|action| action.is_preferred != Some(true));
    Some(actions.into_iter().map(CodeActionOrCommand::from).collect())
}

fn action(model: &Analysis, fix: &Label, shown: lsp_types::Diagnostic, is_preferred: bool) -> Option<CodeAction> {
    let title = match (model.text(fix.span).trim(), fix.text.trim()) {
        ("", new) => format!("Insert `{new}`"),
        (old, "") => format!("Remove `{old}`"),
        (old, new) => format!("Change `{old}` to `{new}`"),
    };
    let Location { uri, range } = model.location(fix.span)?;
    Some(CodeAction {
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![shown]),
        edit: Some(WorkspaceEdit::new([(uri, vec![TextEdit::new(range, fix.text.clone())])].into())),
        is_preferred: Some(is_preferred),
        ..Default::default()
    })
}
