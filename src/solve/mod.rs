//! Terminating and obliging synthesis, written once for any [`Arena`].
//!
//! `docs/theory.md` says why it is sound and complete.

mod arena;
mod colours;
mod cycles;
mod game;
mod objective;
mod strategy;

pub use arena::{Arena, Moves, Pull, States};
pub use colours::{Colour, Colours, children};
pub use cycles::recurrent;
pub use game::{Solver, Subgame};
pub use objective::Objective;
pub use strategy::{Ladder, Rotation, Rung, Strategy};

use crate::bdd::Direction::{Backward, Forward};
use crate::budget::{Budget, threshold};

/// What each way to the bound may spend at first.
const FIRST_EFFORT: u64 = threshold(1 << 16, 8);

/// What the supervisor can achieve.
pub struct Won<S> {
    /// The states that can be reached from a winning initial state through winning states.
    pub controlled: S,
    /// How to win; `None` if it is enough to stay in the winning region.
    pub strategy: Option<Strategy<S>>,
}

/// Solves the problem; no supervisor exists exactly if `controlled` is empty.
pub fn solve<A: Arena>(arena: &A, objective: &Objective, budget: &Budget) -> Won<A::Set> {
    finish(arena, objective, survey(arena, objective, budget), budget)
}

/// The states that can be reached from an initial state inside the [`bound`].
///
/// In some models the states that cannot be reached make the bound explode, and in others finding those that can is
/// the dearest part. So both ways get the same effort, more each time, until one of them gets through.
pub fn survey<A: Arena>(arena: &A, objective: &Objective, budget: &Budget) -> A::Set {
    let (safe, mut effort) = (arena.safe(), FIRST_EFFORT);
    let (bound, reached) = loop {
        budget.phase("safety and non-blocking");
        if let Some(bound) = arena.attempt(effort, || bound(arena, objective, safe.clone())) {
            break (bound, None);
        }
        budget.phase("reachability");
        if let Some(reached) = arena.attempt(effort, || reach(arena, objective, &safe)) {
            budget.phase("safety and non-blocking");
            break (bound(arena, objective, reached.clone()), Some(reached));
        }
        effort = effort.saturating_mul(2);
    };
    budget.phase("reachability");
    reached.filter(|reached| *reached == bound).unwrap_or_else(|| reach(arena, objective, &bound))
}

fn reach<A: Arena>(arena: &A, objective: &Objective, within: &A::Set) -> A::Set {
    arena.closure(Forward, &Moves::any(objective), &arena.initial(), within)
}

/// The largest part of `safe` that is controllable and non-blocking, or non-conflicting.
///
/// For a terminating model this is the supremal controllable, non-blocking sublanguage of Wonham and Ramadge.
/// For a non-terminating one it holds every state of `safe` from which a supervisor exists.
pub fn bound<A: Arena>(arena: &A, objective: &Objective, safe: A::Set) -> A::Set {
    let (any, uncontrollable) = (Moves::any(objective), Moves::any(objective).uncontrollable());
    let mut region = safe;
    let mut lost = arena.states().minus(&region);
    loop {
        let exposed = arena.image(Backward, &uncontrollable, &lost, &region);
        region = region.minus(&arena.closure(Backward, &uncontrollable, &exposed, &region));
        let goal = match &objective.liveness {
            None => arena.marked(&region),
            Some(liveness) => cycles::recurrent(arena, &any, &region, &liveness.weak),
        };
        let alive = arena.closure(Backward, &any, &goal, &region);
        if alive == region {
            return region;
        }
        lost = region.minus(&alive);
        region = alive;
    }
}

/// The rest of [`solve`], after [`survey`] has found what is `reachable`.
pub fn finish<A: Arena>(arena: &A, objective: &Objective, reachable: A::Set, budget: &Budget) -> Won<A::Set> {
    let any = Moves::any(objective);
    let Some(liveness) = &objective.liveness else {
        return Won { controlled: reachable, strategy: None };
    };
    let all_may_be_allowed = |region: &A::Set| {
        budget.phase("maximality");
        cycles::recurrent(arena, &any, region, &liveness.strong.clone().negated()).is_empty()
    };
    if all_may_be_allowed(&reachable) {
        return Won { controlled: reachable, strategy: None };
    }
    budget.phase("the obliging game");
    let (winning, strategy) = game::solve(arena, objective, liveness, &reachable);
    if winning == reachable {
        return Won { controlled: reachable, strategy: Some(strategy) };
    }
    let controlled = reach(arena, objective, &winning);
    Won { strategy: (!all_may_be_allowed(&controlled)).then_some(strategy), controlled }
}
