//! Finds a name in every model that shares it.

use super::analysis::Analysis;
use super::workspace::{Cursor, Workspace};
use crate::source::Span;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

/// The places that must be spelled alike.
///
/// One place may stand for several symbols, as in a file that two models import. All of those belong together.
#[derive(Default)]
pub struct Occurrences {
    /// By the file's identity and the offset.
    pub places: BTreeMap<(PathBuf, u32), Occurrence>,
    /// Every model that holds one of those files, by its main file.
    pub models: BTreeMap<PathBuf, Rc<Analysis>>,
}

pub struct Occurrence {
    pub analysis: Rc<Analysis>,
    pub span: Span,
    pub declares: bool,
}

impl Occurrences {
    /// Those of the name at the cursor, if there is one.
    pub fn of(workspace: &Workspace, Cursor { analysis, at }: &Cursor) -> Option<Occurrences> {
        let mut found = Occurrences::default();
        found.add(analysis, analysis.names().at(*at)?.0, false);
        loop {
            let known = found.places.len();
            let files: BTreeSet<_> = found.places.keys().map(|(file, _)| file).collect();
            for root in files.into_iter().flat_map(|file| workspace.imports.roots(file)) {
                found.models.entry(root).or_insert_with_key(|root| workspace.model(root));
            }
            found.models.clone().values().for_each(|model| found.spread(model));
            if found.places.len() == known {
                return Some(found);
            }
        }
    }

    /// Adds every mention of each symbol that `model` has at one of the places.
    fn spread(&mut self, model: &Rc<Analysis>) {
        let starts: FxHashSet<_> =
            self.places.keys().filter_map(|(identity, start)| Some((model.file(identity)?, *start))).collect();
        let names = model.names();
        let met = names.mentions.iter().filter(|mention| starts.contains(&(mention.span.file, mention.span.start)));
        let symbols: FxHashSet<_> = met.map(|mention| mention.symbol).collect();
        for mention in names.mentions.iter().filter(|mention| symbols.contains(&mention.symbol)) {
            self.add(model, mention.span, mention.span == names.symbols[mention.symbol].name_span);
        }
    }

    fn add(&mut self, analysis: &Rc<Analysis>, span: Span, declares: bool) {
        let place = self.places.entry((analysis.files[span.file].identity.clone(), span.start));
        place.or_insert_with(|| Occurrence { analysis: Rc::clone(analysis), span, declares }).declares |= declares;
    }
}
