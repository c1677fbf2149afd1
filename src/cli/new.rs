//! `sctc new`

use super::{Console, Failure};

/// Start a project with a model, a test and a Makefile
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &mut Console) -> Result<(), Failure> {
    todo!()
}
