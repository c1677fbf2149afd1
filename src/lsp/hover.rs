//! What a name is, in words.

use super::analysis::Analysis;
use super::workspace::{Cursor, Workspace};
use crate::check::{Symbol, SymbolKind};
use crate::source::Span;
use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

/// The most characters of a declaration that are quoted.
const LONGEST_QUOTE: usize = 200;

/// The answer is plain text, so that no name or comment is taken for markup.
pub fn hover(workspace: &Workspace, params: HoverParams) -> Option<Hover> {
    let Cursor { analysis, at } = workspace.cursor(&params.text_document_position_params)?;
    let (span, symbols) = analysis.names().at(at)?;
    let paragraphs = symbols.iter().flat_map(|symbol| [summary(&analysis, symbol), comment(&analysis, symbol)]);
    let mut paragraphs: Vec<_> = paragraphs.filter(|paragraph| !paragraph.is_empty()).collect();
    paragraphs.dedup();
    let contents = MarkupContent { kind: MarkupKind::PlainText, value: paragraphs.join("\n\n") };
    Some(Hover { contents: HoverContents::Markup(contents), range: Some(analysis.range(span)) })
}

/// One line: what the checker found or, where it has not been, the head of the declaration.
pub fn summary(analysis: &Analysis, symbol: &Symbol) -> String {
    let head = || {
        let line = analysis.text(symbol.span).lines().next().unwrap_or_default();
        line.trim_end_matches([';', '{', ' ']).chars().take(LONGEST_QUOTE).collect::<String>()
    };
    match (symbol.kind, symbol.detail.as_str()) {
        (SymbolKind::Event, "") => format!("{}: event", head()),
        (SymbolKind::State, "") => format!("{}: state", head()),
        (_, "") => head(),
        (SymbolKind::Event | SymbolKind::State | SymbolKind::EnumValue, detail) => format!("{}: {detail}", head()),
        (_, detail) => detail.to_owned(),
    }
}

/// The `//` lines straight above a declaration, or else the comment at the end of its line.
fn comment(analysis: &Analysis, symbol: &Symbol) -> String {
    if matches!(symbol.kind, SymbolKind::Index | SymbolKind::Parameter) {
        return String::new();
    }
    let Span { file, start, .. } = symbol.name_span;
    let (before, after) = analysis.files[file].text.as_str().split_at(start as usize);
    let above = before.rsplit('\n').skip(1).map_while(|line| line.trim().strip_prefix("//"));
    let mut lines: Vec<_> = above.collect();
    if lines.is_empty() {
        let rest = Span::new(file, before.len()..before.len() + after.lines().next().map_or(0, str::len));
        let comments = analysis.trees.get(&file).into_iter().flat_map(|tree| &tree.comments);
        lines.extend(
            comments.filter(|&&span| rest.contains(span)).find_map(|&span| analysis.text(span).strip_prefix("//")),
        );
    }
    lines.iter().rev().map(|line| line.trim_start_matches('/').trim()).collect::<Vec<_>>().join("\n")
}
