//! Tests of a model: its `test` blocks, and the snapshot of its behaviour.

mod blocks;
mod comparison;
mod listing;
mod many_starts;
mod mismatch;
mod natural;
mod snapshot;

pub use blocks::Tester;
pub use comparison::compare;
pub use snapshot::{VERSION, snapshot};
