//! `sctc build`

use super::{Console, Failure};

/// Synthesise a supervisor, and write it as code or tables
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &mut Console) -> Result<(), Failure> {
    todo!()
}
