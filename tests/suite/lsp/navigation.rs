//! Definitions, references, hover and symbols.

use super::editor::{Editor, list};
use serde_json::{Value, json};

const PARTS: &str = "\
// Parts between the machines.
const SIZE = 1 + 2;
controllable start[1..2];
";

const MODEL: &str = "\
import \"parts.sct\";
uncontrollable done[1..2]; // A part is ready.
enum Colour { red, green }
plant Machine[i in 1..2] {
  states idle, busy;
  initial idle;
  idle -> busy on start[i];
  busy -> idle on done[i];
}
template Lamp(go: event) {
  var `😀`: Colour = red;
  on go do `😀` := green;
}
plant Light = Lamp(done[2]);
spec Buffer {
  states idle;
  initial idle;
  var parts: 0..SIZE = 0;
  on done[1] do parts := parts + 1;
  start[2] needs Machine[1].idle and Light.`😀` == red;
}
test \"it starts\" { allows start[1]; }
";

fn editor() -> Editor {
    let mut editor = Editor::new();
    editor.folder.write("parts.sct", PARTS);
    editor.open("model.sct", MODEL);
    editor
}

#[test]
fn each_kind_of_name_leads_to_its_definition() {
    let mut editor = editor();
    for (place, definition) in [
        ("0..SI|ZE", "parts.sct: const «SIZE» = 1 + 2;"),
        ("allows |start", "parts.sct: controllable «start»[1..2];"),
        ("\"par|ts.sct\"", "parts.sct: «»// Parts between the machines."),
        ("start[i|]", "model.sct: plant Machine[«i» in 1..2] {"),
        ("Machine[1].|idle", "model.sct: states «idle», busy;"),
        ("needs |Machine", "model.sct: plant «Machine»[i in 1..2] {"),
        ("Light.`|😀`", "model.sct: var «`😀`»: Colour = red;"),
        ("== red|", "model.sct: enum Colour { «red», green }"),
        (": |Colour", "model.sct: enum «Colour» { red, green }"),
        ("= |Lamp", "model.sct: template «Lamp»(go: event) {"),
        ("on |go", "model.sct: template Lamp(«go»: event) {"),
        ("do |parts", "model.sct: var «parts»: 0..SIZE = 0;"),
    ] {
        let found = editor.ask_at("definition", place);
        assert_eq!(editor.show_all(&found), [definition], "{place}");
    }
    assert_eq!(editor.ask_at("definition", "ini|tial"), Value::Null);
}

fn references(editor: &mut Editor, marked: &str, with_declaration: bool) -> Vec<String> {
    let mut params = editor.at("model.sct", marked);
    params["context"] = json!({"includeDeclaration": with_declaration});
    let found = editor.ask("textDocument/references", params);
    editor.show_all(&found)
}

#[test]
fn references_leave_out_another_thing_of_the_same_name() {
    assert_eq!(
        references(&mut editor(), "states |idle, busy", false),
        [
            "model.sct: initial «idle»;",
            "model.sct: «idle» -> busy on start[i];",
            "model.sct: busy -> «idle» on done[i];",
            "model.sct: start[2] needs Machine[1].«idle» and Light.`😀` == red;",
        ]
    );
}

#[test]
fn references_reach_models_that_are_not_open() {
    let mut editor = editor();
    editor.folder.write("other/second.sct", "import \"../parts.sct\";\nconst TWICE = 2 * SIZE;");
    editor.folder.write("unrelated.sct", "const SIZE = 5;");
    assert_eq!(
        references(&mut editor, "0..|SIZE", true),
        [
            "model.sct: var parts: 0..«SIZE» = 0;",
            "other/second.sct: const TWICE = 2 * «SIZE»;",
            "parts.sct: const «SIZE» = 1 + 2;",
        ]
    );
}

#[test]
fn highlights_stay_in_the_file() {
    let mut editor = editor();
    let found = editor.ask_at("documentHighlight", "0..|SIZE");
    let shown: Vec<_> = list(&found).iter().map(|highlight| editor.show("model.sct", &highlight["range"])).collect();
    assert_eq!(shown, ["var parts: 0..«SIZE» = 0;"]);
}

#[test]
fn hover_says_what_a_name_is() {
    let mut editor = editor();
    let places = ["on |start", "on |done", "0..|SIZE", "do |parts", "do `|😀`", "initial |idle", "= |red", "= |Lamp"];
    let hover = |place| format!("{place}\n{}\n", editor.ask_at("hover", place)["contents"]["value"].as_str().unwrap());
    insta::assert_snapshot!(places.map(hover).join("---\n"));
}

fn outline(symbols: &Value, depth: usize) -> String {
    let line = |symbol: &Value| {
        format!("{:depth$}{}\n{}", "", symbol["name"].as_str().unwrap(), outline(&symbol["children"], depth + 1))
    };
    list(symbols).iter().map(line).collect()
}

#[test]
fn symbols_nest() {
    let mut editor = editor();
    let symbols = editor.ask("textDocument/documentSymbol", editor.document("model.sct"));
    let expected =
        "done\nColour\n red\n green\nMachine\n idle\n busy\nLamp\n 😀\nLight\nBuffer\n idle\n parts\nit starts\n";
    assert_eq!(outline(&symbols, 0), expected);
    assert_eq!(editor.show("model.sct", &symbols[4]["selectionRange"]), "plant «Light» = Lamp(done[2]);");
}

#[test]
fn symbols_are_a_list_for_an_editor_that_cannot_nest_them() {
    let mut editor = Editor::silent();
    editor.ask("initialize", json!({"capabilities": {}}));
    editor.open("model.sct", "plant P { var n: bool; on ; }");
    let symbols = editor.ask("textDocument/documentSymbol", editor.document("model.sct"));
    assert_eq!((&symbols[1]["name"], &symbols[1]["containerName"]), (&json!("n"), &json!("P")));
    assert_eq!(editor.show_all(&json!([symbols[1]["location"]])), ["model.sct: plant P { «var n: bool;» on ; }"]);
}
