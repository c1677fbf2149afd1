//! Random problems against libFAUDES: `SupCon` for state counts, and `SupBuechiCon` for verdicts.
//! `SCTC_SEEDS=5000` asks for a longer run.

#[path = "../suite/differential/seeds.rs"]
mod seeds;

use crate::support::{Scratch, repository};
use seeds::seeds;

/// Checks that `agrees` holds of libFAUDES's answer and each engine's count of states, where 0 is "no supervisor".
fn compare(marking: &str, agrees: fn(u64, u64) -> bool) {
    let (scratch, script, seeds) = (Scratch::new(), repository("tests/external/faudes_oracle.py"), seeds(300));
    let [first, end] = [seeds.start, seeds.end].map(|seed| seed.to_string());
    scratch.run("python3", &[script.to_str().unwrap(), marking, &first, &end], "").exits(0);
    let expected = scratch.read("expected.tsv");
    let rows: Vec<(_, u64)> = expected
        .lines()
        .map(|line| line.split_once('\t').unwrap())
        .map(|(name, n)| (name, n.parse().unwrap()))
        .collect();
    for &(name, theirs) in &rows {
        for engine in ["explicit", "symbolic", "reference"] {
            let run = scratch.sctc(&["build", name, "--engine", engine, "--report", "report.json"]);
            assert!(matches!(run.code, 0 | 3), "{name}: {}", run.stderr);
            let ours = scratch.json("report.json")["controlled_states"].as_str().map_or(0, |n| n.parse().unwrap());
            assert!(agrees(theirs, ours), "libFAUDES says {theirs} and {engine} {ours} on\n{}", scratch.read(name));
        }
    }
    let solvable = rows.iter().filter(|&&(_, answer)| answer > 0).count() * 100 / seeds.count();
    assert!((20..=80).contains(&solvable) || rows.len() < 300, "{solvable}% of the problems are solvable");
}

#[test]
fn sup_con_has_as_many_states() {
    compare("marked", |theirs, ours| theirs == ours);
}

#[test]
fn sup_buechi_con_is_empty_exactly_when_no_supervisor_exists() {
    compare("buchi", |theirs, ours| (theirs == 0) == (ours == 0));
}
