//! Renaming, and when it is refused.

use super::editor::Editor;
use std::collections::BTreeMap;

/// The files that change, or the reason for refusing.
fn rename(editor: &mut Editor, marked: &str, name: &str) -> Result<BTreeMap<String, String>, String> {
    let mut params = editor.at("model.sct", marked);
    params["newName"] = name.into();
    let response = editor.request("textDocument/rename", params);
    match response.get("result") {
        Some(edit) => Ok(editor.all_edited(edit)),
        None => Err(response["error"]["message"].as_str().unwrap().to_owned()),
    }
}

/// In `text`, `@` stands for the name that changes. The cursor is on the first.
#[track_caller]
fn renames(text: &str, old: &str, typed: &str, new: &str) {
    let mut editor = Editor::with_model(&text.replace('@', old));
    let before = text.split('@').next().unwrap();
    assert_eq!(rename(&mut editor, &format!("{before}|"), typed).unwrap()["model.sct"], text.replace('@', new));
}

#[track_caller]
fn refusal(text: &str, marked: &str, name: &str) -> String {
    rename(&mut Editor::with_model(text), marked, name).unwrap_err()
}

#[test]
fn only_the_name_that_is_meant_changes() {
    let text = "controllable go; // idle
        plant A { states @, b; initial @; @ -> b on go; }
        plant B { states idle; initial idle; on go if A.@; }";
    renames(text, "idle", "prêt", "prêt");
}

#[test]
fn a_name_gets_backticks_where_it_needs_them() {
    let text = "controllable @; plant P { /* 😀 */ on @; }";
    renames(text, "go", "cb1-x+", "`cb1-x+`");
    renames(text, "go", "`a b`", "`a b`");
    renames(text, "go", "not", "`not`");
    renames(text, "`a b`", "go", "go");
}

#[test]
fn lines_that_are_never_evaluated_change_too() {
    let text =
        "const @ = 1; template Unused() { var n: 0..@; } if false { const M = @; } for i in 1..0 { const K = @; }";
    renames(text, "N", "SIZE", "SIZE");
    renames("if true { const @ = 1; } else { const @ = 2; } const M = @;", "N", "SIZE", "SIZE");
}

#[test]
fn every_model_that_shares_the_name_changes() {
    let mut editor = Editor::new();
    editor.folder.write("common.sct", "const N = 1;").write("b/other.sct", "import \"../common.sct\"; const B = N;");
    editor.folder.write("unrelated.sct", "const N = 1;");
    editor.open("model.sct", "import \"common.sct\"; const A = N;");
    let changed = rename(&mut editor, "= |N", "M").unwrap();
    assert_eq!(changed.keys().collect::<Vec<_>>(), ["b/other.sct", "common.sct", "model.sct"]);
    assert_eq!(changed["b/other.sct"], "import \"../common.sct\"; const B = M;");
    assert_eq!(
        rename(&mut editor, "= |N", "B").unwrap_err().split(',').next(),
        Some("cannot rename `N` to `B`: in other.sct")
    );
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    let text = "const N = 1;\nconst S = sum i in 1..3: i * N;";
    assert_eq!(refusal(text, "|N", "i"), "cannot rename `N` to `i`: the name at model.sct:2 would mean something else");
    assert!(refusal(text, "|N", "S").starts_with("cannot rename `N` to `S`: in model.sct, "));
}

#[test]
fn a_rename_waits_for_a_broken_line_that_has_the_name() {
    let text = "const N = 1;\nconst M = N + ;";
    assert_eq!(refusal(text, "|N", "K"), "cannot rename `N` to `K`: mend the syntax error at model.sct:2 first");
    renames("const @ = 1;\nconst M = 2 + ;", "N", "K", "K");
}

#[test]
fn there_must_be_an_old_name_and_a_new_one() {
    assert_eq!(refusal("const N = 1;", "co|nst", "M"), "there is no name here");
    for name in ["", "``", "a\nb"] {
        assert_eq!(refusal("const N = 1;", "|N", name), "a name is one line of text, and is not empty");
    }
}

#[test]
fn the_editor_is_told_what_will_be_renamed() {
    let mut editor = Editor::with_model("const `a b` = 1;");
    let prepared = editor.ask_at("prepareRename", "a| b");
    assert_eq!(prepared["placeholder"], "a b");
    assert_eq!(editor.show("model.sct", &prepared["range"]), "const «`a b`» = 1;");
}

#[test]
fn a_name_that_an_automaton_reads_is_not_renamed() {
    for proposition in ["go", "go and true"] {
        let mut editor = Editor::new();
        let head = format!("HOA: v1 States: 1 Start: 0 AP: 1 \"{proposition}\" Acceptance: 1 Inf(0)");
        editor.folder.write("fair.hoa", head + " --BODY-- State: 0 [0] 0 {0} [!0] 0 --END--");
        editor.open("model.sct", "controllable go; plant P { on go; } spec Fair from \"fair.hoa\";");
        assert_eq!(editor.problems("model.sct"), [""; 0]);
        let definition = editor.ask_at("definition", "fair|.hoa");
        assert_eq!(definition[0]["uri"], editor.uri("fair.hoa"));
        let refusal = rename(&mut editor, "on |go", "run").unwrap_err();
        assert_eq!(refusal, "cannot rename `go` to `run`: the automaton at fair.hoa:1 has it too");
    }
}
