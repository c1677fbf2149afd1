//! From a supervisor to a [`Program`], in either form.

mod builder;
mod diagram;
mod edges;
mod expression;
mod guards;
mod lookup;
mod readable;
mod table;

pub use guards::from_guards;
pub use table::from_table;
