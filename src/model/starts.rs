//! What a model leaves open at the start.

use super::{Cond, Model, Search, Term, VarId};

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
