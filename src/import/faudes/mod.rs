//! Generators in the file format of libFAUDES, in its token form, its XML form, or a mixture.

mod parse;
mod state_lists;
mod states;
mod tokens;

pub use parse::parse;

use crate::source::Span;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// A finite automaton. States and events are named by their places in `states` and `events`.
pub struct Generator {
    pub title: Option<String>,
    /// Its begin tag.
    pub span: Span,
    pub events: IndexMap<String, Event, FxBuildHasher>,
    pub states: Vec<State>,
    pub transitions: Vec<Transition>,
    pub initial: Vec<(usize, Span)>,
    pub marked: Vec<(usize, Span)>,
    /// The pairs, and the begin tag of their section.
    pub rabin: Option<(Vec<RabinPair>, Span)>,
}

#[derive(Clone, Copy)]
pub struct Event {
    pub controllable: bool,
    pub observable: bool,
    pub span: Span,
}

pub struct State {
    pub index: u32,
    pub name: Option<String>,
}

pub struct Transition {
    pub source: usize,
    pub event: usize,
    pub target: usize,
    pub span: Span,
}

/// It accepts a run that visits `recurrent` infinitely often, and in the end stays within `invariant`.
pub struct RabinPair {
    pub recurrent: Vec<(usize, Span)>,
    pub invariant: Vec<(usize, Span)>,
}
