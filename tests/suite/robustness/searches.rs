//! Questions that a search over ranges cannot settle are still answered exactly.

use crate::support::{Run, Scratch};

const TOP: u64 = 4_000_000_000;

/// Checks a plant with `x` and `y` up to `top`, and these lines.
fn check(top: u64, lines: &str) -> Run {
    let model =
        format!("controllable e; plant P {{ var x: 0..{top}; var y: 0..{top}; var z: 0..9; alphabet e; {lines} }}");
    Scratch::with_model(&model).sctc(&["check", "model.sct"])
}

#[test]
fn opposite_guards_are_apart_over_any_range() {
    for (one, other) in
        [("x < y", "x >= y"), ("x < y", "y < x"), ("x * 3 == y and z > 0", "not (x * 3 == y and z > 0)")]
    {
        check(TOP, &format!("on e if {one} do z := 0; on e if {other} do z := 1;")).exits(0);
    }
}

#[test]
fn diagrams_tell_a_single_overlap_from_none() {
    let edges = |more| format!("on e if (x + y) % 2 == 0 do z := 0; on e if (x - y) % 2 == 1 {more} do z := 1;");
    check(TOP, &edges("")).exits(0);
    let message = check(TOP, &edges("or x + y == 8000000000")).exits(1).stderr;
    assert!(message.contains("both are enabled where P.x = 4000000000, P.y = 4000000000"), "{message}");
}

#[test]
fn diagrams_find_an_impossible_start_and_a_dead_guard() {
    let never = "(x + y) % 2 != (x - y) % 2";
    assert!(check(TOP, &format!("initial {never};")).exits(1).stderr.contains("error[impossible-initial]"));
    assert!(check(TOP, &format!("on e if {never};")).exits(0).stderr.contains("warning[never-true]"));
    let rare = check(TOP, &format!("initial {never} or x + y == 8000000000; on e if {never} or x + y == 8000000000;"))
        .exits(0);
    assert!(!rare.stderr.contains("warning"), "{}", rare.stderr);
}

#[test]
fn a_large_table_of_edges_is_not_searched_pair_by_pair() {
    let table = |shift| format!("for k in 0..299 {{ on e if x == k or x == k + {shift} do y := k; }}");
    check(3000, &table(300)).exits(0);
    assert!(check(3000, &table(299)).exits(1).stderr.contains("P.x = 299"));
}
