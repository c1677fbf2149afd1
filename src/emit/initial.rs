//! Where a supervisor starts by default, and what a caller must tell it to start elsewhere.

pub use crate::model::open_variables;
use crate::model::{Model, State};
use crate::supervisor::{Bit, Guards, NodeId, Slot, Supervisor};
use rustc_hash::{FxHashMap, FxHashSet};

/// The first, in ascending order, of the initial states that the supervisor accepts. It depends on no engine's order
/// of the variables, so all forms and formats agree on it.
pub fn least_accepted(model: &Model, supervisor: &Supervisor) -> State {
    let mut some =
        supervisor.initial_states(model, if let Supervisor::Listed(_) = supervisor { usize::MAX } else { 2 });
    match supervisor {
        Supervisor::Guarded(guards) if some.len() > 1 => least_in_diagram(model, guards),
        _ => some.swap_remove(0),
    }
}

/// Clears one bit after another, the most significant first, unless that leaves no accepted state.
fn least_in_diagram(model: &Model, guards: &Guards) -> State {
    let (mut chosen, mut state) = (FxHashMap::default(), Vec::new());
    for (id, variable) in model.variables.iter_enumerated() {
        let mut offset = 0;
        for bit in (0..variable.domain.bits()).rev() {
            let test = Bit { slot: Slot::Variable(id), bit };
            chosen.insert(test, false);
            if !accepts_some(guards, &chosen) {
                chosen.insert(test, true);
                offset |= 1 << bit;
            }
        }
        state.push(variable.domain.bounds().min.wrapping_add_unsigned(offset));
    }
    state
}

/// Whether an accepted initial state has the chosen bits.
fn accepts_some(guards: &Guards, chosen: &FxHashMap<Bit, bool>) -> bool {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![guards.initial]);
    while let Some(id) = pending.pop() {
        match guards.diagram.node(id) {
            None if id == NodeId::TRUE => return true,
            Some(node) if seen.insert(id) => match chosen.get(&node.test) {
                Some(&set) => pending.push(if set { node.high } else { node.low }),
                None => pending.extend([node.high, node.low]),
            },
            _ => {}
        }
    }
    false
}
