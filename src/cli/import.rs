//! `sctc import`

use super::{Console, Failure};

/// Translate another tool's model to `.sct`
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &mut Console) -> Result<(), Failure> {
    todo!()
}
