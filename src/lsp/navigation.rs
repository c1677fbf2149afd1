//! Definitions, references and highlights.

use super::imports;
use super::occurrences::Occurrences;
use super::workspace::{Cursor, Workspace};
use crate::source::Span;
use crate::syntax::tree::{Body, ItemKind};
use lsp_types::{
    DocumentHighlight, DocumentHighlightParams, GotoDefinitionParams, GotoDefinitionResponse, Location, ReferenceParams,
};

pub fn definition(workspace: &Workspace, params: GotoDefinitionParams) -> Option<GotoDefinitionResponse> {
    let cursor = workspace.cursor(&params.text_document_position_params)?;
    let targets = match named_file(workspace, &cursor) {
        Some(start) => vec![start],
        None => cursor.analysis.names().at(cursor.at)?.1.iter().map(|symbol| symbol.name_span).collect(),
    };
    Some(targets.into_iter().filter_map(|span| cursor.analysis.location(span)).collect::<Vec<_>>().into())
}

/// The start of the file that the string at the cursor names.
fn named_file(workspace: &Workspace, Cursor { analysis, at }: &Cursor) -> Option<Span> {
    let name = match &analysis.trees.get(&at.file)?.items.iter().find(|item| item.span.contains(*at))?.kind {
        ItemKind::Import(name) => name,
        ItemKind::Component(component) => match &component.body {
            Body::Automaton(name) if name.span.contains(*at) => name,
            _ => return None,
        },
        _ => return None,
    };
    let identity = workspace.identity_of(&imports::target(&analysis.files[at.file].path, name));
    Some(Span::new(analysis.file(&identity)?, 0..0))
}

pub fn references(workspace: &Workspace, params: ReferenceParams) -> Option<Vec<Location>> {
    let found = Occurrences::of(workspace, &workspace.cursor(&params.text_document_position)?)?;
    let wanted = found.places.values().filter(|place| params.context.include_declaration || !place.declares);
    Some(wanted.filter_map(|place| place.analysis.location(place.span)).collect())
}

pub fn highlights(workspace: &Workspace, params: DocumentHighlightParams) -> Option<Vec<DocumentHighlight>> {
    let Cursor { analysis, at } = workspace.cursor(&params.text_document_position_params)?;
    let names = analysis.names();
    let (_, symbols) = names.at(at)?;
    let is_meant = |id: usize| symbols.iter().any(|symbol| symbol.name_span == names.symbols[id].name_span);
    let mentions = names.mentions.iter().filter(|mention| mention.span.file == at.file && is_meant(mention.symbol));
    let mut highlights: Vec<_> =
        mentions.map(|mention| DocumentHighlight { range: analysis.range(mention.span), kind: None }).collect();
    highlights.dedup();
    Some(highlights)
}
