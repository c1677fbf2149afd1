//! `sctc import`

use super::outputs::Outputs;
use super::{Console, Failure, input};
use crate::api::disk::Disk;
use crate::diagnostic::{Diagnostic, plural};
use crate::import::{self, Imported, Translation};
use crate::model::Role;
use clap::ValueHint;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  sctc import cell.cif -o cell.sct";

/// Translate another tool's model to `.sct`
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A CIF model, or `-` for standard input
    #[arg(value_name = "FILE.cif", value_hint = ValueHint::FilePath)]
    cif: PathBuf,
    /// Where to write the model, or `-` for standard output
    #[arg(short, long, value_name = "MODEL", default_value = "-", value_hint = ValueHint::FilePath)]
    output: PathBuf,
}

pub fn run(args: Args, console: &mut Console) -> Result<(), Failure> {
    let disk = match input::is_dash(&args.cif) {
        true => Disk::with_text(input::name(&args.cif), input::read(&args.cif)?),
        false => Disk::default(),
    };
    console.progress().begin("translating");
    let Imported { sources, translation, diagnostics } = import::cif::import(input::name(&args.cif), &disk);
    let limited = diagnostics.iter().any(Diagnostic::is_limit);
    console.report(&sources, &diagnostics).map_err(|failure| if limited { Failure::ReportedLimit } else { failure })?;
    let Translation { text, model } = translation.ok_or(Failure::Reported)?;
    let mut outputs = Outputs::new(&disk.into_files());
    outputs.add(&args.output, text)?;
    outputs.commit(console)?;
    console.status(format_args!(
        "imported {}, {} and {}",
        plural(model.with_role(Role::Plant).count(), "plant"),
        plural(model.with_role(Role::Spec).count(), "spec"),
        plural(model.events.len(), "event"),
    ));
    Ok(())
}
