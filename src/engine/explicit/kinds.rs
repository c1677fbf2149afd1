//! Sorts steps into kinds: those of one kind have the same event and show the same colours.

use crate::model::{Cond, EventId, Model};
use crate::solve::{Colour, Colours, Objective};
use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub struct Kinds {
    /// Starts with every event showing no colour, so that such a kind has its event's number.
    pub all: IndexSet<(EventId, Colours), FxBuildHasher>,
    /// Each colour's condition for an event that it does not name.
    by_default: Vec<Cond>,
    /// The conditions of the colours that name the event.
    by_event: IndexVec<EventId, Vec<(Colour, Cond)>>,
}

impl Kinds {
    pub fn new(model: &Model, objective: &Objective) -> Kinds {
        let mut by_event = index_vec![Vec::new(); model.events.len()];
        for (colour, cond) in objective.colours.iter().enumerate() {
            cond.events().into_iter().for_each(|event| by_event[event].push((colour, cond.given(Some(event)))));
        }
        Kinds {
            all: model.events.indices().map(|event| (event, objective.no_colours())).collect(),
            by_default: objective.colours.iter().map(|cond| cond.given(None)).collect(),
            by_event,
        }
    }

    pub fn are_coloured(&self) -> bool {
        !self.by_default.is_empty()
    }

    /// The colours of a step from `state` whose event no colour names.
    pub fn colours_in(&self, state: &[i64]) -> Colours {
        let mut colours = Colours::with_capacity(self.by_default.len() + 1);
        colours.extend((0..self.by_default.len()).filter(|&colour| self.by_default[colour].holds(state)));
        colours
    }

    /// The kind of the step that takes `event` from `state`, given [`Kinds::colours_in`] that state.
    pub fn of(&mut self, state: &[i64], mut colours: Colours, event: EventId) -> u32 {
        self.by_event[event].iter().for_each(|(colour, cond)| colours.set(*colour, cond.holds(state)));
        self.all.insert_full((event, colours)).0 as u32
    }
}
