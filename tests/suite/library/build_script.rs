//! Does for `examples/build-script` what cargo would, with the library that is compiled already.

use crate::support::{Scratch, repository};
use std::process::Command;

/// Set for the process that is to be the build script.
const AS_SCRIPT: &str = "SCTC_TEST_AS_BUILD_SCRIPT";

include!("../../../examples/build-script/build.rs");

#[test]
fn the_example_builds_and_runs() {
    if env::var_os(AS_SCRIPT).is_some() {
        return main().unwrap();
    }
    let (scratch, package) = (Scratch::new(), repository("examples/build-script"));
    let as_cargo = |command: &mut Command| {
        let output = command.current_dir(&package).env("OUT_DIR", scratch.path("")).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    let this_test = ["--exact", "library::build_script::the_example_builds_and_runs", "--nocapture"];
    let printed = as_cargo(Command::new(env::current_exe().unwrap()).args(this_test).env(AS_SCRIPT, "1"));
    assert!(
        printed.contains("cargo::rerun-if-changed=airlock.sct\n") && !printed.contains("cargo::warning"),
        "{printed}"
    );

    as_cargo(
        Command::new("rustc").args(["--edition=2024", "-Dwarnings", "src/main.rs", "-o"]).arg(scratch.path("airlock")),
    );
    assert_eq!(
        scratch.run(scratch.path("airlock"), &[], "").exits(0).stdout,
        "Inner.open: ok\nChamber.vent: refused\nInner.close: ok\nChamber.vent: ok\nChamber.settled: ok\nOuter.open: ok\n"
    );
}
