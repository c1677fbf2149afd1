//! `sctc export`

use super::{Console, Failure};

/// Write a component, the product, a game or the closed loop
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &mut Console) -> Result<(), Failure> {
    todo!()
}
