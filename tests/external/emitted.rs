//! Generated code before its languages' own tools: blark, clippy, mypy and ruff. And the depfile before ninja.

#[allow(dead_code, reason = "only the suite compares behaviour")]
#[path = "../suite/emit/cases.rs"]
mod cases;
#[path = "../suite/differential/generator.rs"]
mod generator;
#[path = "../suite/differential/outline.rs"]
mod outline;

use crate::support::{SCTC, Scratch};
use cases::{Case, Unit, run, write_crate};
use std::time::{Duration, SystemTime};

/// The suite's models, and those of the first `seeds` random ones that have a supervisor.
fn built(seeds: u64) -> (Scratch, Vec<Unit>) {
    let random = (0..seeds).map(|seed| Case::generated(seed, generator::model(seed).text(Some(seed))));
    let solvable = random.filter(|case| case.model().synthesize().is_ok());
    let (scratch, all): (_, Vec<_>) = (Scratch::new(), cases::small().into_iter().chain(cases::large()).chain(solvable).collect());
    let units = cases::build(&scratch, &all);
    (scratch, units)
}

#[test]
fn clippy_has_nothing_to_say() {
    let (scratch, units) = built(200);
    write_crate(&scratch, &units);
    for edition in [2018, 2024] {
        run(&scratch, &format!("clippy-driver --edition={edition} --crate-type=lib --emit=metadata lib.rs"), "");
    }
}

#[test]
fn mypy_and_ruff_have_nothing_to_say() {
    let (scratch, _) = built(40);
    run(&scratch, "mypy --strict --config-file= .", "");
    run(&scratch, "ruff check --isolated --select=E4,E7,E9,F,W,ANN,B,I,UP .", "");
}

#[test]
fn blark_parses_the_structured_text() {
    // It takes about a second for 5 kB, and the larger blocks hold no other constructs.
    const LARGEST: usize = 12_000;
    let (scratch, units) = built(8);
    let blocks = units.iter().map(|unit| scratch.read(&format!("{}.st", unit.name)));
    let all: String = blocks.filter(|block| block.len() <= LARGEST).collect();
    for construct in ["CASE", "WHILE", "ELSIF", "SEL(", "MIN(", " MOD ", "LINT#", "Slots[", "Initial_", "$22", "VAR_TEMP"] {
        assert!(all.contains(construct), "no block has {construct}");
    }
    scratch.write("all.st", &all).write("broken.st", all.replacen("END_IF;", "", 1));
    run(&scratch, "blark parse all.st", "");
    assert_ne!(scratch.run("blark", &["parse", "broken.st"], "").code, 0);
}

#[test]
fn ninja_follows_the_depfile() {
    let scratch = Scratch::with_model("import \"my $parts/#1: a.sct\";");
    scratch.write("my $parts/#1: a.sct", "controllable go; plant P { on go; }");
    let rule = format!("rule sctc\n  command = '{SCTC}' build -q $in -o sup.c --depfile sup.d\n  depfile = sup.d\n");
    scratch.write("build.ninja", rule + "build sup.c sup.h: sctc model.sct\n");
    let is_idle = || run(&scratch, "ninja", "").contains("no work to do");
    assert!(!is_idle() && is_idle());
    let import = std::fs::File::options().append(true).open(scratch.path("my $parts/#1: a.sct")).unwrap();
    import.set_modified(SystemTime::now() + Duration::from_secs(60)).unwrap();
    assert!(!is_idle());
    std::fs::remove_file(scratch.path("my $parts/#1: a.sct")).unwrap();
    scratch.write("model.sct", "controllable stop; plant P { on stop; }");
    assert!(!is_idle() && scratch.read("sup.h").contains("SUP_EVENT_STOP"));
}
