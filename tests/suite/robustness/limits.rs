//! Past a limit comes a short, located refusal; below it, the model is read.

use crate::support::Scratch;

/// `sctc check` exits with `code`, and says `words` in a few short lines with a place.
#[track_caller]
fn refuses(model: &str, code: i32, words: &str) {
    let message = Scratch::with_model(model).sctc(&["check", "model.sct"]).exits(code).stderr;
    assert!(message.len() < 3000 && message.contains(words) && message.contains("model.sct:"), "{message}");
}

#[track_caller]
fn accepts(model: &str) {
    Scratch::with_model(model).sctc(&["check", "model.sct"]).exits(0);
}

fn nested(opening: &str, inside: &str, closing: &str, depth: usize) -> String {
    format!("{}{inside}{}", opening.repeat(depth), closing.repeat(depth))
}

/// `line(1)` to `line(count)`.
fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(line).collect()
}

#[test]
fn nesting() {
    let constant = |opening, closing, depth| format!("const N = {};", nested(opening, "1", closing, depth));
    refuses(&constant("(", ")", 100_000), 4, "nested more than 1000 deep");
    for (opening, closing) in
        [("(", ")"), ("-", ""), ("abs(", ")"), ("if true then 1 else ", ""), ("sum i in 1..1: ", "")]
    {
        accepts(&constant(opening, closing, 990));
        refuses(&constant(opening, closing, 3000), 4, "nested more than 1000 deep");
    }
    accepts(&nested("if true {", "", "}", 1000));
    refuses(&nested("if true {", "", "}", 100_000), 4, "nested more than 1000 deep");
}

#[test]
fn a_fault_deep_in_conditionals_is_found_without_backtracking() {
    for opening in ["if true then 1 else 1 + (", "sum i in 1..1: 1 + ("] {
        refuses(&format!("const N = {};", nested(opening, "@", ")", 200)), 1, "expected");
    }
}

#[test]
fn a_long_sum_costs_no_depth() {
    accepts(&format!("plant P {{ var n: 0..1; always n{} >= 0; }}", " + n".repeat(10_000)));
}

#[test]
fn expansion() {
    for model in [
        "plant P[i in 1..4000000000] {}",
        "controllable e[1..4000000000];",
        "controllable e[-9223372036854775807..9223372036854775807];",
        "plant P { var v[1..4000000000]: bool; }",
        "for i in 1..4000000000 {}",
        "for i in 1..2 { for j in 1..1000000 {} }",
        "test \"t\" { for i in 1..4000000000 {} }",
    ] {
        refuses(model, 4, "more than 1000000 members");
    }
    refuses("const B = forall i in 1..4000000000: true;", 4, "steps to expand");
    refuses("plant P { accept forall i in 1..4000000000: inf(true); }", 4, "steps to expand");
    refuses("controllable e[1..2]; plant P { on e[1..4000000000]; }", 1, "there is no `e[3]`");
}

#[test]
fn long_text_counts_for_each_copy() {
    let name = "n".repeat(100_000);
    for model in [
        format!("plant P[i in 1..90000] {{ states {name}; initial true; }}"),
        format!("const {name} = true; const B = forall i in 1..900000: {name};"),
        format!("controllable {name}[1..900000];"),
    ] {
        refuses(&model, 4, "steps to expand");
    }
}

#[test]
fn definitions_that_double_or_pile_up() {
    let doubling = numbered(64, |n| format!("let a{n} = a{0} + a{0};\n", n - 1));
    refuses(&format!("plant P {{ var a0: 0..1;\n{doubling}}}"), 4, "more than 1000000 parts");
    let chain =
        |count| numbered(count, |n| format!("const c{n} = c{};\n", n + 1)) + &format!("const c{} = 0;", count + 1);
    accepts(&chain(3000));
    refuses(&chain(5000), 4, "nested more than 4000 deep");
    let templates = numbered(5000, |n| format!("template T{n} = T{}();\n", n + 1));
    refuses(&format!("plant P = T1(); {templates} template T5001 {{}}"), 4, "nested more than 4000 deep");
}

#[test]
fn integers() {
    accepts("plant P { var n: -2147483648..2147483647 = 0; var m: 9223372036854775806..9223372036854775807; }");
    refuses("plant P { var n: -9223372036854775807..9223372036854775807; }", 4, "more than 4294967296 values");
    for value in ["9223372036854775807 + 1", "LEAST / -1", "-LEAST", "abs(LEAST)", "3037000500 * 3037000500"] {
        refuses(&format!("const LEAST = -9223372036854775807 - 1; const N = {value};"), 1, "does not fit in 64 bits");
    }
    refuses("plant P { var n: 0..4000000000; always n * n > 0; }", 1, "may not fit in 64 bits");
}

#[test]
fn files() {
    let scratch = Scratch::new();
    std::fs::File::create(scratch.path("model.sct")).unwrap().set_len((64 << 20) + 1).unwrap();
    assert!(scratch.sctc(&["check", "model.sct"]).exits(4).stderr.contains("longer than 64 MiB"));
    for n in 0..=1000 {
        scratch.write(&format!("{n}.sct"), if n < 1000 { format!("import \"{}.sct\";", n + 1) } else { String::new() });
    }
    scratch.sctc(&["check", "1.sct"]).exits(0);
    assert!(scratch.sctc(&["check", "0.sct"]).exits(4).stderr.contains("more than 1000 files"));
}

#[test]
fn a_megabyte_line_is_not_shown() {
    refuses(&format!("/*{0}*/ const N = missing; /*{0}*/", "x".repeat(1 << 20)), 1, "unknown name `missing`");
    refuses(&format!("const N = `{}`;", "x".repeat(1 << 20)), 1, "unknown name");
}

#[test]
fn one_run_shows_a_hundred_errors() {
    for line in ["const = 1;\n", "plant P {}\n"] {
        let scratch = Scratch::with_model(&line.repeat(5000));
        let message = scratch.sctc(&["check", "model.sct"]).exits(1).stderr;
        assert_eq!(message.matches("error[").count(), 100);
        assert!(message.contains("there are more errors"));
    }
}
