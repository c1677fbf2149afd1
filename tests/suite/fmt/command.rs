//! Which files change, and how.

use super::formatted;
use crate::support::Scratch;

const UNTIDY: &str = "const  Maß=1;// €\n";
const TIDY: &str = "const Maß = 1; // €\n";

#[test]
fn check_shows_the_difference_and_changes_nothing() {
    let scratch = Scratch::with_model(UNTIDY);
    let diff = scratch.sctc(&["fmt", "--check", "model.sct"]).exits(3).stdout;
    assert!(diff.ends_with(&format!("-{UNTIDY}+{TIDY}")), "{diff}");
    assert_eq!(scratch.read("model.sct"), UNTIDY);
    scratch.sctc(&["fmt", "model.sct"]).exits(0);
    assert_eq!(scratch.read("model.sct"), TIDY);
    assert_eq!(scratch.sctc(&["fmt", "--check", "model.sct"]).exits(0).stdout, "");
}

#[test]
fn a_file_with_a_syntax_error_stays_and_the_others_are_formatted() {
    let scratch = Scratch::new();
    scratch.write("a.sct", "const  A=1").write("b.sct", UNTIDY);
    assert!(scratch.sctc(&["fmt", "a.sct", "missing.sct", "b.sct"]).exits(1).stderr.contains("a `;` is missing"));
    assert_eq!([scratch.read("a.sct"), scratch.read("b.sct")], ["const  A=1", TIDY]);
}

#[test]
fn a_folder_stands_for_the_models_under_it() {
    let (scratch, names) = (Scratch::new(), ["a.sct", "sub folder/B.SCT", "notes.txt", ".git/c.sct", "target/d.sct"]);
    names.iter().for_each(|name| _ = scratch.write(name, UNTIDY));
    scratch.sctc(&["fmt", "."]).exits(0);
    assert_eq!(names.map(|name| scratch.read(name)), [TIDY, TIDY, UNTIDY, UNTIDY, UNTIDY]);
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_ending() {
    let ways: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
    ];
    for saved in ways {
        let scratch = Scratch::new();
        scratch.write("model.sct", saved(UNTIDY)).sctc(&["fmt", "model.sct"]).exits(0);
        assert_eq!(std::fs::read(scratch.path("model.sct")).unwrap(), saved(TIDY));
    }
}

#[test]
fn standard_input_goes_to_standard_output() {
    assert_eq!([UNTIDY, TIDY, " \n", "// only"].map(formatted), [TIDY, TIDY, "", "// only\n"]);
}
