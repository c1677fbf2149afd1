//! Finds the states that satisfy a condition, by halving ranges until interval arithmetic settles it.

use super::{Cond, Interval, Model, State, VarId};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

/// The search used up its steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Undecided;

/// A search for solutions of one condition that names no event.
pub struct Search<'a> {
    model: &'a Model,
    /// The variables that the condition reads, those with a conjunct to themselves first.
    variables: Vec<VarId>,
    place: FxHashMap<VarId, usize>,
    /// For each of `variables`, the conjuncts that read it.
    readers: Vec<Vec<&'a Cond>>,
    /// For each of `variables`, the steps that trying one range counts for; one if there is no entry.
    costs: Vec<u64>,
    cond: &'a Cond,
    steps: u64,
}

impl<'a> Search<'a> {
    /// A search that gives up after it has tried `steps` ranges.
    pub fn new(model: &'a Model, cond: &'a Cond, steps: u64) -> Search<'a> {
        let mut conjuncts: Vec<_> = cond.conjuncts().iter().map(|part| (part.variables(), part)).collect();
        conjuncts.sort_by_key(|(read, _)| read.len());
        let (mut variables, mut readers, mut place) = (Vec::new(), Vec::new(), FxHashMap::default());
        for (read, part) in conjuncts {
            for variable in read {
                let at = *place.entry(variable).or_insert_with(|| {
                    variables.push(variable);
                    readers.push(Vec::new());
                    variables.len() - 1
                });
                readers[at].push(part);
            }
        }
        Search { model, variables, place, readers, costs: Vec::new(), cond, steps }
    }

    /// Counts a range for more steps the larger the conjuncts that it is tried on, so that the steps bound the time.
    pub fn weighed(mut self) -> Search<'a> {
        let sizes: FxHashMap<_, _> = self.cond.conjuncts().iter().map(|part| (part.address(), part.size())).collect();
        let cost = |parts: &Vec<&Cond>| 1 + parts.iter().map(|part| sizes[&part.address()]).sum::<u64>() / 8;
        self.costs = self.readers.iter().map(cost).collect();
        self
    }

    pub fn steps_left(&self) -> u64 {
        self.steps
    }

    /// Values of the variables that the condition reads which satisfy it, sorted by variable.
    pub fn example(&mut self) -> Result<Option<Vec<(VarId, i64)>>, Undecided> {
        let mut found = None;
        self.run(&mut |variables, values| {
            let mut example: Vec<_> = variables.iter().copied().zip(values.iter().map(|range| range.min)).collect();
            example.sort_unstable();
            found = Some(example);
            ControlFlow::Break(())
        })?;
        Ok(found)
    }

    /// Visits every whole state that satisfies the condition, until `visit` breaks.
    pub fn states(mut self, mut visit: impl FnMut(&State) -> ControlFlow<()>) -> Result<(), Undecided> {
        for variable in self.model.variables.indices() {
            if !self.place.contains_key(&variable) {
                self.variables.push(variable);
                self.readers.push(Vec::new());
            }
        }
        let mut state = vec![0; self.variables.len()];
        self.run(&mut |variables, values| {
            variables.iter().zip(values).for_each(|(variable, range)| state[variable.index()] = range.min);
            visit(&state)
        })
    }

    fn run(&mut self, visit: &mut impl FnMut(&[VarId], &[Interval]) -> ControlFlow<()>) -> Result<(), Undecided> {
        let whole: Vec<_> = self.variables.iter().map(|&id| self.model.variables[id].domain.bounds()).collect();
        let mut ranges = whole.clone();
        if self.cond.decide(&|id| ranges[self.place[&id]]) == Some(false) {
            return Ok(());
        }
        let Some(&first) = whole.first() else {
            let _ = visit(&[], &[]);
            return Ok(());
        };
        // Variables before `at` have one value each, and those after it have their whole range.
        let (mut pending, mut deepest) = (vec![(0, first)], 0);
        while let Some((at, range)) = pending.pop() {
            self.steps = self.steps.checked_sub(self.costs.get(at).copied().unwrap_or(1)).ok_or(Undecided)?;
            if at < deepest {
                ranges[at..=deepest].copy_from_slice(&whole[at..=deepest]);
            }
            (ranges[at], deepest) = (range, at);
            if self.readers[at].iter().any(|part| part.decide(&|id| ranges[self.place[&id]]) == Some(false)) {
                continue;
            }
            if !range.is_point() {
                let middle = range.min.saturating_add_unsigned(range.max.abs_diff(range.min) / 2);
                pending.push((at, Interval { min: middle + 1, ..range }));
                pending.push((at, Interval { max: middle, ..range }));
            } else if let Some(&next) = whole.get(at + 1) {
                pending.push((at + 1, next));
            } else if self.cond_holds(&ranges) && visit(&self.variables, &ranges).is_break() {
                break;
            }
        }
        Ok(())
    }

    /// Interval arithmetic is exact on single values, short of an overflow, which leaves a condition unsettled.
    fn cond_holds(&self, ranges: &[Interval]) -> bool {
        self.cond.decide(&|id| ranges[self.place[&id]]) == Some(true)
    }
}
