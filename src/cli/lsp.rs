//! `sctc lsp`

use super::{Console, Failure};

/// Run the language server on standard input and output
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &mut Console) -> Result<(), Failure> {
    todo!()
}
