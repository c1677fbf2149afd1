//! Supervisor reduction keeps the closed loop.

use super::{checked, generator, seeds, solved};
use crate::budget::Budget;
use crate::model::{Step, Stepper};
use crate::supervisor::Table;
use crate::synthesis::Engine;

#[test]
fn the_plant_can_do_the_same_under_a_reduced_table() {
    let (budget, mut before, mut after) = (&Budget::default(), 0, 0);
    for seed in seeds::seeds(150) {
        let text = generator::model(seed).text(None);
        let model = checked(&text);
        let Some(solution) = solved(&model, Engine::Explicit) else { continue };
        let closed = solution.supervisor.closed_loop(&model, usize::MAX, budget).unwrap().unwrap();
        let minimal = Table::of(&closed).minimised(budget).unwrap();
        let reduced = minimal.reduced(&model, &closed, budget).unwrap();
        let (stepper, rows) = (Stepper::new(&model), reduced.rows_of(&closed));
        for (id, event) in closed.ids().flat_map(|id| model.events.indices().map(move |event| (id, event))) {
            let is_possible = !matches!(stepper.step(&closed.config(id).state, event), Step::Impossible(_));
            let taken = reduced.next(rows[id.index()], event).filter(|_| is_possible);
            assert_eq!(taken, closed.next(id, event).map(|next| rows[next.index()]), "seed {seed} on\n{text}");
        }
        (before, after) = (before + minimal.rows.len(), after + reduced.rows.len());
    }
    assert!(5 * after < 4 * before, "{before} rows became {after}");
}
