//! Names, scopes, imports, families and templates.

use super::{codes, model, states};
use crate::support::{Scratch, repository};
use sctc::Compiler;

fn events(text: &str) -> Vec<String> {
    model(text).events().map(String::from).collect()
}

#[test]
fn every_keyword_but_the_reserved_ones_names_anything() {
    let grammar = std::fs::read_to_string(repository("grammar/sct.pest")).unwrap();
    let keywords = grammar.lines().filter_map(|line| line.strip_prefix("kw_")?.split(' ').next());
    let others =
        ["start", "end", "done", "pass", "load", "empty", "full", "inf", "fin", "min", "count", "int", "event"];
    for w in keywords.filter(|word| !["if", "not", "true", "false"].contains(word)).chain(others) {
        let models = [
            format!(
                "controllable e; plant P {{ states {w}, z; initial {w}; {w} -> z on e; {w}, z -> z on e if {w}; }}"
            ),
            format!(
                "controllable {w}; plant P {{ var b: bool = false; on {w} if {w} do b := true; {w} needs not b; }}"
            ),
            format!("controllable e; plant P {{ var {w}: 0..1 = 0; on e if {w} < 1 do {w} := {w} + 1; }}"),
            format!("const {w} = 1; plant P {{ var n: 0..{w}; }}"),
            format!("plant {w} {{ var n: 0..3; }} spec S {{ always {w}.n < 2; }}"),
            format!("controllable {w}; plant P {{ var b: bool; on {w}; {w} leadsto {w}; }}"),
        ];
        models.iter().for_each(|text| assert_eq!(states(text), 2, "{text}"));
    }
}

#[test]
fn events_are_spelled_as_at_top_level() {
    let text = "
        controllable `a-b`, `x``y`, grid[i in 1..2][i..2], none[1..0];
        plant M[i in -1..0] { uncontrollable done; }";
    assert_eq!(events(text), ["a-b", "x`y", "grid[1][1]", "grid[1][2]", "grid[2][2]", "M[-1].done", "M[0].done"]);
}

#[test]
fn backticks_and_composed_accents_make_no_other_name() {
    assert_eq!(states("const `N` = 2; const é = N; plant P { var n: 0..e\u{301}; }"), 3);
}

#[test]
fn a_name_may_be_used_before_the_loop_that_declares_it() {
    let text = "
        spec S { always (sum i in 1..N: M[i].n) <= LIMIT; }
        for i in 1..N { const TOP = i; plant M[i] { var n: 0..TOP; } }
        if N > 5 { const LIMIT = 0; } else if N > 1 { const LIMIT = 1; } else { const LIMIT = 2; }
        const N = HALF * 2;
        const HALF = 1;";
    assert_eq!(states(text), 3);
}

#[test]
fn overrides_reach_top_level_constants_only() {
    let text = "
        enum Size { small, large }
        const N = 1; const ON = false; const SIZE = small;
        plant P { var n: N..(if ON and SIZE == large then 5 else 1); }
        plant Q { const N = 2; var n: 1..N; }";
    let compiler = Compiler::new().define("N", -1).define("ON", true).define("SIZE", "large");
    assert_eq!(compiler.parse("model.sct", text).unwrap().synthesize().unwrap().controlled_states(), "14");
}

#[test]
fn a_file_is_included_once_and_found_beside_its_importer() {
    let scratch = Scratch::with_model(r#"import "my lib/a.sct"; import "my lib\b.sct"; plant P { var n: A..B; }"#);
    scratch.write("my lib/a.sct", r#"import "../common.sct"; const A = C - 1;"#);
    scratch.write("my lib/b.sct", r#"import "./../common.sct"; import "a.sct"; const B = C + 2;"#);
    scratch.write("common.sct", "const C = 7;");
    let model = Compiler::new().load(scratch.path("model.sct")).unwrap();
    assert_eq!((model.files().len(), model.synthesize().unwrap().controlled_states()), (4, "4".into()));
}

#[test]
fn arguments_may_read_the_state_of_other_instances() {
    let text = "
        controllable go[0..2];
        template Cell(step: event, left: int, ok: bool) { var n: 0..1 = 0; on step if ok do n := min(left + 1, 1); }
        plant C[i in 0..2] = Cell(go[i], C[(i - 1) % 3].n, i == 0 or C[i - 1].n == 1);";
    assert_eq!(states(text), 4);
}

#[test]
fn a_template_sees_the_scope_of_its_declaration() {
    assert_eq!(states("const i = 4; template T() { var n: 1..i; } plant P[i in 1..2] = T();"), 16);
}

#[test]
fn a_template_serves_plants_and_specs() {
    let model = |role| {
        format!(
            "uncontrollable u; plant P {{ on u; }} template Stop(e: event) {{ e needs false; }} {role} S = Stop(u);"
        )
    };
    assert_eq!([states(&model("plant")), states(&model("spec"))], [1, 0]);
}

#[test]
fn the_other_side_says_which_enum_a_value_belongs_to() {
    let text = "
        enum Light { red, green } enum Wine { white, red }
        plant P { states red, other; initial red; var l: Light; var w: Wine; always red == (l == red) and red != w; }";
    assert_eq!(states(text), 1);
}

#[test]
fn an_index_passes_a_state_that_hides_an_array() {
    let text = "
        uncontrollable done[1..2];
        plant M[i in 1..2] { states busy, done; initial busy; busy, done -> done on done[i]; buchi done[i]; }";
    assert_eq!((codes(text), states(text)), (vec![], 4));
}

#[test]
fn a_state_that_hides_a_parameter_is_pointed_out() {
    let text = "controllable e; template T(go: event) { states go; initial go; on go; buchi go; } plant P = T(e);";
    assert_eq!(codes(text), ["ambiguous-name"]);
}
