//! A supervisor as an automaton over events.

use super::ClosedLoop;
use crate::model::{EventId, State};
use index_vec::{IndexVec, define_index_type};

define_index_type! {
    /// A state of a [`Table`].
    pub struct RowId = u32;
}

/// A deterministic automaton that follows the plant's events. A controllable event that a row lacks is disabled there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    /// Each initial state of the model that the supervisor accepts, and the row in which it then starts.
    pub initial: Vec<(State, RowId)>,
    /// Each row's steps, in the order of their events.
    pub rows: IndexVec<RowId, Vec<(EventId, RowId)>>,
}

impl Table {
    /// One row for each configuration.
    pub fn of(closed: &ClosedLoop) -> Table {
        let row = |id: super::ConfigId| RowId::new(id.index());
        Table {
            initial: closed.initial().map(|id| (closed.config(id).state, row(id))).collect(),
            rows: closed.ids().map(|id| closed.steps(id).map(|(event, to)| (event, row(to))).collect()).collect(),
        }
    }

    pub fn next(&self, row: RowId, event: EventId) -> Option<RowId> {
        let steps = &self.rows[row];
        steps.binary_search_by_key(&event, |&(taken, _)| taken).ok().map(|at| steps[at].1)
    }
}
