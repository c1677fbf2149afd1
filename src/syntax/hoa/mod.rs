//! Automata in the Hanoi Omega-Automata format (HOA), whose atomic propositions are expressions of a model.

mod formula;
mod labels;
mod parse;

pub use labels::{Label, LabelId, Labels};
pub use parse::parse;

use super::tree::{Expr, Name};
use crate::diagnostic::Diagnostic;
use crate::model::Formula;
use crate::source::Span;

/// An automaton with one initial state and no universal branching. Whether its labels overlap depends on what its
/// propositions mean, which is for the checker to say.
pub struct Automaton {
    /// The `name:` item.
    pub title: Option<String>,
    pub propositions: Vec<Proposition>,
    pub labels: Labels,
    /// In the order of their numbers. There is at least one.
    pub states: Vec<State>,
    /// The initial state, and where it is named.
    pub start: (usize, Span),
    /// The acceptance condition, and where it is stated.
    pub acceptance: (Formula<Mark>, Span),
}

pub struct Proposition {
    pub name: Name,
    /// The name as an expression. It need not be one if it is an event's name.
    pub expression: Result<Expr, Box<Diagnostic>>,
    /// Whether the `controllable-AP:` item lists it.
    pub controllable: bool,
}

pub struct State {
    /// Its own name if no other state has that, and otherwise `s` and its number.
    pub name: Name,
    pub edges: Vec<Edge>,
}

pub struct Edge {
    pub label: LabelId,
    pub target: usize,
    /// The acceptance sets of the edge and of its source, sorted.
    pub sets: Vec<u32>,
    pub span: Span,
}

/// An acceptance set, or its complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mark {
    pub set: u32,
    pub complemented: bool,
}

/// Which of a state's edges have a [`Mark`].
pub enum Marked {
    All,
    /// Those with these labels, and not all.
    Some(Vec<LabelId>),
}

impl Automaton {
    /// The states that have edges with `mark`, by their numbers.
    pub fn marked(&self, mark: Mark) -> impl Iterator<Item = (usize, Marked)> {
        self.states.iter().enumerate().filter_map(move |(number, state)| {
            let edges =
                state.edges.iter().filter(|edge| edge.sets.binary_search(&mark.set).is_ok() != mark.complemented);
            match edges.map(|edge| edge.label).collect::<Vec<_>>() {
                labels if labels.is_empty() => None,
                labels if labels.len() == state.edges.len() => Some((number, Marked::All)),
                labels => Some((number, Marked::Some(labels))),
            }
        })
    }

    pub fn edge_count(&self) -> usize {
        self.states.iter().map(|state| state.edges.len()).sum()
    }
}

/// Adds to `error` how to obtain an automaton that can be read.
pub fn advise_determinising(error: Diagnostic) -> Diagnostic {
    error.hint(
        "determinise it with Spot's `autfilt --deterministic --generic`, or translate the formula with \
         `ltl2tgba --deterministic --generic` or Owl's `ltl2dela`",
    )
}
