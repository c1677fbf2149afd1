//! A compiler for supervisory control.

mod api;
mod bdd;
mod budget;
mod check;
#[doc(hidden)]
pub mod cli;
mod diagnostic;
mod emit;
mod engine;
mod explain;
mod export;
mod import;
mod interrupt;
mod lsp;
mod model;
mod reference;
mod sim;
mod solve;
mod source;
mod supervisor;
mod syntax;
mod synthesis;
mod testing;
mod verify;
