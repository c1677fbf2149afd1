//! The independent judge: whether a supervisor meets the definitions, and a run that shows why not.
//!
//! It solves no game and shares no solving code with the engines. It builds the closed loop and asks four questions
//! of it: is an uncontrollable event disabled, is a step a violation, is there a run that can no longer be completed
//! as the plant wishes, and is there a cycle that the plant accepts and a specification does not?

mod cycles;
mod demands;
mod explicit;
mod flaw;
mod graph;
mod pairing;
mod table_file;

pub use flaw::Flaw;
pub use table_file::{TableFile, Unreadable, read_table};

use crate::budget::{Budget, Limit};
use crate::model::Model;
use crate::supervisor::{Supervisor, Table};
use pairing::{Listed, Tabled};

/// Judges a supervisor that an engine delivered, and also that it tracks the model's state rightly.
pub fn verify(model: &Model, supervisor: &Supervisor, budget: &Budget) -> Result<Result<(), Flaw>, Limit> {
    match supervisor.closed_loop(model, usize::MAX, budget)? {
        Some(closed) => explicit::judge(model, Listed::new(&closed), budget),
        None => Err(Limit::size("the closed loop is too large to list", "verify a smaller instance of the model")),
    }
}

/// Judges a table, which may list events that the plant cannot take.
pub fn verify_table(model: &Model, table: &Table, budget: &Budget) -> Result<Result<(), Flaw>, Limit> {
    explicit::judge(model, Tabled::new(table), budget)
}
