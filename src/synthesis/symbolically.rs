//! Synthesis on the symbolic engine.

use super::{Engine, Outcome, Problem, Region, Solution, warnings};
use crate::bdd::Bdd;
use crate::bdd::Direction::Forward;
use crate::budget::Limit;
use crate::engine::symbolic::{self, Product};
use crate::interrupt::enforce;
use crate::solve::{Arena, Moves, Objective, Won, bound, finish};
use crate::supervisor::Supervisor;

/// Up to this many configurations, a strategy's closed loop is listed to see which events it really takes.
const LISTED: usize = 500;

/// The steps that each way to the bound gets at first.
const FIRST_ATTEMPT: u64 = 1 << 16;

pub fn synthesize(problem: &Problem) -> Result<Outcome, Limit> {
    let Problem { stepper, objective, order, budget, .. } = problem;
    symbolic::with_product(stepper, objective, order, budget, |product| conclude(problem, product))
}

/// The result of [`bound`], or the part of it that matters.
///
/// In some models the states that cannot be reached make the work explode, and in others finding those that can be
/// reached is the dearest part. So both ways get the same number of steps, more each time, until one gets through.
/// An attempt that fails leaves its results in the caches for the next.
fn raced_bound<'m>(product: &Product<'m>, objective: &Objective) -> Bdd<'m> {
    let (manager, mut steps) = (product.encoder.manager, FIRST_ATTEMPT);
    let reach = || product.closure(Forward, &Moves::any(objective), &product.initial(), &product.safe());
    loop {
        if let Some(region) = manager.attempt(steps, || bound(product, objective, product.safe())) {
            return region;
        }
        if let Some(reachable) = manager.attempt(steps, reach) {
            return bound(product, objective, reachable);
        }
        steps = steps.saturating_mul(2);
    }
}

fn conclude(problem: &Problem, product: &Product) -> Outcome {
    let Problem { stepper, objective, budget, request, .. } = problem;
    let model = stepper.model;
    let Won { controlled, strategy, .. } = {
        budget.phase("safety and non-blocking");
        finish(product, objective, raced_bound(product, objective), budget)
    };
    if crate::knob("V", 0) == 1 { println!("{} n={}", product.encoder.manager.steps() / 1000, controlled.size()); std::process::exit(0); }
    budget.phase("the supervisor");
    let mut warnings = warnings::of_region(product, stepper, objective, &controlled);
    let solution = (!controlled.is_false()).then(|| {
        let (guards, mut untaken) = match &strategy {
            None => product.permissive_guards(&controlled),
            Some(strategy) => product.strategy_guards(strategy, &controlled),
        };
        let (supervisor, controlled_states) = (Supervisor::Guarded(guards), product.count(&controlled));
        if strategy.is_some() && controlled_states <= LISTED.into() {
            untaken = enforce(supervisor.closed_loop(model, 20 * LISTED, budget))
                .map_or(untaken, |closed| closed.untaken(model));
        }
        warnings.extend(warnings::never_taken(model, &untaken));
        let region = request.region.then(|| Region {
            permissive: if strategy.is_none() {
                supervisor.clone()
            } else {
                Supervisor::Guarded(product.permissive_guards(&controlled).0)
            },
            enabling: model
                .events
                .indices()
                .map(|event| product.count(&product.enabling(event, &controlled)))
                .collect(),
        });
        Solution { supervisor, controlled_states, maximal: strategy.is_none(), region }
    });
    Outcome { engine: Engine::Symbolic, solution, warnings, peak_nodes: product.encoder.manager.peak_nodes() }
}
