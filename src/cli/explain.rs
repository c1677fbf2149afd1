//! `sctc explain`

use super::{Console, Failure};

/// Say why there is no supervisor, or why an event is disabled
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &mut Console) -> Result<(), Failure> {
    todo!()
}
