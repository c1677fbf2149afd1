//! The two examples of Majumdar and Schmuck.

use super::{ENGINES, answer};
use crate::support::{Scratch, repository};
use serde_json::Value;
use std::collections::BTreeSet;

fn example(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("examples/{name}.sct"))).unwrap()
}

/// Every step of the closed loop, as the plant's state, the table's row and the event.
fn closed_loop(
    model: &str,
    engine: &str,
    initial: &'static str,
    plant: &[[&'static str; 3]],
) -> Vec<(&'static str, u64, &'static str)> {
    let run = Scratch::with_model(model).sctc(&["build", "model.sct", "--engine", engine, "--emit", "json"]);
    let table: Value = serde_json::from_str(&run.exits(0).stdout).unwrap();
    let mut pending = vec![(initial, table["initial"].as_u64().unwrap())];
    let (mut seen, mut steps) = (BTreeSet::from([pending[0]]), Vec::new());
    while let Some((state, row)) = pending.pop() {
        for &[_, event, target] in plant.iter().filter(|[source, ..]| *source == state) {
            if let Some(next) = table["states"][row as usize]["next"][event].as_u64() {
                steps.push((state, row, event));
                pending.extend(seen.insert((target, next)).then_some((target, next)));
            }
        }
    }
    steps
}

#[test]
fn the_first_has_three_states_and_four_transitions_in_both_readings() {
    let hub = [["p3", "a", "p2"], ["p3", "b", "p5"], ["p3", "c", "p4"], ["p3", "d", "p1"]];
    let plant = [&hub[..], &["p2", "p4", "p5"].map(|state| [state, "d", "p3"])].concat();
    for model in ["paper_first_terminating", "paper_first_buchi"].map(example) {
        for engine in ENGINES {
            assert_eq!(answer(&model, &["--engine", engine]), ("3".into(), true), "{engine}");
            let mut steps: Vec<_> =
                closed_loop(&model, engine, "p3", &plant).iter().map(|step| (step.0, step.2)).collect();
            steps.sort_unstable();
            assert_eq!(steps, [("p2", "d"), ("p3", "a"), ("p3", "b"), ("p5", "d")], "{engine}");
        }
    }
}

#[test]
fn the_second_disables_only_the_loop_on_b() {
    let plant = [
        ["p0", "a", "p1"],
        ["p0", "c", "p0"],
        ["p1", "c", "p0"],
        ["p1", "b", "p2"],
        ["p2", "b", "p2"],
        ["p2", "a", "p1"],
    ];
    let model = example("paper_second");
    for engine in ["explicit", "symbolic"] {
        assert_eq!(answer(&model, &["--engine", engine]), ("3".into(), false), "{engine}");
        let steps = closed_loop(&model, engine, "p0", &plant);
        let possible = steps.iter().flat_map(|&(state, row, _)| {
            plant.iter().filter(move |[source, ..]| *source == state).map(move |&[_, event, _]| (state, row, event))
        });
        let disabled: BTreeSet<_> =
            possible.filter(|step| !steps.contains(step)).map(|step| (step.0, step.2)).collect();
        assert_eq!(disabled, BTreeSet::from([("p2", "b")]), "{engine}");
    }
}
