//! Reachability that stays fast when steps read far more bits than they write.
//!
//! Saturation files a relation under the first bit that it tests. A supervisor's guards and memory sit at the top of
//! the order, so nearly every step of a closed loop would be filed there. Instead the relations are split bit by bit:
//! the steps that keep a bit are closed within each half of the set, and only those that flip it cross over.

use crate::bdd::{Bdd, Direction, Manager, Schedule, current, next};
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// The most different sets of relations that are split at one bit. Any more are left to plain saturation.
const MOST_SPLITS_PER_BIT: usize = 32;

/// The most results that are remembered. They keep their nodes from being collected.
const MOST_RESULTS: usize = 1 << 20;

/// Closures under one set of relations.
pub struct Reach<'m> {
    manager: &'m Manager,
    root: Rc<Steps<'m>>,
    known: RefCell<Known<'m>>,
}

#[derive(Default)]
struct Known<'m> {
    steps: FxHashMap<Vec<Bdd<'m>>, Rc<Steps<'m>>>,
    splits_at: FxHashMap<u32, usize>,
    /// By the number of the steps, whether forward, the set, and the set's bound.
    results: FxHashMap<(usize, bool, Bdd<'m>, Bdd<'m>), Bdd<'m>>,
}

/// Relations, none of them constant.
struct Steps<'m> {
    number: usize,
    relations: Vec<Bdd<'m>>,
    /// The first bit that any of them tests.
    bit: u32,
    plan: OnceCell<Plan<'m>>,
}

enum Plan<'m> {
    /// For each value of the bit, what is left of the steps that keep it and of those that flip it.
    Split {
        keeping: [Rc<Steps<'m>>; 2],
        flipping: [Vec<Bdd<'m>>; 2],
    },
    Saturate(Schedule<'m>),
}

impl<'m> Reach<'m> {
    pub fn new(manager: &'m Manager, relations: impl IntoIterator<Item = Bdd<'m>>) -> Reach<'m> {
        let mut known = Known::default();
        Reach { manager, root: known.steps(relations), known: RefCell::new(known) }
    }

    /// The configurations that a path inside `within` connects to `set`.
    pub fn closure(&self, direction: Direction, set: &Bdd<'m>, within: &Bdd<'m>) -> Bdd<'m> {
        self.close(&self.root, direction, set & within, within)
    }

    #[expect(clippy::mutable_key_type, reason = "a diagram hashes by its root, not by its manager")]
    fn close(&self, steps: &Steps<'m>, direction: Direction, set: Bdd<'m>, within: &Bdd<'m>) -> Bdd<'m> {
        if steps.relations.is_empty() || set.is_false() || set == *within {
            return set;
        }
        let key = |set| (steps.number, direction == Direction::Forward, set, within.clone());
        if let Some(known) = self.known.borrow().results.get(&key(set.clone())) {
            return known.clone();
        }
        let closed = self.close_afresh(steps, direction, &set, within);
        let results = &mut self.known.borrow_mut().results;
        if results.len() >= MOST_RESULTS {
            results.clear();
        }
        results.extend([(key(set), closed.clone()), (key(closed.clone()), closed.clone())]);
        closed
    }

    fn close_afresh(&self, steps: &Steps<'m>, direction: Direction, set: &Bdd<'m>, within: &Bdd<'m>) -> Bdd<'m> {
        let bit = steps.bit.min(set.top() / 2).min(within.top() / 2);
        let (mut sets, bounds) = (halves(set, current(bit)), halves(within, current(bit)));
        if bit < steps.bit {
            sets = [0, 1].map(|value| self.close(steps, direction, sets[value].clone(), &bounds[value]));
        } else {
            let (keeping, flipping) = match steps.plan.get_or_init(|| self.known.borrow_mut().plan(self.manager, steps))
            {
                Plan::Split { keeping, flipping } => (keeping, flipping),
                Plan::Saturate(schedule) => return schedule.closure(direction, set, within),
            };
            let mut grown = [true; 2];
            while let Some(from) = grown.iter().position(|&grown| grown) {
                let to = 1 - from;
                sets[from] = self.close(&keeping[from], direction, sets[from].clone(), &bounds[from]);
                grown[from] = false;
                for relation in &flipping[if direction == Direction::Forward { from } else { to }] {
                    let more = &sets[to] | &sets[from].image(direction, relation, &bounds[to]);
                    grown[to] |= more != sets[to];
                    sets[to] = more;
                }
            }
        }
        self.manager.level(current(bit)).choose(&sets[1], &sets[0])
    }
}

impl<'m> Known<'m> {
    /// The constant true is the step that changes nothing, which adds nothing to a closure.
    fn steps(&mut self, relations: impl IntoIterator<Item = Bdd<'m>>) -> Rc<Steps<'m>> {
        let relations: Vec<_> = relations.into_iter().filter(|step| !step.is_false() && !step.is_true()).collect();
        let number = self.steps.len();
        let steps = self.steps.entry(relations).or_insert_with_key(|relations| {
            let bit = relations.iter().map(Bdd::top).fold(u32::MAX, u32::min) / 2;
            Rc::new(Steps { number, relations: relations.clone(), bit, plan: OnceCell::new() })
        });
        Rc::clone(steps)
    }

    fn plan(&mut self, manager: &'m Manager, steps: &Steps<'m>) -> Plan<'m> {
        let splits = self.splits_at.entry(steps.bit).or_default();
        if *splits == MOST_SPLITS_PER_BIT {
            return Plan::Saturate(Schedule::new(manager, steps.relations.iter().cloned()));
        }
        *splits += 1;
        let (mut keeping, mut flipping) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
        for relation in &steps.relations {
            for (value, rest) in halves(relation, current(steps.bit)).into_iter().enumerate() {
                // A relation that does not mention the bit's next value keeps it.
                let after = halves(&rest, next(steps.bit));
                if rest.top() == next(steps.bit) && !after[1 - value].is_false() {
                    flipping[value].push(after[1 - value].clone());
                }
                keeping[value].push(after[value].clone());
            }
        }
        Plan::Split { keeping: keeping.map(|relations| self.steps(relations)), flipping }
    }
}

/// The cofactors of `function`, which tests nothing above `level`.
fn halves<'m>(function: &Bdd<'m>, level: u32) -> [Bdd<'m>; 2] {
    match function.branches() {
        Some((top, low, high)) if top == level => [low, high],
        _ => [function.clone(), function.clone()],
    }
}
