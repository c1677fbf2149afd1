//! The benchmarks and the tests of Eclipse ESCET, against the numbers of states that CIF computes.

use crate::support::{Scratch, shared};

fn all_match(folder: &str, models: usize) {
    let expected = std::fs::read_to_string(shared(&format!("models/cif/{folder}/expected.tsv"))).unwrap();
    let rows: Vec<Vec<_>> = expected.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert!(rows.len() >= models);
    for row in rows {
        let (scratch, model) = (Scratch::new(), shared(&format!("models/cif/{folder}/{}", row[0])));
        scratch.sctc(&["import", model.to_str().unwrap(), "-o", "model.sct"]).exits(0);
        scratch.sctc(&["fmt", "--check", "model.sct"]).exits(0);
        let build = scratch.sctc(&["build", "model.sct", "--report", "report.json", "--timeout", "60"]);
        assert_eq!(build.code, if row[1] == "0" { 3 } else { 0 }, "{}: {}", row[0], build.stderr);
        assert_eq!(scratch.json("report.json")["controlled_states"].as_str().unwrap_or("0"), row[1], "{}", row[0]);
    }
}

#[test]
fn the_benchmarks_give_their_counts() {
    all_match("benchmarks", 23);
}

#[test]
fn the_tests_give_their_counts() {
    all_match("tests", 68);
}
