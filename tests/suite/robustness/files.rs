//! However a file is saved, it gives the same supervisor and the same messages.

use crate::support::Scratch;

const MODEL: &str = "\
// Füllen, für 5 €
controllable füllen, `Maß+`;
plant Behälter {
  var stand: 0..3 = 0;
  on füllen if stand < 3 do stand := stand + 1; /* é */
  on `Maß+` if stand > 0 do stand := stand - 1;
}
spec Grenze { never Behälter.stand == 3; }
";

/// The ways in which `text` may come from an editor, a word processor or a shell.
fn saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (marked, windows) = (format!("\u{FEFF}{text}"), text.replace('\n', "\r\n"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let legacy = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16 LE", utf16(&format!("\u{FEFF}{windows}"), u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", legacy(&windows)),
        ("non-breaking spaces in Windows-1252", legacy(&text.replace(' ', "\u{A0}"))),
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("non-breaking spaces", text.replace(' ', "\u{A0}").into()),
        ("narrow spaces", text.replace(' ', "\u{202F}").into()),
        ("no final newline", text.trim_end().into()),
        ("a final Ctrl-Z", format!("{windows}\u{1A}").into()),
    ]
}

#[test]
fn the_supervisor_is_the_same() {
    let scratch = Scratch::with_model(MODEL);
    let table = |name| scratch.sctc(&["build", name, "-o", "-"]).exits(0).stdout;
    let expected = table("model.sct");
    assert!(expected.contains("\"Maß+\""), "{expected}");
    for (way, bytes) in saved(MODEL) {
        scratch.write("my models/a copy.sct", bytes).write("model.sct", "import \"my models/a copy.sct\";");
        assert_eq!([table("my models/a copy.sct"), table("model.sct")], [&*expected; 2], "{way}");
    }
}

#[test]
fn the_carets_stand_under_the_fault() {
    let scratch = Scratch::new();
    for (way, bytes) in saved(&MODEL.replace("stand < 3", "stnad < 3")) {
        let message = scratch.write("model.sct", bytes).sctc(&["check", "model.sct"]).exits(1).stderr;
        assert!(message.contains("model.sct:5:16"), "{way}\n{message}");
        let mut lines = message.lines().skip_while(|line| !line.starts_with(" 5 │"));
        let (source, carets) = (lines.next().unwrap(), lines.next().unwrap());
        let marked = source.chars().zip(carets.chars()).filter(|(_, caret)| "─┬".contains(*caret));
        assert_eq!(marked.map(|(letter, _)| letter).collect::<String>(), "stnad", "{way}\n{message}");
    }
}

#[test]
fn a_table_verifies_however_it_is_saved() {
    let scratch = Scratch::with_model(MODEL);
    let table = scratch.sctc(&["build", "model.sct", "-o", "-"]).exits(0).stdout;
    for (way, bytes) in saved(&table) {
        let run = scratch.write("a table.json", bytes).sctc(&["verify", "model.sct", "a table.json"]);
        // JSON knows only four kinds of white space.
        let (code, words) = match way {
            _ if way.contains("spaces") => (1, "with an ordinary space"),
            "a final Ctrl-Z" => (1, "trailing characters"),
            _ => (0, "verified"),
        };
        assert!(run.code == code && run.stderr.contains(words), "{way}\n{}", run.stderr);
    }
}

#[test]
fn a_model_that_is_cut_short_anywhere_is_valid_or_gets_a_located_error() {
    for (end, _) in MODEL.char_indices() {
        if let Err(error) = sctc::Compiler::new().parse("model.sct", &MODEL[..end]) {
            let sctc::Error::Invalid(messages) = error else { panic!("{error}") };
            assert!(messages.iter().all(|message| message.location().is_some()), "{messages:?}");
        }
    }
}
