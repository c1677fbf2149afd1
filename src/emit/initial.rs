//! Where a supervisor starts by default, and what a caller must tell it to start elsewhere.

use crate::model::{Cond, Model, Search, State, Term, VarId};
use crate::supervisor::{Bit, Guards, NodeId, Slot, Supervisor};
use rustc_hash::{FxHashMap, FxHashSet};

/// A variable about which a search learns nothing in this many steps counts as open, which is always safe.
const SEARCH_STEPS: u64 = 20_000;

/// The variables in which the model's initial states differ, in ascending order. `first` is one of those states.
pub fn open_variables(model: &Model, first: &[i64]) -> Vec<VarId> {
    let differs = |id: VarId| Cond::is(id, first[id.index()]).negated();
    let witness = |cond: Cond, id| Search::new(model, &Cond::all([cond, differs(id)]), SEARCH_STEPS).example();

    // Nearly every variable is fixed by a line of its own, and the rest of the condition is then small.
    let initial = model.initial();
    let mut fixed: Vec<bool> = model.variables.iter().map(|variable| variable.domain.bounds().is_point()).collect();
    for part in initial.conjuncts() {
        if let [id] = part.variables()[..] {
            fixed[id.index()] = fixed[id.index()] || witness(part.clone(), id) == Ok(None);
        }
    }
    let known = |id: VarId| if fixed[id.index()] { Term::constant(first[id.index()]) } else { Term::variable(id) };
    let rest = initial.rewrite(&Cond::event, &known);

    let mut open: Vec<bool> = fixed.iter().map(|fixed| !fixed).collect();
    rest.variables().into_iter().for_each(|id| open[id.index()] = false);
    for id in rest.variables() {
        match (!open[id.index()]).then(|| witness(rest.clone(), id)) {
            Some(Ok(Some(values))) => {
                values.iter().for_each(|&(id, value)| open[id.index()] |= value != first[id.index()])
            }
            Some(Err(_)) => open[id.index()] = true,
            Some(Ok(None)) | None => {}
        }
    }
    model.variables.indices().filter(|id| open[id.index()]).collect()
}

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
