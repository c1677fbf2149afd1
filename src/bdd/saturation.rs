//! Closes a set under several relations, from the bottom level up.
//!
//! This is constrained saturation (Ciardo and Zhao): the levels below a bit are brought to their fixpoint before the
//! steps that change that bit are taken, so the sets on the way stay close to the final one in size. A relation that
//! only reads a bit is handed down to the levels below, once for each value (conditional locality, by Molnár and
//! Majzik), so a guard on a distant component does not lift its event to the top.

use super::image::{Direction, Groups};
use super::kernel::Kernel;
use super::store::{BOTTOM, FALSE, Id, TRUE};
use crate::budget::threshold;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::rc::Rc;

/// The top of a relation that tests nothing, and of a context without relations.
const NO_BIT: u32 = BOTTOM & !1;

/// Contexts can multiply with each bit that is read. Once they hold this many relations, no more are handed down.
const MOST_INHERITED: usize = threshold(1 << 21, 100);

/// The relations that apply below some point of a path: the groups from `group` on, and what is left of those above.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Context {
    group: usize,
    inherited: Vec<Id>,
}

/// What a context does at the topmost bit that it tests.
struct Stage {
    /// Tells its results from those of other stages in [`Kernel::scheduled`].
    tag: u32,
    top: u32,
    /// The rests of the relations that take effect here, by the bit's value before and after.
    firing: [[Vec<Id>; 2]; 2],
    /// The context below, by the bit's value.
    below: [usize; 2],
}

/// The contexts of one family of [`Groups`] that have been met so far. The first is that of the root.
pub struct Stages {
    known: IndexMap<Context, Option<Rc<Stage>>, FxBuildHasher>,
    inherited: usize,
}

impl Stages {
    pub fn new() -> Stages {
        Stages { known: [(Context::default(), None)].into_iter().collect(), inherited: 0 }
    }

    fn number(&mut self, group: usize, mut inherited: Vec<Id>) -> usize {
        inherited.sort_unstable();
        inherited.dedup();
        self.inherited += inherited.len() + 8;
        let entry = self.known.entry(Context { group, inherited });
        let at = entry.index();
        entry.or_default();
        at
    }
}

/// One saturation in progress.
pub struct Saturation<'a> {
    pub kernel: &'a mut Kernel,
    pub direction: Direction,
    pub groups: &'a Groups,
    pub stages: &'a mut Stages,
}

impl Saturation<'_> {
    /// The least superset of `set` inside `within` that is closed under the relations of a context.
    /// `set` lies inside `within`, and the caller keeps both from being collected.
    pub fn close(&mut self, set: Id, within: Id, context: usize) -> Id {
        if set == FALSE || set == within {
            return set;
        }
        let stage = self.stages.known[context].clone().unwrap_or_else(|| self.work_out(context));
        if stage.top == NO_BIT {
            return set;
        }
        let tag = stage.tag + self.direction as u32;
        if let Some(&known) = self.kernel.scheduled.get(&(set, within, tag)) {
            return known;
        }
        let (top, [set0, within0], [set1, within1]) = self.kernel.split([set, within]);
        let slot = self.kernel.in_use.len();
        let result = if top < stage.top {
            let low = self.close(set0, within0, context);
            self.kernel.in_use.push(low);
            let high = self.close(set1, within1, context);
            self.kernel.make(top, low, high)
        } else if top == stage.top {
            self.fire(&stage, [set0, set1], [within0, within1])
        } else {
            self.fire(&stage, [set; 2], [within; 2])
        };
        self.kernel.in_use.truncate(slot);
        self.kernel.count_step();
        self.kernel.scheduled.insert((set, within, tag), result);
        self.kernel.scheduled.insert((result, within, tag), result);
        result
    }

    /// Closes the two halves of a set below the stage's bit, and lets states pass between them until neither grows.
    fn fire(&mut self, stage: &Stage, halves: [Id; 2], within: [Id; 2]) -> Id {
        let (slot, mut changed) = (self.kernel.in_use.len(), [true; 2]);
        self.kernel.in_use.extend(halves);
        while let Some(from) = changed.iter().position(|&changed| changed) {
            changed[from] = false;
            self.kernel.safe_point();
            self.kernel.in_use[slot + from] =
                self.close(self.kernel.in_use[slot + from], within[from], stage.below[from]);
            for to in [from, 1 - from] {
                let (before, after) = if self.direction == Direction::Forward { (from, to) } else { (to, from) };
                for &relation in &stage.firing[before][after] {
                    let more = self.kernel.image(self.direction, self.kernel.in_use[slot + from], relation, within[to]);
                    let grown = self.kernel.or(self.kernel.in_use[slot + to], more);
                    changed[to] |= grown != std::mem::replace(&mut self.kernel.in_use[slot + to], grown);
                }
            }
        }
        self.kernel.make(stage.top, self.kernel.in_use[slot], self.kernel.in_use[slot + 1])
    }

    fn work_out(&mut self, context: usize) -> Rc<Stage> {
        let Context { mut group, mut inherited } =
            self.stages.known.get_index(context).expect("it is numbered").0.clone();
        let (nodes, next_group) = (self.kernel.store.nodes, self.groups.groups.get(group));
        let top_of = |relation: Id| nodes.get(relation).0 & !1;
        let tops = inherited.iter().map(|&relation| top_of(relation));
        let top = tops.chain(next_group.map(|&(top, _)| top)).min().unwrap_or(NO_BIT);
        if let Some((_, relations)) = next_group.filter(|&&(first, _)| first == top) {
            inherited.extend(relations.iter().filter(|&&relation| relation != TRUE));
            group += 1;
        }
        let (mut firing, mut below) = (<[[Vec<Id>; 2]; 2]>::default(), [Vec::new(), Vec::new()]);
        for relation in inherited {
            for (before, after, rest) in self.kernel.entries(relation, top) {
                if before == after && rest == TRUE {
                    continue;
                }
                let handed_down =
                    before == after && (top_of(relation) != top || self.stages.inherited < MOST_INHERITED);
                if handed_down { &mut below[before] } else { &mut firing[before][after] }.push(rest);
            }
        }
        let below = below.map(|inherited| self.stages.number(group, inherited));
        let stage = Rc::new(Stage { tag: self.kernel.new_tags(2), top, firing, below });
        self.stages.known[context] = Some(stage.clone());
        stage
    }
}
