//! `sctc verify`

use super::{Console, Failure};

/// Judge a supervisor's table by the definitions
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &mut Console) -> Result<(), Failure> {
    todo!()
}
