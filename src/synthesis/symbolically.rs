//! Synthesis on the symbolic engine.

use super::{Engine, Outcome, Problem, Region, Solution, warnings};
use crate::budget::Limit;
use crate::engine::symbolic::{self, Product};
use crate::interrupt::enforce;
use crate::solve::{Arena, Won, solve};
use crate::supervisor::Supervisor;

/// Up to this many configurations, a strategy's closed loop is listed to see which events it really takes.
const LISTED: usize = 500;

pub fn synthesize(problem: &Problem) -> Result<Outcome, Limit> {
    let Problem { stepper, objective, order, budget, .. } = problem;
    symbolic::with_product(stepper, objective, order, budget, |product| conclude(problem, product))
}

fn conclude(problem: &Problem, product: &Product) -> Outcome {
    let Problem { stepper, objective, budget, request, .. } = problem;
    let model = stepper.model;
    let Won { controlled, strategy, .. } = solve(product, objective, budget);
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
