//! Finds infinite runs that satisfy an acceptance condition.

use super::board::{Board, Hop, end_of};
use crate::bdd::Direction::Backward;
use crate::model::{Formula, State};
use crate::solve::{Arena, Colour, Colours, Moves, States, children, recurrent};

/// A path that ends in a cycle.
#[derive(Clone, Debug)]
pub struct Lasso {
    pub hops: Vec<Hop>,
    /// The first of `hops` that belongs to the cycle.
    pub cycle: usize,
}

/// Strongly connected states, and the colours of the steps that connect them.
struct Knot<S> {
    states: S,
    shown: Colours,
}

/// The runs inside a region that satisfy a formula.
pub struct Aim<S> {
    formula: Formula<Colour>,
    recurrent: S,
    /// The states in which such a run begins.
    pub possible: S,
}

impl<A: Arena> Board<'_, A> {
    pub fn aim(&self, formula: Formula<Colour>, region: &A::Set) -> Aim<A::Set> {
        let recurrent = recurrent(self.arena, &self.any, region, &formula);
        Aim { possible: self.arena.closure(Backward, &self.any, &recurrent, region), recurrent, formula }
    }

    /// A run from `start` that meets `aim`, if there is one.
    pub fn lasso(&self, start: &State, aim: &Aim<A::Set>) -> Option<Lasso> {
        if !self.contains(&aim.possible, start) {
            return None;
        }
        let (mut label, mut region) = (self.any.allowed.clone(), aim.recurrent.clone());
        // Every state of `region` can reach a good cycle in it, and each round leaves fewer states or colours.
        loop {
            let mut hops = self.path(start, &self.any, &aim.possible, &region);
            let (anchor, moves) = (end_of(start, &hops).clone(), Moves::within(&label));
            let onward = self.onward(&anchor, &moves, &region);
            let knot = self.knot(&anchor, &moves, &onward);
            if self.is_cyclic(&knot, &moves) && holds(&aim.formula, &knot.shown) {
                let cycle = hops.len();
                hops.extend(self.tour(&anchor, Vec::new(), &knot, &aim.formula));
                return Some(Lasso { hops, cycle });
            }
            let good_part = |label: Colours, states: &A::Set| {
                let part = recurrent(self.arena, &Moves::within(&label), states, &aim.formula);
                (!part.is_empty()).then_some((label, part))
            };
            let inside = self.good_labels(&aim.formula, &knot).into_iter().find_map(|l| good_part(l, &knot.states));
            (label, region) = inside.or_else(|| good_part(label, &onward.minus(&knot.states)))?;
        }
    }

    /// A cycle inside `region` that begins with `first` from `start` and satisfies `formula`, if there is one.
    pub fn cycle(&self, start: &State, first: &Hop, region: &A::Set, formula: &Formula<Colour>) -> Option<Vec<Hop>> {
        let own = self.colours(start, first.event);
        let mut pending = vec![(self.any.allowed.clone(), region.clone())];
        while let Some((label, region)) = pending.pop() {
            let moves = Moves::within(&label);
            let knot = self.knot(start, &moves, &self.onward(start, &moves, &region));
            if !self.contains(&knot.states, &first.target) {
                continue;
            }
            if holds(formula, &knot.shown) {
                return Some(self.tour(start, vec![first.clone()], &knot, formula));
            }
            let labels = self.good_labels(formula, &knot).into_iter().filter(|label| own.is_subset(label));
            pending.extend(labels.map(|label| (label, knot.states.clone())));
        }
        None
    }

    /// The strongly connected component of `state`, given the states that it can reach.
    fn knot(&self, state: &State, moves: &Moves<A::Set>, onward: &A::Set) -> Knot<A::Set> {
        let states = self.arena.closure(Backward, moves, &self.points.singleton(state), onward);
        Knot { shown: self.arena.shown(moves, &states), states }
    }

    fn is_cyclic(&self, knot: &Knot<A::Set>, moves: &Moves<A::Set>) -> bool {
        !self.arena.image(Backward, moves, &knot.states, &knot.states).is_empty()
    }

    /// The largest proper subsets of the knot's colours that satisfy `formula`, if the whole does not.
    fn good_labels(&self, formula: &Formula<Colour>, knot: &Knot<A::Set>) -> Vec<Colours> {
        if holds(formula, &knot.shown) {
            Vec::new()
        } else {
            children(formula, &knot.shown, || self.arena.keep_alive())
        }
    }

    /// Continues `hops` to a cycle through `anchor`, with a detour only for a colour that `formula` still misses.
    fn tour(&self, anchor: &State, mut hops: Vec<Hop>, knot: &Knot<A::Set>, formula: &Formula<Colour>) -> Vec<Hop> {
        let (moves, home) = (Moves::within(&knot.shown), self.points.singleton(anchor));
        let by_way_of = |from: &State, last: &Moves<A::Set>, target: &A::Set| {
            let sources = self.arena.image(Backward, last, target, &knot.states);
            let mut path = self.path(from, &moves, &knot.states, &sources);
            path.push(self.hop(end_of(from, &path), last, target));
            path
        };
        let seen = |hops: &[Hop]| {
            let mut seen = self.problem.objective.no_colours();
            for (at, hop) in hops.iter().enumerate() {
                seen.union_with(&self.colours(end_of(anchor, &hops[..at]), hop.event));
            }
            seen
        };
        loop {
            let mut closed = hops.clone();
            let mut wanted = missing(formula, &seen(&hops), &knot.shown);
            if wanted.is_none() {
                if hops.is_empty() || end_of(anchor, &hops) != anchor {
                    closed.extend(by_way_of(end_of(anchor, &hops), &moves, &home));
                }
                wanted = missing(formula, &seen(&closed), &knot.shown);
            }
            let Some(colour) = wanted else { return closed };
            hops.extend(by_way_of(end_of(anchor, &hops), &moves.showing([colour]), &knot.states));
        }
    }
}

fn holds(formula: &Formula<Colour>, colours: &Colours) -> bool {
    formula.holds(&|&colour| colours.contains(colour))
}

/// A colour that brings `seen` nearer to satisfying `formula`, which its superset `shown` does. `None` if it does too.
fn missing(formula: &Formula<Colour>, seen: &Colours, shown: &Colours) -> Option<Colour> {
    match formula {
        _ if holds(formula, seen) || !holds(formula, shown) => None,
        Formula::Inf(colour) | Formula::Fin(colour) => Some(*colour),
        Formula::And(parts) | Formula::Or(parts) => parts.iter().find_map(|part| missing(part, seen, shown)),
    }
}
