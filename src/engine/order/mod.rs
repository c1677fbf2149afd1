//! Chooses the order of the variables, which decides the size of every diagram.
//!
//! Several first orders are improved locally, and the one whose ties span the least distance wins.

mod refine;
mod seeds;
mod ties;

use crate::model::{Cond, Model, Stepper, VarId};
use ties::Ties;

/// An order for the model's product.
pub fn choose(stepper: &Stepper) -> Vec<VarId> {
    arrange(&Ties::of_model(stepper))
}

/// An order for one condition.
pub fn for_condition(model: &Model, cond: &Cond) -> Vec<VarId> {
    arrange(&Ties::of_condition(model, cond))
}

fn arrange(ties: &Ties) -> Vec<VarId> {
    let declared = (0..ties.variables()).collect();
    let seeds = [declared, seeds::breadth_first(ties), seeds::clustered(ties)];
    let refined = seeds.map(|seed| refine::sift(ties, refine::force(ties, seed)));
    if crate::knob("V", 0) == 1 { eprintln!("costs {:?}", refined.iter().map(|o| ties.cost(o) as u64).collect::<Vec<_>>()); }
    let mut best = match crate::knob("SEED", -1) {
        -1 => refined.into_iter().min_by(|a, b| ties.cost(a).total_cmp(&ties.cost(b))).unwrap_or_default(),
        3 => (0..ties.variables()).collect(),
        4 => seeds::clustered(ties),
        n => refined[n as usize].clone(),
    };
    if crate::knob("REV", 0) == 1 { best.reverse(); }
    best.into_iter().map(|at| ties.ids[at]).collect()
}
