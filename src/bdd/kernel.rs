//! The state that the recursive operations share, and the housekeeping of time and memory.

use super::cache::{Cache, Key};
use super::store::{Id, Store};
use crate::budget::{Budget, Limit};
use crate::interrupt::{enforce, raise};
use rustc_hash::FxHashMap;

/// What a node costs, with its share of the unique table and of the cache.
pub const BYTES_PER_NODE: usize = 48;

const STEPS_BETWEEN_CHECKS: u64 = 1 << 12;
const FIRST_COLLECTION: usize = 1 << 19;

/// Raised when an attempt has used up its steps.
pub struct OutOfSteps;

pub struct Kernel {
    pub store: Store,
    cache: Cache,
    /// Results for whole schedules. Losing one can cost exponential time, so they are not left to the cache.
    pub scheduled: FxHashMap<(Id, Id, u32), Id>,
    /// Nodes that a saturation in progress still needs.
    pub in_use: Vec<Id>,
    budget: Budget,
    /// How many subproblems have been solved: a measure of work that is the same on every run.
    pub steps: u64,
    last_step: u64,
    next_check: u64,
    collect_at: usize,
    capacity: usize,
    pub peak: usize,
    next_tag: u32,
}

impl Kernel {
    pub fn new(store: Store, capacity: usize, budget: &Budget) -> Kernel {
        Kernel {
            store,
            cache: Cache::new(1 << 12),
            scheduled: FxHashMap::default(),
            in_use: Vec::new(),
            budget: budget.clone(),
            steps: 0,
            last_step: u64::MAX,
            next_check: STEPS_BETWEEN_CHECKS,
            collect_at: FIRST_COLLECTION.min(capacity / 2),
            capacity,
            peak: 0,
            next_tag: 0,
        }
    }

    #[inline(always)]
    pub fn node(&self, id: Id) -> (u32, Id, Id) {
        self.store.nodes.get(id)
    }

    /// The topmost level among the operands, and their low and high cofactors there.
    #[inline(always)]
    pub fn split<const N: usize>(&self, ids: [Id; N]) -> (u32, [Id; N], [Id; N]) {
        let nodes = ids.map(|id| self.node(id));
        let top = nodes.iter().fold(u32::MAX, |top, node| top.min(node.0));
        let low = std::array::from_fn(|i| if nodes[i].0 == top { nodes[i].1 } else { ids[i] });
        let high = std::array::from_fn(|i| if nodes[i].0 == top { nodes[i].2 } else { ids[i] });
        (top, low, high)
    }

    #[inline(always)]
    pub fn make(&mut self, level: u32, low: Id, high: Id) -> Id {
        if low == high {
            return low;
        }
        self.store.make(level, low, high).unwrap_or_else(|| self.out_of_nodes())
    }

    #[cold]
    fn out_of_nodes(&self) -> ! {
        let reserved = (self.capacity * BYTES_PER_NODE) as u64;
        raise(Limit::Memory(self.budget.memory().filter(|&bytes| bytes < reserved + (1 << 20)).unwrap_or(reserved)))
    }

    #[inline(always)]
    pub fn recall(&self, key: Key) -> Option<Id> {
        self.cache.get(key)
    }

    #[inline(always)]
    pub fn remember(&mut self, key: Key, result: Id) -> Id {
        self.count_step();
        self.cache.put(key, result)
    }

    #[inline(always)]
    pub fn count_step(&mut self) {
        self.steps += 1;
        if self.steps >= self.next_check {
            self.keep_house();
        }
    }

    /// The first of `count` tags for [`Kernel::scheduled`] that nobody else has.
    pub fn new_tags(&mut self, count: u32) -> u32 {
        let advice = "simplify the acceptance lines, or use `--engine explicit`";
        let end = self.next_tag.checked_add(count);
        let end = end.unwrap_or_else(|| raise(Limit::size("the game has too many subgames", advice)));
        std::mem::replace(&mut self.next_tag, end)
    }

    /// Sets the step at which [`OutOfSteps`] is raised.
    pub fn stop_at(&mut self, step: u64) {
        self.next_check = self.next_check.min(step);
        self.last_step = step;
    }

    pub fn last_step(&self) -> u64 {
        self.last_step
    }

    #[cold]
    fn keep_house(&mut self) {
        self.next_check = self.last_step.min(self.steps + STEPS_BETWEEN_CHECKS);
        let entries = self.cache.len();
        let busy = self.steps > 2 * entries as u64 && entries < self.store.len().max(1 << 16);
        let thrashing = self.steps > 256 * entries as u64 && entries < 1 << 22;
        if (busy || thrashing) && 2 * entries <= self.capacity {
            self.cache.double();
        }
        let tables = self.store.len() * 28 + self.cache.bytes() + self.scheduled.len() * 24;
        enforce(self.budget.check_memory(tables));
        if self.steps >= self.last_step {
            raise(OutOfSteps);
        }
    }

    /// Collects garbage if much has gathered. Every node that is still wanted must be retained or `in_use`.
    #[inline]
    pub fn safe_point(&mut self) {
        if self.store.len() + self.scheduled.len() >= self.collect_at {
            self.collect();
        }
    }

    pub fn collect(&mut self) {
        self.peak = self.peak.max(self.store.len());
        let nodes = self.store.nodes;
        self.in_use.iter().for_each(|&id| nodes.retain(id));
        let live = self.store.collect();
        self.in_use.iter().for_each(|&id| nodes.release(id));
        self.cache.keep(&live);
        self.scheduled.retain(|&(a, b, _), result| [a, b, *result].iter().all(|id| live.contains(id.0 as usize)));
        if self.scheduled.len() > self.capacity / 4 {
            self.scheduled.clear();
        }
        let left = self.store.len() + self.scheduled.len();
        self.collect_at = (3 * left).max(self.collect_at).min(left.midpoint(self.capacity));
        if self.store.len() > self.capacity / 16 * 15 {
            self.out_of_nodes();
        }
    }
}
