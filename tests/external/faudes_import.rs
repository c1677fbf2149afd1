//! The tutorial problems of libFAUDES from their `.gen` files, and what libFAUDES makes of the files that we write.

use crate::support::{SCTC, Scratch, repository, shared};
use serde_json::Value;

#[test]
fn the_originals_give_their_answers() {
    let expected = std::fs::read_to_string(shared("models/faudes/expected.tsv")).unwrap();
    let rows: Vec<Vec<_>> = expected.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let mut args = ["import", "-o", "model.sct", "--marking", row[4]].map(String::from).to_vec();
        for (flag, files) in [("--plant", row[5]), ("--spec", row[6])] {
            args.push(flag.to_owned());
            args.extend(files.split(' ').map(|file| shared(&format!("models/faudes/{file}")).display().to_string()));
        }
        let scratch = Scratch::new();
        scratch.sctc(&args.iter().map(String::as_str).collect::<Vec<_>>()).exits(0);
        scratch.sctc(&["build", "model.sct", "--report", "report.json"]).exits(if row[1] == "none" { 3 } else { 0 });
        let report = scratch.json("report.json");
        let found = ["result", "controlled_states", "maximal"].map(|key| match &report[key] {
            Value::Null => "-".to_owned(),
            value => value.to_string().replace('"', ""),
        });
        assert_eq!(found, row[1..4], "{}", row[0]);
    }
}

#[test]
fn libfaudes_agrees_with_what_we_read_and_write() {
    let script = repository("tests/external/faudes_import.py");
    Scratch::new().run("python3", &[script.to_str().unwrap(), SCTC], "").exits(0);
}
