//! Several relations, arranged so that one pass over a set applies them all.

use super::image::Groups;
use super::saturation::{Saturation, Stages};
use super::{Bdd, Direction, Manager};
use std::cell::RefCell;

/// A union of deterministic relations.
pub struct Schedule<'m> {
    manager: &'m Manager,
    groups: Groups,
    stages: RefCell<Stages>,
    /// Keeps the nodes of `groups` alive.
    _relations: Vec<Bdd<'m>>,
}

impl<'m> Schedule<'m> {
    pub fn new(manager: &'m Manager, relations: impl IntoIterator<Item = Bdd<'m>>) -> Schedule<'m> {
        let mut relations: Vec<_> = relations.into_iter().filter(|relation| !relation.is_false()).collect();
        relations.sort_by_key(Bdd::top);
        let top = |relation: &Bdd| relation.top() & !1;
        let groups = relations.chunk_by(|a, b| top(a) == top(b));
        let groups: Vec<_> = groups.map(|group| (top(&group[0]), group.iter().map(Bdd::id).collect())).collect();
        let first_tag = manager.kernel.borrow_mut().new_tags(2 * groups.len() as u32);
        Schedule {
            manager,
            stages: RefCell::new(Stages::new()),
            groups: Groups { groups, first_tag },
            _relations: relations,
        }
    }

    /// The states of `within` that one step connects to `set`.
    pub fn image(&self, direction: Direction, set: &Bdd<'m>, within: &Bdd<'m>) -> Bdd<'m> {
        self.manager.run(|kernel| kernel.image_of_all(direction, set.id(), within.id(), &self.groups, 0))
    }

    /// The states that a path inside `within` connects to `set`.
    pub fn closure(&self, direction: Direction, set: &Bdd<'m>, within: &Bdd<'m>) -> Bdd<'m> {
        let (set, stages) = (set & within, &mut *self.stages.borrow_mut());
        self.manager.run(|kernel| {
            Saturation { kernel, direction, groups: &self.groups, stages }.close(set.id(), within.id(), 0)
        })
    }
}
