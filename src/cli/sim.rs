//! `sctc sim`

use super::{Console, Failure};

/// Step through the closed loop
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &mut Console) -> Result<(), Failure> {
    todo!()
}
