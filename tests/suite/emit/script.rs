//! Commands for a driver around generated code, and the answers that the supervisor itself gives to them.
//!
//! Each line is a letter and a number, and gets one line in answer: `s` steps, `e` lists what is enabled, `r` resets,
//! `i` starts from the given one of [`Script::starts`], `(` saves the state, `)` goes back to it, and `n` lists the names.

use super::cases::{Case, Value};
use crate::support::repository;
use sctc::{Compiler, Run};
use std::collections::HashSet;

/// The search enters this many states, which is the whole closed loop of a small model.
const MOST_STATES: usize = 600;

pub struct Script {
    pub commands: Vec<(char, usize)>,
    answers: Vec<String>,
    /// Every combination of the values to try for the open variables.
    pub starts: Vec<Vec<Value>>,
    pub events: Vec<String>,
    /// Whether every step of the closed loop is taken.
    pub is_exhaustive: bool,
    random: fastrand::Rng,
}

impl Script {
    pub fn new(case: &Case, controllable: impl Fn(usize) -> bool) -> Script {
        let compiler = case.size.into_iter().fold(Compiler::new(), |compiler, size| compiler.define("N", size));
        let model = compiler.load(repository(case.model)).unwrap();
        let supervisor = model.synthesize().unwrap();
        let mut script = Script {
            commands: Vec::new(),
            answers: Vec::new(),
            starts: combinations(case),
            events: model.events().map(String::from).collect(),
            is_exhaustive: true,
            random: fastrand::Rng::with_seed(7),
        };
        let names = script.events.iter().enumerate().map(|(event, name)| spell(name.as_bytes(), controllable(event)));
        script.push('n', 0, names.collect());

        let mut seen = HashSet::new();
        for (which, values) in script.starts.clone().iter().enumerate() {
            let run = supervisor.start_from(case.open.iter().zip(values).map(|(open, value)| (open.0, value.0)));
            script.push('i', which, digit(run.is_some()));
            run.into_iter().for_each(|run| script.search(&run, &mut seen));
        }
        script.push('r', 0, String::new());
        if case.forms.contains(&"table") {
            script.search(&supervisor.start(), &mut seen);
        } else {
            script.is_exhaustive = false;
        }
        script.walk(supervisor.start(), 300);
        script
    }

    pub fn text(&self) -> String {
        self.commands.iter().map(|(command, argument)| format!("{command} {argument}\n")).collect()
    }

    #[track_caller]
    pub fn check(&self, target: &str, output: &str) {
        assert_eq!(output.lines().count(), self.answers.len(), "{target} gave the wrong number of answers");
        for (at, (given, expected)) in output.lines().zip(&self.answers).enumerate() {
            assert_eq!(given, expected, "{target} differs at command {at}, {:?}", self.commands[at]);
        }
    }

    fn push(&mut self, command: char, argument: usize, answer: String) {
        self.commands.push((command, argument));
        self.answers.push(answer);
    }

    /// Asks what is enabled, and tries one event that is not.
    fn look(&mut self, run: &Run) -> Vec<usize> {
        let (enabled, refused): (Vec<_>, Vec<_>) = (0..self.events.len()).partition(|&e| run.enabled(&self.events[e]));
        self.push('e', 0, (0..self.events.len()).map(|event| digit(enabled.contains(&event))).collect());
        if let Some(event) = self.random.choice(refused) {
            self.push('s', event, digit(false));
        }
        enabled
    }

    fn step(&mut self, run: &mut Run, event: usize) {
        assert!(run.step(&self.events[event]));
        self.push('s', event, digit(true));
    }

    /// Takes every step from `run` on, depth first. One that leads to a known state is followed by a further one.
    fn search<'a>(&mut self, run: &Run<'a>, seen: &mut HashSet<Run<'a>>) {
        if seen.len() >= MOST_STATES || !seen.insert(run.clone()) {
            self.is_exhaustive &= seen.contains(run);
            self.push('(', 0, String::new());
            self.walk(run.clone(), 1);
            return self.push(')', 0, String::new());
        }
        for event in self.look(run) {
            self.push('(', 0, String::new());
            let mut next = run.clone();
            self.step(&mut next, event);
            self.search(&next, seen);
            self.push(')', 0, String::new());
        }
    }

    fn walk(&mut self, mut run: Run, steps: usize) {
        for _ in 0..steps {
            let enabled = self.look(&run);
            let Some(event) = self.random.choice(enabled) else { return };
            self.step(&mut run, event);
        }
    }
}

fn combinations(case: &Case) -> Vec<Vec<Value>> {
    let extend = |all: Vec<Vec<Value>>, values: &[Value]| {
        all.iter().flat_map(|start| values.iter().map(|&value| [&start[..], &[value]].concat())).collect()
    };
    let none = if case.open.is_empty() { Vec::new() } else { vec![Vec::new()] };
    case.open.iter().map(|open| open.2).fold(none, extend)
}

pub fn digit(truth: bool) -> String {
    u8::from(truth).to_string()
}

/// An event in the answer to `n`.
pub fn spell(name: &[u8], controllable: bool) -> String {
    name.iter().map(|byte| format!("{byte:02x}")).collect::<String>() + if controllable { "+" } else { "-" }
}
