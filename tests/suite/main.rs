//! Tests that drive the binary and the library as users do.

mod cli;
mod diagnostics;
mod differential;
mod editors;
mod emit;
mod examples;
mod explain;
mod export;
mod fmt;
mod import;
mod language;
mod library;
mod lsp;
mod manual;
mod robustness;
mod sim;
mod snapshot_testing;
mod support;
mod synthesis;
mod verify;
