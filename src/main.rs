//! The `sctc` command.

#[global_allocator]
static ALLOCATOR: sctc::cli::Allocator = sctc::cli::Allocator;

fn main() -> std::process::ExitCode {
    sctc::cli::main()
}
