//! What the translations of all formats share: building `.sct` text, and finding names.

use crate::check::limits::MAX_SOURCE_BYTES;
use crate::diagnostic::printable;
use crate::model::Role;
use crate::source::Span;
use crate::syntax::foreign::{Read, fault};
use crate::syntax::quote_name;
use rustc_hash::FxHashMap;
use std::fmt::{Display, Write};
use std::path::Path;

/// Lines of `.sct`. Indenting and wrapping them is left to the formatter.
#[derive(Default)]
pub struct Text {
    text: String,
    /// Bytes that were built on the side.
    aside: usize,
}

impl Text {
    /// Begins with a comment that names the originals.
    pub fn translation_of(paths: &[&Path]) -> Text {
        let mut text = Text::default();
        let names = list(paths.iter().map(|path| path.file_name().unwrap_or(path.as_os_str()).display()));
        text.comment(&format!("Translated by `sctc import` from {names}."));
        text.gap();
        text
    }

    pub fn line(&mut self, line: impl Display) {
        writeln!(self.text, "{line}").expect("a string takes any text");
    }

    pub fn comment(&mut self, comment: &str) {
        self.line(format_args!("// {}", printable(comment)));
    }

    /// `keyword items;`, unless there are no items.
    pub fn listing(&mut self, keyword: &str, items: &str) {
        if !items.is_empty() {
            self.line(format_args!("{keyword} {items};"));
        }
    }

    /// One empty line.
    pub fn gap(&mut self) {
        if !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    pub fn begin(&mut self, role: Role, name: &str) {
        self.line(format_args!("{} {} {{", keyword(role), quote_name(name)));
    }

    /// A component whose body is the automaton in `file`.
    pub fn include(&mut self, role: Role, name: &str, file: &str) {
        self.line(format_args!("{} {} from \"{file}\";", keyword(role), quote_name(name)));
    }

    pub fn end(&mut self) {
        self.line("}");
    }

    /// Counts `bytes` that are yet to be written, as [`Text::within_limit`] counts those that have been.
    pub fn make_room(&mut self, bytes: usize, span: Span) -> Read<()> {
        self.aside += bytes;
        self.within_limit(span)
    }

    /// Fails, and blames `span`, once the text is too long.
    pub fn within_limit(&self, span: Span) -> Read<()> {
        if self.text.len().max(self.aside) <= MAX_SOURCE_BYTES {
            return Ok(());
        }
        let label = format!("it passes {} MiB here", MAX_SOURCE_BYTES >> 20);
        Err(fault("limit", "the translation is too large", span, label).into())
    }

    pub fn into_string(self) -> String {
        self.text
    }
}

fn keyword(role: Role) -> &'static str {
    if role == Role::Plant { "plant" } else { "spec" }
}

/// `items`, separated by commas.
pub fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    joined(items, ", ")
}

pub fn joined(items: impl IntoIterator<Item = impl Display>, joint: &str) -> String {
    let mut text = String::new();
    for (index, item) in items.into_iter().enumerate() {
        write!(text, "{}{item}", if index == 0 { "" } else { joint }).expect("a string takes any text");
    }
    text
}

/// Hands out names that differ from all before them.
#[derive(Default)]
pub struct Namer {
    /// Each name that is taken, and the last number that was put after it.
    taken: FxHashMap<String, usize>,
}

impl Namer {
    pub fn reserve(&mut self, name: &str) {
        self.taken.entry(name.to_string()).or_insert(1);
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.taken.contains_key(name)
    }

    /// `wish` if it is free, and otherwise `wish_2`, `wish_3` and so on.
    pub fn fresh(&mut self, wish: &str) -> String {
        let mut name = wish.to_string();
        while self.is_taken(&name) {
            let number = self.taken.get_mut(wish).expect("the wish is taken");
            *number += 1;
            name = format!("{wish}_{number}");
        }
        self.reserve(&name);
        name
    }
}
