//! The product as a list of states, for the formats of other tools, which have no ⊥.

use crate::budget::{Budget, Limit};
use crate::model::{Cond, Model, Role, Search, Step, Stepper};
use crate::supervisor::{ClosedLoop, Config};
use std::ops::ControlFlow;

/// The most ranges that the search for initial states may try.
const SEARCH_STEPS: u64 = 100_000_000;

/// The states that can be reached without a violation, and the steps between them; `None` past `at_most` states.
pub fn product(model: &Model, at_most: usize, budget: &Budget) -> Result<Option<ClosedLoop>, Limit> {
    let config = |state| Config { state, memory: Vec::new() };
    let (proper, mut initial) = (Cond::all([model.initial(), model.invariant(Role::Spec)]), Vec::new());
    let searched = Search::new(model, &proper, SEARCH_STEPS).states(|state| {
        initial.push(config(state.clone()));
        if initial.len() > at_most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    if searched.is_err() {
        return Ok(None);
    }
    let stepper = Stepper::new(model);
    let step = |from: &Config, event| match stepper.step(&from.state, event) {
        Step::To(state) => Some(config(state)),
        Step::Impossible(_) | Step::Violation(_) => None,
    };
    ClosedLoop::explore(model, &[], initial, step, at_most, budget)
}
