//! Renames a symbol, if that leaves the meaning of every model as it is.

use super::analysis::Analysis;
use super::occurrences::{Occurrence, Occurrences};
use super::workspace::{Cursor, Drafts, Workspace};
use crate::source::{FileId, Span};
use crate::syntax::{self, Origin, quote_name};
use indexmap::IndexMap;
use lsp_types::{PrepareRenameResponse, RenameParams, TextDocumentPositionParams, TextEdit, WorkspaceEdit};

pub fn prepare(workspace: &Workspace, params: TextDocumentPositionParams) -> Option<PrepareRenameResponse> {
    let Cursor { analysis, at } = workspace.cursor(&params)?;
    let (span, symbols) = analysis.names().at(at)?;
    let placeholder = symbols.first()?.name.clone();
    Some(PrepareRenameResponse::RangeWithPlaceholder { range: analysis.range(span), placeholder })
}

/// The edits, or why there are none.
pub fn rename(workspace: &Workspace, params: RenameParams) -> Result<WorkspaceEdit, String> {
    let nothing = || "there is no name here".to_owned();
    let cursor = workspace.cursor(&params.text_document_position).ok_or_else(nothing)?;
    let found = Occurrences::of(workspace, &cursor).ok_or_else(nothing)?;
    let old = &cursor.analysis.names().at(cursor.at).ok_or_else(nothing)?.1[0].name;
    let new = new_name(&params.new_name)?;
    let refusal = |reason| format!("cannot rename `{old}` to `{new}`: {reason}");

    found.places.values().try_for_each(|place| check_spelling(place, old)).map_err(refusal)?;
    let spelled = quote_name(&new);
    let drafts = drafts(&found, &spelled);
    for (root, before) in &found.models {
        check_readable(before, old).map_err(refusal)?;
        check_meaning(before, &workspace.analyse(root, &drafts)).map_err(refusal)?;
    }
    Ok(edits(&found, &spelled))
}

/// The name that the user typed, with or without backticks.
fn new_name(typed: &str) -> Result<String, String> {
    let typed = typed.trim();
    if typed.trim_matches('`').is_empty() || typed.contains(char::is_control) {
        return Err("a name is one line of text, and is not empty".to_owned());
    }
    Ok(name_spelled(typed).unwrap_or_else(|| typed.to_owned()))
}

/// The name, if `text` is exactly one.
fn name_spelled(text: &str) -> Option<String> {
    let expression = syntax::parse_expression(text, Origin::At(FileId::new(0), 0)).ok()?;
    expression.as_name().filter(|name| name.span.range().len() == text.len()).map(|name| name.text.to_string())
}

/// A name that comes from an automaton's file has no place of its own in the text.
fn check_spelling(Occurrence { analysis, span, .. }: &Occurrence, name: &str) -> Result<(), String> {
    match name_spelled(analysis.text(*span)) {
        Some(spelled) if spelled == name && analysis.trees.contains_key(&span.file) => Ok(()),
        _ => Err(format!("the automaton at {} has it too", place(analysis, *span))),
    }
}

/// A line with a syntax error may mean the name, and nobody can tell.
fn check_readable(model: &Analysis, name: &str) -> Result<(), String> {
    let broken = model.trees.values().flat_map(|tree| &tree.broken);
    match broken.filter(|&&line| syntax::words(model.text(line)).any(|word| word == name)).min() {
        Some(&line) => Err(format!("mend the syntax error at {} first", place(model, line))),
        None => Ok(()),
    }
}

/// Every name must stand for what it stood for, and no error may be new.
fn check_meaning(before: &Analysis, after: &Analysis) -> Result<(), String> {
    let errors = |model: &Analysis, code| model.diagnostics.iter().filter(|error| error.code == code).count();
    let mut all = after.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    if let Some(error) = all.find(|error| errors(after, error.code) > errors(before, error.code)) {
        return Err(format!("in {}, {}", after.title(), error.title));
    }
    let (old, new) = (&before.names().mentions, &after.names().mentions);
    match old.iter().zip(new).find(|(old, new)| old.symbol != new.symbol) {
        Some((_, changed)) => Err(format!("the name at {} would mean something else", place(after, changed.span))),
        None if old.len() != new.len() => Err(format!("a name in {} would mean something else", after.title())),
        None => Ok(()),
    }
}

/// `file:line`
fn place(model: &Analysis, span: Span) -> String {
    let name = model.files[span.file].path.file_name().unwrap_or_default();
    format!("{}:{}", name.display(), model.range(span).start.line + 1)
}

/// The files as they would be afterwards.
fn drafts(found: &Occurrences, spelled: &str) -> Drafts {
    let mut drafts = Drafts::new();
    for ((identity, _), Occurrence { analysis, span, .. }) in found.places.iter().rev() {
        let text = drafts.entry(identity.clone()).or_insert_with(|| analysis.files[span.file].text.as_str().to_owned());
        text.replace_range(span.range(), &set_apart(analysis, *span, spelled));
    }
    drafts
}

fn edits(found: &Occurrences, spelled: &str) -> WorkspaceEdit {
    let mut files = IndexMap::new();
    for Occurrence { analysis, span, .. } in found.places.values() {
        if let Some(uri) = &analysis.files[span.file].uri {
            let edit = TextEdit::new(analysis.range(*span), set_apart(analysis, *span, spelled));
            files.entry(uri.as_str()).or_insert_with(|| (uri.clone(), Vec::new())).1.push(edit);
        }
    }
    WorkspaceEdit::new(files.into_values().collect())
}

/// `spelled`, with a space on each side where it would run into a word, as it would in `` on`a b`if ``.
fn set_apart(model: &Analysis, span: Span, spelled: &str) -> String {
    let text = model.files[span.file].text.as_str();
    let gap = |neighbour: Option<char>| if neighbour.is_some_and(unicode_ident::is_xid_continue) { " " } else { "" };
    let (before, after) = (text[..span.start as usize].chars().next_back(), text[span.end as usize..].chars().next());
    format!("{}{spelled}{}", gap(before), gap(after))
}
