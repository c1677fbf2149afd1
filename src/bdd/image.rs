//! Images under transition relations.
//!
//! Level `2k` is bit `k` before a step, and level `2k + 1` is that bit after it. A relation is deterministic, so every
//! path through it tests each bit that it writes. A bit whose next value a path does not test therefore keeps its
//! value, and a relation says nothing about the components that its event leaves alone.

use super::cache::{Key, Operation};
use super::kernel::Kernel;
use super::store::{FALSE, Id, TRUE};

/// Which way a relation is followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub fn reversed(self) -> Direction {
        if self == Direction::Forward { Direction::Backward } else { Direction::Forward }
    }
}

/// Relations grouped by the topmost level that they test, from the top down.
pub struct Groups {
    pub groups: Vec<(u32, Vec<Id>)>,
    /// The groups own two tags each, from this one on, in [`Kernel::scheduled`].
    pub first_tag: u32,
}

impl Kernel {
    /// The values that `relation` allows the bit at level `top` before and after a step, each with the rest of it.
    #[inline(always)]
    pub fn entries(&self, relation: Id, top: u32) -> impl Iterator<Item = (usize, usize, Id)> + use<> {
        let (level, low, high) = self.node(relation);
        let row = |row: Id, before: usize| match self.node(row) {
            (level, low, high) if level == top + 1 => [low, high],
            _ if before == 0 => [row, FALSE],
            _ => [FALSE, row],
        };
        let [low, high] = if level == top { [low, high] } else { [relation; 2] };
        let rests = [row(low, 0), row(high, 1)];
        (0..4).map(move |at| (at / 2, at % 2, rests[at / 2][at % 2])).filter(|&(.., rest)| rest != FALSE)
    }

    /// The states of `within` that one step of `relation` connects to `set`.
    #[inline]
    pub fn image(&mut self, direction: Direction, set: Id, relation: Id, within: Id) -> Id {
        match direction {
            Direction::Forward => self.image_in::<true>(set, relation, within),
            Direction::Backward => self.image_in::<false>(set, relation, within),
        }
    }

    fn image_in<const FORWARD: bool>(&mut self, set: Id, relation: Id, within: Id) -> Id {
        if set == FALSE || relation == FALSE || within == FALSE {
            return FALSE;
        }
        if relation == TRUE {
            return self.and(set, within);
        }
        let key = Key::new(if FORWARD { Operation::After } else { Operation::Before }, set, relation, within);
        if let Some(known) = self.recall(key) {
            return known;
        }
        let nodes = [set, within].map(|id| (id, self.node(id)));
        let top = nodes[0].1.0.min(nodes[1].1.0).min(self.node(relation).0 & !1);
        let [sets, withins] = nodes.map(|(id, (level, low, high))| if level == top { [low, high] } else { [id, id] });
        let mut result = [FALSE; 2];
        for (before, after, rest) in self.entries(relation, top) {
            let (from, to) = if FORWARD { (before, after) } else { (after, before) };
            let found = self.image_in::<FORWARD>(sets[from], rest, withins[to]);
            result[to] = self.or(result[to], found);
        }
        let result = self.make(top, result[0], result[1]);
        self.remember(key, result)
    }

    /// The union of the images under the groups from `group` on, in one pass over `set`.
    pub fn image_of_all(&mut self, direction: Direction, set: Id, within: Id, all: &Groups, group: usize) -> Id {
        let Some((group_top, relations)) = all.groups.get(group).filter(|_| set != FALSE && within != FALSE) else {
            return FALSE;
        };
        let key = (set, within, all.first_tag + 2 * group as u32 + direction as u32);
        if let Some(&known) = self.scheduled.get(&key) {
            return known;
        }
        let (top, [set0, within0], [set1, within1]) = self.split([set, within]);
        let result = if top < *group_top {
            let low = self.image_of_all(direction, set0, within0, all, group);
            let high = self.image_of_all(direction, set1, within1, all, group);
            self.make(top, low, high)
        } else {
            let below = self.image_of_all(direction, set, within, all, group + 1);
            relations.iter().fold(below, |found, &relation| {
                let more = self.image(direction, set, relation, within);
                self.or(found, more)
            })
        };
        self.count_step();
        self.scheduled.insert(key, result);
        result
    }
}
