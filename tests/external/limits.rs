//! Limits that take a second or so of optimised work to reach.

use crate::support::Scratch;

#[track_caller]
fn refuses(model: &str, words: &str) {
    let message = Scratch::with_model(model).sctc(&["check", "model.sct"]).exits(4).stderr;
    assert!(message.len() < 3000 && message.contains(words) && message.contains("model.sct:"), "{message}");
}

#[test]
fn a_question_that_is_too_hard_is_refused_and_not_guessed() {
    // The product of the primes 1000000007 and 998244353.
    let model = "
        controllable e;
        plant P {
          var x: 0..2000000000; var y: 0..2000000000;
          on e if x * y == 998244359987710471 do x := 0;
          on e do x := 1;
        }";
    insta::assert_snapshot!(Scratch::with_model(model).sctc(&["check", "model.sct"]).exits(4).stderr);
}

#[test]
fn work_that_multiplies_is_cut_short() {
    refuses("const B = forall i in 1..100000: forall j in 1..100000: i + j > 0;", "steps to expand");
    refuses("controllable e[1..10000]; plant P[i in 1..10000] { on *; }", "steps to expand");
    refuses("plant P[i in 1..1000][j in 1..101] {}", "more than 100000 components");
}
