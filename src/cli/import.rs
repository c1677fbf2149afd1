//! `sctc import`

use super::outputs::Outputs;
use super::{Console, Failure, input};
use crate::api::disk::Disk;
use crate::diagnostic::{Diagnostic, plural};
use crate::import::automata::{self, Marking, Request};
use crate::import::{Imported, Translation, cif};
use crate::model::Role;
use clap::{ArgGroup, ValueHint};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  sctc import cell.cif -o cell.sct
  sctc import --plant machine.gen belt.gen --spec buffer.gen -o cell.sct
  sctc import --plant machine.gen --spec fair.hoa --marking buchi --controllable start,repair -o cell.sct";

/// Translate another tool's model to `.sct`
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("input").required(true).multiple(true))]
pub struct Args {
    /// A CIF model, or `-` for standard input
    #[arg(value_name = "FILE.cif", value_hint = ValueHint::FilePath, group = "input")]
    #[arg(conflicts_with_all = ["plant", "spec", "marking", "controllable"])]
    cif: Option<PathBuf>,
    /// Plants, each a libFAUDES generator or a HOA automaton
    #[arg(long, value_name = "FILE", num_args = 1.., value_hint = ValueHint::FilePath, group = "input")]
    plant: Vec<PathBuf>,
    /// Specs, each a libFAUDES generator or a HOA automaton
    #[arg(long, value_name = "FILE", num_args = 1.., value_hint = ValueHint::FilePath, group = "input")]
    spec: Vec<PathBuf>,
    /// What the generators' marked states mean [default: marked]
    #[arg(long)]
    marking: Option<Marking>,
    /// Events that are controllable besides those that the files flag, separated by commas
    #[arg(long, value_name = "EVENTS", num_args = 1..)]
    controllable: Vec<String>,
    /// Where to write the model, or `-` for standard output
    #[arg(short, long, value_name = "MODEL", default_value = "-", value_hint = ValueHint::FilePath)]
    output: PathBuf,
}

pub fn run(args: Args, console: &mut Console) -> Result<(), Failure> {
    let disk = disk_for(&args)?;
    console.progress().begin("translating");
    let named = |paths: &[PathBuf]| paths.iter().map(|path| input::name(path).to_owned()).collect::<Vec<_>>();
    let (plants, specs) = (&named(&args.plant), &named(&args.spec));
    let Imported { sources, translation, diagnostics } = match &args.cif {
        Some(path) => cif::import(input::name(path), &disk),
        None => {
            automata::import(&Request { plants, specs, marking: args.marking, controllable: &args.controllable }, &disk)
        }
    };
    let limited = diagnostics.iter().any(Diagnostic::is_limit);
    console.report(&sources, &diagnostics).map_err(|failure| if limited { Failure::ReportedLimit } else { failure })?;
    let Translation { text, model } =
        translation.ok_or(if limited { Failure::ReportedLimit } else { Failure::Reported })?;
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

/// The file system, and standard input if an argument asks for it.
fn disk_for(args: &Args) -> Result<Disk, Failure> {
    let is_automaton = |path: &&PathBuf| {
        path.extension().is_some_and(|end| end.eq_ignore_ascii_case("gen") || end.eq_ignore_ascii_case("hoa"))
    };
    if let Some(path) = args.cif.iter().find(is_automaton) {
        let title = format!("`{}` does not say whether it is a plant or a spec", path.display());
        return Err(Failure::usage(title, "put `--plant` or `--spec` before it"));
    }
    let mut dashes = args.cif.iter().chain(&args.plant).chain(&args.spec).filter(|path| input::is_dash(path));
    match (dashes.next(), dashes.next()) {
        (Some(dash), None) => Ok(Disk::with_text(input::name(dash), input::read(dash)?)),
        (Some(_), Some(_)) => {
            Err(Failure::usage("standard input can be read only once", "give `-` for one file at most"))
        }
        _ => Ok(Disk::default()),
    }
}
