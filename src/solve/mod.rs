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
use crate::budget::Budget;

/// What the supervisor can achieve.
pub struct Won<S> {
    /// Winning states: all of the controlled ones, and none that loses.
    pub winning: S,
    /// The states that can be reached from a winning initial state through winning states.
    pub controlled: S,
    /// How to win; `None` if it is enough to stay in the winning region.
    pub strategy: Option<Strategy<S>>,
}

/// Solves the problem; no supervisor exists exactly if `controlled` is empty.
pub fn solve<A: Arena>(arena: &A, objective: &Objective, budget: &Budget) -> Won<A::Set> {
    budget.phase("safety and non-blocking");
    let bound = bound(arena, objective, arena.safe());
    finish(arena, objective, bound, budget)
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

/// The rest of [`solve`], given the result of [`bound`].
pub fn finish<A: Arena>(arena: &A, objective: &Objective, bound: A::Set, budget: &Budget) -> Won<A::Set> {
    let any = Moves::any(objective);
    let reach = |within: &A::Set| arena.closure(Forward, &any, &arena.initial(), within);
    budget.phase("reachability");
    let reachable = reach(&bound);
    let Some(liveness) = &objective.liveness else {
        return Won { winning: bound, controlled: reachable, strategy: None };
    };
    let all_may_be_allowed = |region: &A::Set| {
        budget.phase("maximality");
        cycles::recurrent(arena, &any, region, &liveness.strong.clone().negated()).is_empty()
    };
    if all_may_be_allowed(&reachable) {
        return Won { winning: bound, controlled: reachable, strategy: None };
    }
    budget.phase("the obliging game");
    let (winning, strategy) = game::solve(arena, objective, liveness, &reachable);
    if winning == reachable {
        return Won { winning, controlled: reachable, strategy: Some(strategy) };
    }
    let controlled = reach(&winning);
    Won { strategy: (!all_may_be_allowed(&controlled)).then_some(strategy), winning, controlled }
}
