//! Takes values of the expected sort out of a table's JSON, and gathers the errors.

use super::json::{Json, Member};
use crate::diagnostic::{Diagnostic, closest, printable};
use crate::model::{EventId, Model};
use crate::source::Span;
use crate::supervisor::RowId;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

/// The most errors reported for one file.
const MOST_ERRORS: usize = 20;

/// The most characters of a name that a message repeats.
const LONGEST_NAME: usize = 80;

/// A method that returns `None` has recorded an error.
pub struct Reader<'m> {
    pub model: &'m Model,
    events: Names<'m, EventId>,
    errors: Vec<Diagnostic>,
    unreported: usize,
}

/// An object whose keys all differ.
pub struct Object<'t> {
    pub head: Span,
    pub members: Vec<Member<'t>>,
}

/// The model's things of one sort, by name.
pub struct Names<'m, T> {
    sort: &'static str,
    by_name: FxHashMap<&'m str, T>,
}

impl<'t> Object<'t> {
    pub fn get(&self, key: &str) -> Option<Json<'t>> {
        self.members.iter().find(|member| member.key == key).map(|member| member.value)
    }
}

impl<'m, T: Copy> Names<'m, T> {
    pub fn new(sort: &'static str, names: impl Iterator<Item = (&'m str, T)>) -> Self {
        Names { sort, by_name: names.collect() }
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.by_name.get(name).or_else(|| self.by_name.get(&*normalised(name))).copied()
    }

    /// The error for a `name` that is not among them.
    pub fn unknown(&self, name: &str, span: Span) -> Diagnostic {
        unknown(format!("the model has no {} `{}`", self.sort, quoted(name)), name, span, self.by_name.keys().copied())
    }
}

impl<'m> Reader<'m> {
    pub fn new(model: &'m Model) -> Reader<'m> {
        let events = Names::new("event", model.events.iter_enumerated().map(|(id, event)| (event.name.as_str(), id)));
        Reader { model, events, errors: Vec::new(), unreported: 0 }
    }

    pub fn is_content(&self) -> bool {
        self.errors.is_empty()
    }

    pub fn into_errors(mut self) -> Vec<Diagnostic> {
        if let Some(last) = self.errors.last_mut().filter(|_| self.unreported > 0) {
            last.notes.push(format!("the table has {} more errors", self.unreported));
        }
        self.errors
    }

    pub fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.fail_with(|_| error)
    }

    /// Like [`Reader::fail`], for an error that is costly to word.
    pub fn fail_with<T>(&mut self, error: impl FnOnce(&Self) -> Diagnostic) -> Option<T> {
        if self.errors.len() < MOST_ERRORS {
            self.errors.push(error(self));
        } else {
            self.unreported += 1;
        }
        None
    }

    pub fn expect<'t, T>(&mut self, json: Json<'t>, sort: &str, read: fn(Json<'t>) -> Option<T>) -> Option<T> {
        read(json).or_else(|| {
            let error = Diagnostic::error("table-shape", format!("expected {sort} in the table"));
            let found = match json.sort() {
                "a number" if sort.contains("number") => "this has a fraction or an exponent, or is too large".into(),
                found => format!("this is {found}"),
            };
            self.fail(error.label(json.head(), found))
        })
    }

    pub fn array<'t>(&mut self, json: Json<'t>) -> Option<Vec<Json<'t>>> {
        self.expect(json, "an array", Json::as_array)
    }

    pub fn object<'t>(&mut self, json: Json<'t>) -> Option<Object<'t>> {
        let members = self.expect(json, "an object", Json::as_object)?;
        let mut seen = FxHashMap::default();
        for Member { key, key_span, .. } in &members {
            if let Some(first) = seen.insert(normalised(key), *key_span) {
                let error = Diagnostic::error("table-duplicate", format!("the key `{}` is given twice", quoted(key)));
                return self.fail(error.label(*key_span, "given again here").label(first, "first given here"));
            }
        }
        Some(Object { head: json.head(), members })
    }

    pub fn required<'t>(&mut self, object: &Object<'t>, key: &str) -> Option<Json<'t>> {
        object.get(key).or_else(|| {
            let error = Diagnostic::error("table-shape", format!("the key `{key}` is missing"));
            let error = error.label(object.head, "this object needs it");
            let near = |member: &&Member| closest(&member.key, [key]).is_some() && member.key != "initials";
            self.fail(match object.members.iter().find(near) {
                Some(member) => error.label(member.key_span, format!("did you mean `{key}`?")),
                None => error,
            })
        })
    }

    pub fn event(&mut self, name: &str, span: Span) -> Option<EventId> {
        self.events.get(name).or_else(|| self.fail_with(|reader| reader.events.unknown(name, span)))
    }

    /// The number of one of `rows` states.
    pub fn index(&mut self, json: Json, rows: usize) -> Option<RowId> {
        let index = self.expect(json, "a state's number", Json::as_integer)?;
        usize::try_from(index).ok().filter(|&index| index < rows).map(RowId::new).or_else(|| {
            let error = Diagnostic::error("table-index", format!("the table has no state {index}"));
            self.fail(error.label(json.span, format!("its states are numbered from 0 to {}", rows - 1)))
        })
    }
}

/// A name from the file, short and on one line.
pub fn quoted(name: &str) -> String {
    let ellipsis = name.chars().nth(LONGEST_NAME).map(|_| '…');
    printable(&name.chars().take(LONGEST_NAME).chain(ellipsis).collect::<String>()).into_owned()
}

/// The error for a `name` that is none of `known`, with the nearest of those.
pub fn unknown<'k>(title: String, name: &str, span: Span, known: impl Iterator<Item = &'k str>) -> Diagnostic {
    let error = Diagnostic::error("table-name", title).label(span, "unknown name");
    match closest(name, known) {
        Some(known) => error.hint(format!("did you mean `{known}`?")),
        None => error,
    }
}

/// The name with its accents composed, as a model's names have them.
pub fn normalised(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect() }
}
