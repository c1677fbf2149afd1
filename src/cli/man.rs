//! `sctc man`

use super::outputs::Outputs;
use super::{Cli, Console, Failure};
use clap::{Command, CommandFactory, ValueHint};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};
use std::io;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  sctc man | man -l -
  sctc man build | man -l -
  sctc man --dir ~/.local/share/man/man1";

/// Print a manual page, or install them all
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The command whose page to print [default: that of sctc itself]
    #[arg(conflicts_with = "dir")]
    command: Option<String>,
    /// Write `sctc.1` and a page for each command into this directory
    #[arg(long, value_hint = ValueHint::DirPath)]
    dir: Option<PathBuf>,
}

pub fn run(args: Args, console: &mut Console) -> Result<(), Failure> {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    if let Some(folder) = args.dir {
        std::fs::create_dir_all(&folder).map_err(|error| Failure::io("create", &folder, &error))?;
        let mut outputs = Outputs::new(&[]);
        for command in root.get_subcommands().chain([&root]) {
            outputs.add(&folder.join(Man::new(command.clone()).get_filename()), page(command))?;
        }
        return outputs.commit(console);
    }
    let command = match &args.command {
        None => &root,
        Some(name) => root
            .find_subcommand(name)
            .ok_or_else(|| Failure::usage(format!("there is no command `{name}`"), "`sctc --help` lists them"))?,
    };
    console.print(page(command))
}

fn page(command: &Command) -> Vec<u8> {
    let mut page = Vec::new();
    write_page(command, &mut page).expect("writing to memory succeeds");
    page
}

/// Each paragraph that follows the flags in `--help` becomes a section, with its columns kept.
fn write_page(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let bare = command.clone().after_help(None).after_long_help(None);
    Man::new(bare).source(concat!("sctc ", env!("CARGO_PKG_VERSION"))).render(page)?;
    let text = command.get_after_long_help().or(command.get_after_help()).map(ToString::to_string).unwrap_or_default();
    let mut roff = Roff::new();
    for paragraph in text.split_terminator("\n\n") {
        let (heading, body) = paragraph.split_once(":\n").unwrap_or(("Notes", paragraph));
        roff.control("SH", [heading.to_uppercase().as_str()]).control("nf", []);
        for line in body.lines() {
            roff.text([roman(line.strip_prefix("  ").unwrap_or(line))]);
        }
        roff.control("fi", []);
    }
    roff.to_writer(page)
}
