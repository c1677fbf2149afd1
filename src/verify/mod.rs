//! The independent judge: whether a supervisor meets the definitions, and a run that shows why not.
//!
//! It solves no game and shares no solving code with the engines. It builds the closed loop and asks four questions
//! of it: is an uncontrollable event disabled, is a step a violation, is there a run that can no longer be completed
//! as the plant wishes, and is there a cycle that the plant accepts and a specification does not?

mod demands;
mod explicit;
mod flaw;
mod symbolic;
mod table_file;
#[cfg(test)]
pub mod tests;

pub use flaw::Flaw;
pub use symbolic::{Controls, layout_of};
pub use table_file::{Unreadable, read_table};

use crate::budget::{Budget, Limit};
use crate::model::Model;
use crate::supervisor::{Supervisor, Table};

/// Up to this many configurations, a closed loop is listed; beyond, it is judged with decision diagrams.
/// Listing is preferred because it steps the model by its definition, and shares no encoding with an engine.
const WORTH_LISTING: usize = 20_000;

/// Whether a supervisor is right, and if not, why.
pub type Verdict = Result<(), Flaw>;

/// Judges a supervisor that an engine delivered, and also that it tracks the model's state rightly.
pub fn verify(model: &Model, supervisor: &Supervisor, budget: &Budget) -> Result<Verdict, Limit> {
    match supervisor {
        Supervisor::Listed(closed) => explicit::judge_listed(model, closed, budget),
        Supervisor::Guarded(guards) => match supervisor.closed_loop(model, WORTH_LISTING, budget)? {
            Some(closed) => explicit::judge_listed(model, &closed, budget),
            None => symbolic::judge_guards(model, guards, budget),
        },
    }
}

/// Judges a table, which may list events that the plant cannot take.
pub fn verify_table(model: &Model, table: &Table, budget: &Budget) -> Result<Verdict, Limit> {
    // Minimising merges configurations into rows, so a table is given some room beyond its own size.
    let at_most = WORTH_LISTING + 16 * (table.rows.len() + table.initial.len());
    explicit::judge_table(model, table, at_most, budget)?
        .map_or_else(|| symbolic::judge_table(model, table, budget), Ok)
}
