// Synthesises the supervisor whenever the model changes.

use sctc::{Compiler, Format};
use std::{env, error::Error, fs, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    let model = Compiler::new().load("airlock.sct")?;
    for file in model.files() {
        println!("cargo::rerun-if-changed={}", file.display());
    }
    let supervisor = model.synthesize()?;
    for warning in model.warnings().iter().chain(supervisor.warnings()) {
        println!("cargo::warning={}", warning.title());
    }
    let code = supervisor.emit(Format::Rust, "airlock")?;
    fs::write(Path::new(&env::var("OUT_DIR")?).join("airlock.rs"), code)?;
    Ok(())
}
