//! A generator's states, which its file may name by symbol or by index.

use super::State;
use crate::source::Span;
use crate::syntax::foreign::{Read, excerpt, fault};
use rustc_hash::FxHashMap;
use std::fmt;

/// The states of one generator.
pub const MAX_STATES: usize = 1_000_000;

/// How a file refers to a state.
#[derive(Clone, Copy)]
pub enum Key<'k> {
    Name(&'k str),
    Index(u32),
}

impl fmt::Display for Key<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Key::Name(name) => f.write_str(&excerpt(name)),
            Key::Index(index) => index.fmt(f),
        }
    }
}

#[derive(Default)]
pub struct States {
    pub all: Vec<State>,
    by_index: FxHashMap<u32, usize>,
    by_name: FxHashMap<String, usize>,
    highest: u32,
}

impl States {
    pub fn find(&self, key: Key) -> Option<usize> {
        match key {
            Key::Name(name) => self.by_name.get(name).copied(),
            Key::Index(index) => self.by_index.get(&index).copied(),
        }
    }

    /// Adds a state of the state set. One without an index has its position there, counted from 1.
    pub fn declare(&mut self, name: Option<&str>, index: Option<u32>, span: Span) -> Read<usize> {
        let (index, place) = (index.unwrap_or(self.all.len() as u32 + 1), self.all.len());
        if place == MAX_STATES {
            let title = format!("the generator has more than {MAX_STATES} states");
            return Err(fault("limit", title, span, "the limit is reached here").into());
        }
        let keys = name.map(Key::Name).into_iter().chain([Key::Index(index)]);
        if let Some(key) = keys.into_iter().find(|&key| self.find(key).is_some()) {
            let error = fault("duplicate-name", format!("the state {key} is declared twice"), span, "again here");
            return Err(match key {
                Key::Index(_) => error.note("a state with a name and no `#` has its position as its index").into(),
                Key::Name(_) => error.into(),
            });
        }
        self.by_index.insert(index, place);
        self.by_name.extend(name.map(|name| (name.to_owned(), place)));
        self.highest = self.highest.max(index);
        self.all.push(State { index, name: name.map(str::to_owned) });
        Ok(place)
    }

    /// Adds a state that only a transition names.
    pub fn infer(&mut self, key: Key, span: Span) -> Read<usize> {
        match key {
            Key::Name(name) => self.declare(Some(name), Some(self.highest.saturating_add(1)), span),
            Key::Index(index) => self.declare(None, Some(index), span),
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.all.iter().filter_map(|state| state.name.as_deref())
    }
}
