//! `sctc fmt`

use super::{Console, Failure};

/// Format models in place
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &mut Console) -> Result<(), Failure> {
    todo!()
}
