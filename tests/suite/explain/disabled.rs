//! Why an event is disabled, where there is a supervisor.

use super::replay::assert_replays;
use super::{MACHINES, explain};
use crate::support::Scratch;
use insta::assert_snapshot;

fn why(model: &str, after: &str, event: &str) -> String {
    let text = explain(model, &["--after", after, "--event", event], 0);
    if text.contains("note: trace:") {
        assert_replays(&Scratch::with_model(model), &["model.sct"], &text);
    }
    text
}

const TANK: &str = "uncontrollable rain;
plant Tank { var level: 0..3; on rain if level == 2 do level := 3; }
spec Dry { never Tank.level == 3; }";

#[test]
fn enabled_impossible_or_forbidden() {
    assert_snapshot!(["start[1]", "done[1]", "start[2]"].map(|event| why(MACHINES, "", event)).concat());
}

#[test]
fn it_leads_to_a_violation() {
    assert_snapshot!(why(MACHINES, "start[1], done[1]", "start[1]"));
}

#[test]
fn it_blocks() {
    let model = "controllable enter, wait; uncontrollable slam;
plant Door { states outside, inside, locked; initial outside; marked outside or inside;
  outside -> inside on enter; inside -> locked on slam; on wait; }";
    assert_snapshot!(why(model, "wait", "enter"));
}

#[test]
fn it_lets_the_plant_miss_a_goal() {
    let model = "controllable work, gamble; uncontrollable lose, win;
plant P { states desk, casino; initial desk; desk -> desk on work; desk -> casino on gamble;
  casino -> casino on lose; casino -> desk on win; }
spec Earn { buchi work; }";
    assert_snapshot!(why(model, "", "gamble"));
}

#[test]
fn it_is_held_back_for_the_goal_whose_turn_it_is() {
    let model =
        "controllable left, right;\nplant P { on left, right; }\nspec L { buchi left; }\nspec R { buchi right; }";
    let scratch = Scratch::with_model(model);
    let is_enabled = |event| scratch.sctc(&["explain", "model.sct", "--event", event]).stdout.contains("is enabled at");
    let ((first, one), (second, other)) =
        if is_enabled("left") { (("left", "L"), ("right", "R")) } else { (("right", "R"), ("left", "L")) };
    assert!(why(model, "", second).contains(&format!("so that the goal of `{one}` makes progress")));
    assert!(why(model, first, first).contains(&format!("so that the goal of `{other}` makes progress")));
    assert_snapshot!(why(model, first, first));
}

#[test]
fn a_supervisor_that_does_nothing_useful() {
    assert_snapshot!(explain(&format!("{MACHINES}spec Care {{ never Machine[2].down; }}"), &[], 0));
}

#[test]
fn every_disabled_event_at_one_place() {
    let text = explain(MACHINES, &["--after", "start[1] done[1]"], 0);
    assert!(text.contains("disables 1 of the 2 events") && text.contains("`start[1]` is disabled"), "{text}");
}

#[test]
fn a_refused_initial_state() {
    assert!(explain(TANK, &["--from", "Tank.level = 1"], 0).contains("disables 0 of the 0 events"));
    assert_snapshot!(explain(TANK, &["--from", "Tank.level = 2"], 3));
}

#[test]
fn bad_questions() {
    let ask = |model: &str, flags: &[&str], code| {
        Scratch::with_model(model).sctc(&[&["explain", "model.sct"], flags].concat()).exits(code).stderr
    };
    let errors = [
        ask(MACHINES, &["--event", "strat[1]"], 1),
        ask(MACHINES, &["--event", "start[1], done[1]"], 2),
        ask(MACHINES, &["--after", "start[1], start[1]", "--event", "done[1]"], 1),
        ask(MACHINES, &["--from", "Machine[1].busy"], 1),
        ask(TANK, &["--from", "Tank.level = 9"], 1),
        ask(TANK, &["--from", "Tank.levl = 1"], 1),
    ];
    assert_snapshot!(errors.concat());
}
