//! Questions that a search over ranges cannot settle are still answered, or refused; never guessed.

use crate::support::{Run, Scratch};

/// Checks a plant with `x` and `y` up to `top`, and these lines.
fn check(top: u64, lines: &str) -> Run {
    let model = format!("controllable e; plant P {{ var x: 0..{top}; var y: 0..{top}; var z: 0..9; alphabet e; {lines} }}");
    Scratch::with_model(&model).sctc(&["check", "model.sct"])
}

#[test]
fn opposite_guards_are_apart_over_any_range() {
    for (one, other) in [("x < y", "x >= y"), ("x < y", "y < x"), ("x * 3 == y and z > 0", "not (x * 3 == y and z > 0)")] {
        check(4_000_000_000, &format!("on e if {one} do z := 0; on e if {other} do z := 1;")).exits(0);
    }
}

#[test]
fn diagrams_tell_a_single_overlap_from_none() {
    let edges = |more| format!("on e if (x + y) % 2 == 0 do z := 0; on e if (x - y) % 2 == 1 {more} do z := 1;");
    check(500, &edges("")).exits(0);
    let message = check(500, &edges("or x + y == 1000")).exits(1).stderr;
    assert!(message.contains("both are enabled where P.x = 500, P.y = 500"), "{message}");
}

#[test]
fn diagrams_find_an_impossible_start_and_a_dead_guard() {
    let never = "(x + y) % 2 != (x - y) % 2";
    assert!(check(500, &format!("initial {never};")).exits(1).stderr.contains("error[impossible-initial]"));
    assert!(check(500, &format!("on e if {never};")).exits(0).stderr.contains("warning[never-true]"));
    let rare = check(500, &format!("initial {never} or x + y == 1000; on e if {never} or x + y == 1000;")).exits(0);
    assert!(!rare.stderr.contains("warning"), "{}", rare.stderr);
}

#[test]
fn a_question_that_is_too_hard_is_refused() {
    // The product of the primes 1000000007 and 998244353.
    let edges = "on e if x * y == 998244359987710471 do z := 0; on e do z := 1;";
    let message = check(2_000_000_000, edges).exits(4).stderr;
    assert!(message.contains("cannot decide whether two edges can be enabled together"), "{message}");
}

#[test]
fn a_large_table_of_edges_is_not_searched_pair_by_pair() {
    let table = |shift| format!("for k in 0..999 {{ on e if x == k or x == k + {shift} do y := k; }}");
    check(3000, &table(1000)).exits(0);
    assert!(check(3000, &table(999)).exits(1).stderr.contains("P.x = 999"));
}
