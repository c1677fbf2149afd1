//! Each way in which a supervisor can be wrong, and the run that shows it.

use super::{table, verify};
use insta::assert_snapshot;

const CELL: &str = "\
controllable start, repair, take;
uncontrollable done, fail;
plant Machine {
  states idle, busy, down;
  initial idle;
  marked idle;
  idle -> busy on start;
  busy -> idle on done;
  busy -> down on fail;
  down -> idle on repair;
}
plant Robot { on take; }
spec Buffer {
  var parts: 0..1 = 0;
  on done do parts := parts + 1;
  on take if parts > 0 do parts := parts - 1;
}
";
const CELL_EVENTS: &str = "start repair take !done !fail";

/// From the hub, the plant wants `p` again and again, and the specification wants `r`.
const HUB: &str = "\
controllable left, right;
uncontrollable back;
plant Hub {
  states hub, p, r;
  initial hub;
  hub -> p on left;
  hub -> r on right;
  p, r -> hub on back;
  buchi p;
}
spec Visit { buchi Hub.r; }
";
const HUB_EVENTS: &str = "left right !back";

fn judge(model: &str, events: &str, states: &[&str], code: i32) -> String {
    verify(model, table(events, states).to_string()).exits(code).stderr
}

#[test]
fn a_right_supervisor() {
    let stderr = judge(CELL, CELL_EVENTS, &["start:1", "done:2 fail:3", "take:0", "repair:0"], 0);
    assert_eq!(stderr, "table.json: verified: the supervisor is controllable, safe and non-blocking\n");
    judge(HUB, HUB_EVENTS, &["left:1", "back:2", "right:3", "back:0"], 0);
}

#[test]
fn a_table_may_list_events_that_the_plant_cannot_take() {
    judge(CELL, CELL_EVENTS, &["start:0 repair:0 fail:0 done:1", "take:0 done:1 repair:1"], 0);
}

#[test]
fn uncontrollable() {
    assert_snapshot!(judge(CELL, CELL_EVENTS, &["start:1", "done:2", "take:0"], 3));
}

#[test]
fn unsafe_by_a_controllable_event() {
    assert_snapshot!(judge(CELL, CELL_EVENTS, &["start:0 repair:0 fail:0 done:1", "take:1"], 3));
}

#[test]
fn unsafe_by_an_uncontrollable_event() {
    assert_snapshot!(judge(CELL, CELL_EVENTS, &["start:0 repair:0 fail:0 done:0"], 3));
}

#[test]
fn blocking() {
    assert_snapshot!(judge(CELL, CELL_EVENTS, &["start:0 fail:0 done:1", "take:0"], 3));
}

#[test]
fn a_marked_deadlock_is_fine_only_in_a_terminating_model() {
    judge(CELL, CELL_EVENTS, &[""], 0);
    assert_snapshot!(judge(HUB, HUB_EVENTS, &["left:1", "back:1"], 3));
}

#[test]
fn conflicting() {
    assert_snapshot!(judge(HUB, HUB_EVENTS, &["left:1", "back:1 right:1"], 3));
}

#[test]
fn conflicting_by_two_lines_together() {
    let model = HUB.replace("buchi p;", "buchi p;\n  marked r;");
    assert_snapshot!(judge(&model, HUB_EVENTS, &["left:1 right:2", "back:1 left:1", "back:2 right:2"], 3));
}

#[test]
fn not_live() {
    assert_snapshot!(judge(HUB, HUB_EVENTS, &["right:1", "back:1 left:1 right:1"], 3));
}

#[test]
fn a_cycle_that_the_plant_rejects_is_no_flaw() {
    let fair = HUB.replace("buchi p;", "streett inf(left) => inf(right);");
    judge(&fair, HUB_EVENTS, &["back:0 left:0 right:0"], 0);
}

#[test]
fn each_initial_state_is_judged() {
    let model = CELL.replace("0..1 = 0", "0..1");
    assert_snapshot!(judge(&model, CELL_EVENTS, &["start:0 repair:0 fail:0 done:1", "take:0"], 3));
}

#[test]
fn a_start_that_breaks_an_invariant() {
    let model = CELL.replace("0..1 = 0;", "0..1;\n  always parts == 0;");
    assert_snapshot!(judge(&model, CELL_EVENTS, &[""], 3));
}
