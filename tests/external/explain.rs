//! Explanations of the shared models that have no supervisor: each run replays, and each conflict is minimal.
//!
//! Minimality is judged on edited copies of the text, by the reference engine.

#[path = "../suite/explain/replay.rs"]
mod replay;

use crate::support::{Scratch, repository, shared};
use serde_json::Value;

/// Something that a spec of a generated model asks. These models have one statement to a line.
#[derive(Clone, Debug, PartialEq)]
enum Demand {
    /// A `marked` or acceptance line, counted from 1.
    Line(u64),
    /// The spec allows the event only where it has an edge.
    Event(String, String),
}

/// What the labels of an explanation blame in the specs.
fn blamed(text: &str, explanation: &Value) -> Vec<Demand> {
    let mut demands = Vec::new();
    for label in explanation["labels"].as_array().unwrap() {
        let names: Vec<_> = label["message"].as_str().unwrap().split('`').skip(1).step_by(2).collect();
        let own = match names[..] {
            [spec] if text.contains(&format!("spec {spec} ")) => vec![Demand::Line(label["line"].as_u64().unwrap())],
            [spec, ref events @ ..] => events.iter().map(|&event| Demand::Event(spec.into(), event.into())).collect(),
            [] => Vec::new(),
        };
        for demand in own {
            if !demands.contains(&demand) {
                demands.push(demand);
            }
        }
    }
    demands
}

/// The model with only `kept`: other lines are deleted, and other events get a loop wherever they have no edge.
fn relaxed(text: &str, kept: &[Demand]) -> String {
    let (mut lines, mut spec, mut states, mut edges) = (Vec::new(), None, Vec::new(), Vec::new());
    let mut alphabet: Vec<&str> = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let words: Vec<_> = line.split([' ', ',', ';']).filter(|word| !word.is_empty()).collect();
        match (spec, &words[..]) {
            (None, ["spec", name, "{"]) => spec = Some(*name),
            (None, _) | (_, ["initial", ..]) => {}
            (_, ["states", names @ ..]) => states = names.to_vec(),
            (_, ["alphabet", events @ ..]) => alphabet.extend(events),
            (_, [source, "->", _, "on", event]) => {
                edges.push((*source, *event));
                alphabet.push(event);
            }
            (_, ["marked" | "buchi" | "rabin" | "streett" | "accept", ..]) if kept.contains(&Demand::Line(number)) => {}
            (_, ["marked" | "buchi" | "rabin" | "streett" | "accept", ..]) => continue,
            (Some(name), ["}"]) => {
                for event in
                    alphabet.drain(..).filter(|&event| !kept.contains(&Demand::Event(name.into(), event.into())))
                {
                    let lacking = states.iter().filter(|&&state| !edges.contains(&(state, event)));
                    lines.extend(lacking.map(|state| format!("  {state} -> {state} on {event};")));
                }
                (spec, edges) = (None, Vec::new());
            }
            _ => panic!("unexpected line in a spec: {line}"),
        }
        lines.push(line.to_owned());
    }
    lines.join("\n")
}

fn is_solvable(text: &str) -> bool {
    let build = Scratch::with_model(text).sctc(&["build", "model.sct", "--engine", "reference"]);
    assert!(matches!(build.code, 0 | 3), "{text}\n{}", build.stderr);
    build.code == 0
}

#[test]
fn conflicts_are_minimal_and_runs_replay() {
    let expected = std::fs::read_to_string(shared("models/random/expected.tsv")).unwrap();
    let names: Vec<_> = expected.lines().filter_map(|row| row.strip_suffix("\tnone\t-\t-")).collect();
    assert!(!names.is_empty());
    for name in names {
        println!("{name}");
        let text = std::fs::read_to_string(shared(&format!("models/random/{name}"))).unwrap();
        let scratch = Scratch::with_model(&text);
        let explain = |flags: &[&str]| scratch.sctc(&[&["explain", "model.sct"], flags].concat()).exits(3).stdout;
        let explanation = explain(&[]);
        assert_eq!(explanation, explain(&["--engine", "symbolic"]));
        replay::assert_replays(&scratch, &["model.sct"], &explanation);
        let conflict = blamed(&text, &serde_json::from_str(&explain(&["--message-format", "json"])).unwrap());
        assert!(!is_solvable(&relaxed(&text, &conflict)), "{conflict:?} is no conflict");
        for at in 0..conflict.len() {
            let rest = [&conflict[..at], &conflict[at + 1..]].concat();
            assert!(is_solvable(&relaxed(&text, &rest)), "{:?} is a bystander\n{explanation}", conflict[at]);
        }
    }
}

#[test]
fn a_long_transfer_line_is_explained() {
    let line = std::fs::read_to_string(repository("benches/models/transfer_line.sct")).unwrap();
    for wish in ["marked Queue[N].parts == 3;", "buchi pass[N];", "buchi reject[5];", "always Loader[1].busy;"] {
        let scratch = Scratch::with_model(&format!("{line}spec Wish {{ {wish} }}"));
        let text = scratch.sctc(&["explain", "model.sct", "-D", "N=10"]).exits(3).stdout;
        assert!(text.contains("in `Wish`"), "{text}");
        assert!(text.matches("load[1]").count() <= 4, "one part through the line shows it:\n{text}");
        replay::assert_replays(&scratch, &["model.sct", "-D", "N=10"], &text);
    }
}
