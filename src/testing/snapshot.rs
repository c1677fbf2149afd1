//! A model's behaviour as text that depends on no comment, layout, order of declaration or engine.
//!
//! It describes the [`Region`]: the controlled states and every step between them. That is the closed loop of the
//! most permissive supervisor if there is one, and otherwise all that the many possible supervisors have in common.

use super::listing::listing;
use super::natural::Natural;
use crate::budget::{Budget, Limit};
use crate::diagnostic::printable;
use crate::model::{EventId, Model};
use crate::supervisor::{Diagram, NodeId, Supervisor};
use crate::synthesis::{Region, Solution};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

/// What the first line says before the version.
pub const HEADER: &str = "sctc snapshot ";

/// The version of the format.
pub const VERSION: u32 = 1;

/// States are listed up to this many, and up to this many transitions. Changing either changes the format.
const LISTED_STATES: usize = 100;
const LISTED_TRANSITIONS: usize = 1000;

/// The snapshot of a model, given its solution if it has one. That must have been requested with its region.
pub fn snapshot(model: &Model, solution: Option<&Solution>, budget: &Budget) -> Result<String, Limit> {
    budget.phase("the snapshot");
    let mut lines = vec![
        format!("{HEADER}{VERSION}"),
        String::new(),
        format!("result: {}", if solution.is_some() { "supervisor" } else { "none" }),
        format!("semantics: {}", if model.is_terminating() { "terminating" } else { "nonterminating" }),
    ];
    if let Some(solution) = solution {
        lines.extend(behaviour(model, solution, budget)?);
    }
    Ok(lines.iter().map(|line| format!("{}\n", printable(line).trim_end())).collect())
}

fn behaviour(model: &Model, solution: &Solution, budget: &Budget) -> Result<Vec<String>, Limit> {
    let Region { permissive, enabling } = solution.region.as_ref().expect("the region was requested");
    let mut events: Vec<EventId> = model.events.indices().collect();
    events.sort_by_cached_key(|&id| Natural::of(&model.events[id].name));
    let never = events.iter().filter(|&&id| enabling[id] == BigUint::ZERO);
    let never: Vec<_> = never.map(|&id| model.events[id].name.as_str()).collect();
    let transitions: BigUint = enabling.iter().sum();
    let mut lines = vec![
        format!("maximal: {}", solution.maximal),
        format!("controlled states: {}", solution.controlled_states),
        format!("initial states: {}", initial_states(model, permissive)),
        format!("transitions: {transitions}"),
        format!("never taken: {}", if never.is_empty() { "(none)".to_owned() } else { never.join(", ") }),
        String::new(),
        "states that enable each event:".to_owned(),
    ];
    lines.extend(events.iter().map(|&id| {
        let kind = if model.events[id].controllable { "controllable" } else { "uncontrollable" };
        format!("  {} ({kind}): {}", model.events[id].name, enabling[id])
    }));
    if solution.controlled_states <= LISTED_STATES.into()
        && transitions <= LISTED_TRANSITIONS.into()
        && let Some(closed) = permissive.closed_loop(model, LISTED_STATES, budget)?
    {
        lines.extend(["", if solution.maximal { "closed loop:" } else { "winning region:" }].map(str::to_owned));
        lines.extend(listing(model, &closed, &events));
    }
    Ok(lines)
}

/// How many initial states the supervisor accepts.
fn initial_states(model: &Model, supervisor: &Supervisor) -> BigUint {
    match supervisor {
        Supervisor::Listed(closed) => closed.initial().len().into(),
        Supervisor::Guarded(guards) => {
            let bits: u64 = model.variables.iter().map(|variable| u64::from(variable.domain.bits())).sum();
            let leaves = [(NodeId::FALSE, BigUint::ZERO), (NodeId::TRUE, BigUint::from(1_u8) << bits)];
            solutions(&guards.diagram, guards.initial, &mut leaves.into_iter().collect())
        }
    }
}

/// How many values of all the state's bits satisfy a function: each branch decides half of its own.
fn solutions(diagram: &Diagram, id: NodeId, known: &mut FxHashMap<NodeId, BigUint>) -> BigUint {
    if let Some(node) = diagram.node(id).filter(|_| !known.contains_key(&id)) {
        let both = solutions(diagram, node.low, known) + solutions(diagram, node.high, known);
        known.insert(id, both >> 1_u8);
    }
    known[&id].clone()
}
