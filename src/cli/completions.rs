//! `sctc completions`

use super::{Cli, Console, Failure};
use clap::CommandFactory;
use clap_complete::Shell;

const EXAMPLES: &str = "\
Examples:
  sctc completions bash > ~/.local/share/bash-completion/completions/sctc
  sctc completions zsh > ~/.zfunc/_sctc
  sctc completions fish > ~/.config/fish/completions/sctc.fish";

/// Print a script that completes sctc's commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell to write it for
    shell: Shell,
}

pub fn run(args: Args, console: &mut Console) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "sctc", &mut script);
    console.print(script)
}
