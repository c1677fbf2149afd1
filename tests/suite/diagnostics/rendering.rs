//! The styles of output, and text that is awkward to show.

use super::transcript;
use crate::support::Scratch;
use insta::assert_snapshot;
use serde_json::{Value, json};

const MISSPELT: &str = "const SIZE = 1;\nconst 大小 = SZIE;";

cases! { exit 1;
    tabs_and_wide_characters: "plant 機械 {\n\tvar 数:\t0..3 =\tmissing;\n}",
}

#[test]
fn short_style() {
    assert_snapshot!(transcript(&[("model.sct", MISSPELT)], &["--message-format", "short"], 1));
}

#[test]
fn json_style() {
    let run = Scratch::with_model(MISSPELT).sctc(&["check", "model.sct", "--message-format", "json"]).exits(1);
    let expected = json!({
        "version": 1, "severity": "error", "code": "unknown-name", "message": "unknown name `SZIE`",
        "labels": [
            {"file": "model.sct", "line": 2, "column": 12, "end_line": 2, "end_column": 16, "message": "not declared"},
        ],
        "notes": [], "help": "did you mean `SIZE`?",
        "fix": {"file": "model.sct", "line": 2, "column": 12, "end_line": 2, "end_column": 16, "replacement": "SIZE"},
    });
    assert_eq!(serde_json::from_str::<Value>(&run.stderr).unwrap(), expected);
    assert_eq!(run.stderr.lines().count(), 1);
}

#[test]
fn colour_adds_nothing_but_colour() {
    let scratch = Scratch::with_model(MISSPELT);
    let [coloured, plain] =
        ["always", "never"].map(|when| scratch.sctc(&["check", "model.sct", "--color", when]).stderr);
    assert_ne!(coloured, plain);
    let stripped = anstream::adapter::strip_str(&coloured).to_string();
    assert_eq!(stripped.lines().map(str::trim_end).collect::<Vec<_>>(), plain.lines().collect::<Vec<_>>());
}

#[test]
fn a_long_line_is_shown_around_its_fault() {
    let model = format!("const N = {}missing{};", "1 + ".repeat(2000), " + 1".repeat(2000));
    assert_snapshot!(Scratch::with_model(&model).sctc(&["check", "model.sct"]).exits(1).stderr);
}

#[test]
fn a_binary_file_is_named_as_such() {
    let scratch = Scratch::new();
    scratch.write("model.sct", b"PK\x03\x04\x14\0\0\0\x08\0");
    assert_snapshot!(scratch.sctc(&["check", "model.sct"]).exits(1).stderr);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let scratch = Scratch::with_model("const N = `\x1b[2J\u{9b}\u{202e}`; // \x07\x1b]0;title\x07\nconst M = \x1b;");
    for format in ["human", "short", "json"] {
        let stderr = scratch.sctc(&["check", "model.sct", "--message-format", format]).exits(1).stderr;
        assert!(stderr.contains("[2J"), "{stderr}");
        assert!(!stderr.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'), "{stderr:?}");
    }
}
