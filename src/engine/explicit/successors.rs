//! Steps on packed states.
//!
//! [`Stepper`] decides every step. Where an event concerns only a few bits of the state, its answer for each value of
//! those bits is kept in a table, so that most steps cost one look-up.

use super::packing::{Field, Packing};
use crate::model::{EventId, Obstacle, State, Step, Stepper};
use index_vec::IndexVec;

/// The widest part of a state that gets a table.
const TABLE_BITS: u32 = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Impossible,
    Violation,
    /// A violation by a value out of range or a division by zero.
    Fault,
    Step,
}

struct Table {
    fields: Vec<Field>,
    verdicts: Vec<Option<Verdict>>,
    /// For each entry, the words to XOR the state with.
    changes: Vec<u64>,
}

pub struct Successors<'a> {
    stepper: &'a Stepper<'a>,
    packing: &'a Packing,
    tables: IndexVec<EventId, Option<Table>>,
}

impl<'a> Successors<'a> {
    pub fn new(stepper: &'a Stepper<'a>, packing: &'a Packing) -> Successors<'a> {
        let table = |event| {
            let fields: Vec<_> = stepper.support(event).into_iter().map(|id| packing.fields[id]).collect();
            let bits = fields.iter().map(|field| field.bits).sum::<u32>();
            let worthwhile =
                bits <= TABLE_BITS && fields.len() < packing.fields.len() && packing.words << bits <= 1 << 16;
            worthwhile.then(|| Table {
                fields,
                verdicts: vec![None; 1 << bits],
                changes: vec![0; packing.words << bits],
            })
        };
        Successors { stepper, packing, tables: stepper.model.events.indices().map(table).collect() }
    }

    /// What becomes of `event` in `from`. For a step it fills in `to`. `unpacked` holds `from` once that is needed.
    #[inline]
    pub fn step(&mut self, from: &[u64], unpacked: &mut Option<State>, event: EventId, to: &mut [u64]) -> Verdict {
        let (stepper, packing) = (self.stepper, self.packing);
        let mut decide =
            |to: &mut [u64]| match stepper.step(unpacked.get_or_insert_with(|| packing.unpack(from)), event) {
                Step::Impossible(_) => Verdict::Impossible,
                Step::Violation(Obstacle::Range(..) | Obstacle::DivisionByZero(..)) => Verdict::Fault,
                Step::Violation(_) => Verdict::Violation,
                Step::To(state) => {
                    packing.pack(&state, to);
                    Verdict::Step
                }
            };
        let Some(table) = &mut self.tables[event] else { return decide(to) };
        let entry = table.fields.iter().fold(0, |entry, field| entry << field.bits | field.code(from) as usize);
        let change = &mut table.changes[entry * from.len()..][..from.len()];
        let verdict = *table.verdicts[entry].get_or_insert_with(|| {
            let verdict = decide(change);
            change.iter_mut().zip(from).for_each(|(change, from)| *change ^= from);
            verdict
        });
        if verdict == Verdict::Step {
            to.iter_mut().zip(from).zip(change).for_each(|((to, from), change)| *to = from ^ *change);
        }
        verdict
    }
}
