//! Supervisor reduction, after Su and Wonham.
//!
//! A table repeats much that the plant enforces by itself. Two rows are *control consistent* if neither enables an
//! event that the other disables, where an event counts as disabled only if the plant could take it. The quotient by
//! a congruence whose classes are consistent gives the same closed loop. The smallest one is NP-hard to find, so rows
//! are merged greedily. Marking plays no part: it stays with the model's states.

use super::{RowId, Table};
use crate::budget::{Budget, Limit};
use crate::model::{EventId, Model, Step, Stepper};
use crate::supervisor::ClosedLoop;
use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

impl Table {
    /// A table that is usually much smaller, and gives the same closed loop with the model's plants. Alone, it also
    /// allows events that the plant cannot take. This table must be the minimised one of `closed`.
    pub fn reduced(&self, model: &Model, closed: &ClosedLoop, budget: &Budget) -> Result<Table, Limit> {
        let mut classes = Classes::new(self, self.disabled(model, closed, budget)?);
        let mut leaders: Vec<RowId> = Vec::new();
        for row in self.rows.indices() {
            budget.check()?;
            if classes.leads(row) && !leaders.iter().any(|&leader| classes.leads(leader) && classes.join(leader, row)) {
                leaders.push(row);
            }
        }
        self.quotient(|row| classes.root(row), |root| &classes.classes[root].steps).minimised(budget)
    }

    /// For each row, the events that it lacks and that the plant can take in one of its configurations.
    fn disabled(&self, model: &Model, closed: &ClosedLoop, budget: &Budget) -> Result<Vec<FixedBitSet>, Limit> {
        let stepper = Stepper::new(model);
        let mut disabled = vec![FixedBitSet::with_capacity(model.events.len()); self.rows.len()];
        for (id, row) in closed.ids().zip(self.rows_of(closed)) {
            budget.check()?;
            let state = closed.config(id).state;
            let disabled = &mut disabled[row.index()];
            for event in model.events.indices() {
                let open = !disabled[event.index()] && self.next(row, event).is_none();
                if open && !matches!(stepper.step(&state, event), Step::Impossible(_)) {
                    disabled.insert(event.index());
                }
            }
        }
        Ok(disabled)
    }
}

/// Rows that have been merged.
#[derive(Clone)]
struct Class {
    /// The lowest of them.
    leader: RowId,
    size: usize,
    /// For each event that one of them enables, one of the targets. All those targets are in one class.
    steps: Vec<(EventId, RowId)>,
    disabled: FixedBitSet,
}

impl Class {
    fn contradicts(&self, other: &Class) -> bool {
        let overrules = |a: &Class, b: &Class| a.steps.iter().any(|(event, _)| b.disabled[event.index()]);
        overrules(self, other) || overrules(other, self)
    }

    /// Takes in `other`, and adds to `implied` the pairs of targets that must now be merged too.
    fn absorb(&mut self, other: &Class, implied: &mut Vec<(RowId, RowId)>) {
        self.leader = self.leader.min(other.leader);
        self.size += other.size;
        self.disabled.union_with(&other.disabled);
        for &(event, target) in &other.steps {
            match self.steps.binary_search_by_key(&event, |&(taken, _)| taken) {
                Ok(at) => implied.push((self.steps[at].1, target)),
                Err(at) => self.steps.insert(at, (event, target)),
            }
        }
    }
}

/// A union-find forest whose latest unions can be undone, so it compresses no paths.
struct Classes {
    parent: IndexVec<RowId, RowId>,
    /// Meaningful at the roots.
    classes: IndexVec<RowId, Class>,
}

impl Classes {
    fn new(table: &Table, disabled: Vec<FixedBitSet>) -> Classes {
        let mut classes = index_vec![];
        for ((leader, steps), disabled) in table.rows.iter_enumerated().zip(disabled) {
            classes.push(Class { leader, size: 1, steps: steps.clone(), disabled });
        }
        Classes { parent: table.rows.indices().collect(), classes }
    }

    fn root(&self, mut row: RowId) -> RowId {
        while self.parent[row] != row {
            row = self.parent[row];
        }
        row
    }

    fn leads(&self, row: RowId) -> bool {
        self.classes[self.root(row)].leader == row
    }

    /// Merges two rows and all that this implies. If that meets a contradiction, it changes nothing and is false.
    fn join(&mut self, first: RowId, second: RowId) -> bool {
        let (mut implied, mut undo) = (Vec::new(), Vec::new());
        let mut pair = Some((first, second));
        while let Some((a, b)) = pair.take().or_else(|| implied.pop()) {
            let (a, b) = (self.root(a), self.root(b));
            if a == b {
                continue;
            }
            if self.classes[a].contradicts(&self.classes[b]) {
                for (root, child, before) in undo.into_iter().rev() {
                    (self.classes[root], self.parent[child]) = (before, child);
                }
                return false;
            }
            let (root, child) = if self.classes[a].size >= self.classes[b].size { (a, b) } else { (b, a) };
            let mut merged = self.classes[root].clone();
            merged.absorb(&self.classes[child], &mut implied);
            undo.push((root, child, std::mem::replace(&mut self.classes[root], merged)));
            self.parent[child] = root;
        }
        true
    }
}
