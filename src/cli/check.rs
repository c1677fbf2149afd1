//! `sctc check`

use super::input::{self, ModelArgs};
use super::{Console, Failure};
use crate::model::Role;

const EXAMPLES: &str = "\
Examples:
  sctc check cell.sct
  sctc check cell.sct -D N=5 --deny-warnings
  sctc check cell.sct --message-format short      One line for each error, for an editor";

/// Parse and type-check a model, without synthesising
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
}

pub fn run(args: Args, console: &mut Console) -> Result<(), Failure> {
    // The process ends next, which frees a large model faster than dropping it would.
    let loaded = std::mem::ManuallyDrop::new(args.model.load(console)?);
    let declared = |role| loaded.model.with_role(role).filter(|component| !component.monitor).count();
    let count = |number: usize, noun: &str| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
    console.status(format_args!(
        "{}: no errors in {}, {} and {}",
        input::name(&args.model.path).display(),
        count(declared(Role::Plant), "plant"),
        count(declared(Role::Spec), "spec"),
        count(loaded.model.events.len(), "event"),
    ));
    Ok(())
}
