//! The command line: the only part that touches files and terminals.

mod build;
mod check;
mod completions;
mod explain;
mod export;
mod fmt;
mod import;
mod lsp;
mod man;
mod new;
mod sim;
mod test;
mod verify;

use std::process::ExitCode;

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    todo!()
}
