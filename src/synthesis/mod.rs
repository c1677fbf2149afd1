//! From a model to its supervisor: chooses an engine, runs the solver, and gathers the result.

use crate::diagnostic::Diagnostic;
use crate::model::EventId;
use crate::supervisor::Supervisor;
use index_vec::IndexVec;
use num_bigint::BigUint;

/// How states are represented while solving.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Chosen from the model.
    #[default]
    Auto,
    /// Every state listed: for flat automata.
    Explicit,
    /// Decision diagrams: for products of many components.
    Symbolic,
    /// The reduction to a parity game of Majumdar and Schmuck: a second opinion on small models.
    Reference,
}

/// What to compute.
#[derive(Clone, Copy, Debug, Default)]
pub struct Request {
    pub engine: Engine,
    /// Whether to fill in [`Solution::region`].
    pub region: bool,
}

/// The answer to a synthesis problem.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The engine that answered, never `Auto`.
    pub engine: Engine,
    /// `None` if no supervisor exists.
    pub solution: Option<Solution>,
    pub warnings: Vec<Diagnostic>,
    /// The most decision-diagram nodes held at once.
    pub peak_nodes: usize,
}

/// A supervisor, and what is known of it.
#[derive(Clone, Debug)]
pub struct Solution {
    pub supervisor: Supervisor,
    /// How many of the model's states can be reached from a winning initial state through winning states.
    pub controlled_states: BigUint,
    /// Whether the supervisor allows every step that stays in the winning region.
    pub maximal: bool,
    pub region: Option<Region>,
}

/// The controlled states and the steps between them, which depend on neither engine nor strategy.
#[derive(Clone, Debug)]
pub struct Region {
    /// Allows every step that stays in the winning region. It is a valid supervisor only if the solution is maximal.
    pub permissive: Supervisor,
    /// For each event, the number of controlled states in which `permissive` lets it occur.
    pub enabling: IndexVec<EventId, BigUint>,
}

/// Solves the synthesis problem that `model` states.
pub fn synthesize(
    _model: &crate::model::Model,
    _request: Request,
    _budget: &crate::budget::Budget,
) -> Result<Outcome, crate::budget::Limit> {
    todo!()
}
