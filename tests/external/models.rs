//! Every engine against the expected results for the shared models, with each supervisor verified twice: as the
//! engine delivers it, and as the table that is written.

use crate::support::{Scratch, repository, shared};
use serde_json::Value;

/// The models that are past the reference engine's stated size.
const TOO_LARGE_FOR_THE_REFERENCE: [&str; 0] = [];

fn matches_expected(folder: &str, engine: &str) {
    let expected = std::fs::read_to_string(shared(&format!("models/{folder}/expected.tsv"))).unwrap();
    let rows: Vec<Vec<_>> = expected.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let (name, model, scratch) = (row[0], shared(&format!("models/{folder}/{}", row[0])), Scratch::new());
        let model = model.to_str().unwrap();
        let build =
            scratch.sctc(&["build", model, "--engine", engine, "--verify", "--report", "r.json", "-o", "t.json"]);
        if engine == "reference" && TOO_LARGE_FOR_THE_REFERENCE.contains(&name) {
            build.exits(4);
            continue;
        }
        assert_eq!(build.code, if row[1] == "none" { 3 } else { 0 }, "{name}: {}", build.stderr);
        let report = scratch.json("r.json");
        let found = ["result", "controlled_states", "maximal"].map(|key| match &report[key] {
            Value::Null => "-".to_owned(),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        });
        assert_eq!(found, row[1..4], "{name}");
        if build.code == 0 {
            let verify = scratch.sctc(&["verify", model, "t.json"]);
            assert_eq!(verify.code, 0, "{name}: {}", verify.stderr);
        }
    }
}

fn all_match(engine: &str) {
    matches_expected("random", engine);
    matches_expected("faudes", engine);
}

#[test]
fn auto() {
    all_match("auto");
}

#[test]
fn explicit() {
    all_match("explicit");
}

#[test]
fn symbolic() {
    all_match("symbolic");
}

#[test]
fn reference() {
    all_match("reference");
}

#[test]
fn the_benchmarks_verify_beyond_listing() {
    for (family, size) in [("transfer_line", 30), ("philosophers", 100), ("live_line", 8), ("fair_line", 8)] {
        let model = repository(&format!("benches/models/{family}.sct"));
        let run = Scratch::new().sctc(&["build", model.to_str().unwrap(), "-D", &format!("N={size}"), "--verify"]);
        assert!(run.exits(0).stderr.contains("verified"), "{family}");
    }
}
