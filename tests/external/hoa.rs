//! Spot supplies automata for random formulas, and judges the automata that we write.

use crate::support::{SCTC, Scratch, repository};

#[test]
fn spot_finds_the_same_languages() {
    let script = repository("tests/external/hoa.py");
    Scratch::new().run("python3", &[script.to_str().unwrap(), SCTC], "").exits(0);
}
