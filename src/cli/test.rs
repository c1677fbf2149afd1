//! `sctc test`

use super::{Console, Failure};

/// Run the models' `test` blocks and compare snapshots
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &mut Console) -> Result<(), Failure> {
    todo!()
}
