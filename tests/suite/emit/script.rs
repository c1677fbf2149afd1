//! Commands for a driver around generated code, and the answers that the supervisor itself gives to them.
//!
//! Each line is a letter and a number, and gets one line in answer: `s` steps, `e` lists what is enabled, `r` resets,
//! `i` starts from the given one of [`Starts::tried`], `(` saves the state, `)` goes back to it, and `n` lists the names.
//! A line with a full stop ends the script, and the driver turns to the next supervisor.

#![expect(clippy::mutable_key_type, reason = "a run hashes by its state, not by its supervisor")]

use super::starts::Starts;
use sctc::{Model, Run, Supervisor};
use std::collections::HashSet;

/// The steps of the walk where the search is cut short.
const WALK: usize = 200;

pub struct Script {
    pub commands: Vec<(char, usize)>,
    answers: Vec<String>,
    pub starts: Starts,
    pub events: Vec<String>,
    /// The number of configurations, if every step of the closed loop is taken.
    pub explored: Option<usize>,
    /// Whether the table is reduced. It may then enable events that the plant cannot take, and none of those is tried.
    is_reduced: bool,
    /// How many states the search may enter.
    room: usize,
    is_cut_short: bool,
    random: fastrand::Rng,
}

impl Script {
    pub fn new(model: &Model, supervisor: &Supervisor, starts: Starts, is_reduced: bool, room: usize) -> Script {
        let (events, random) = (model.events().map(String::from).collect(), fastrand::Rng::with_seed(7));
        let (commands, answers, is_cut_short) = (Vec::new(), Vec::new(), !starts.is_complete);
        let mut script =
            Script { commands, answers, starts, events, explored: None, is_reduced, room, is_cut_short, random };
        let names = model.events().map(|name| spell(name.as_bytes(), model.is_controllable(name)));
        script.push('n', 0, names.collect());

        let mut seen = HashSet::new();
        for which in 0..script.starts.tried.len() {
            let values = script.starts.open.iter().zip(&script.starts.tried[which]);
            let run = supervisor.start_from(values.map(|((name, _), value)| (name.as_str(), value.spelled.as_str())));
            script.push('i', which, digit(run.is_some()));
            run.into_iter().for_each(|run| script.search(&run, &mut seen));
        }
        script.push('r', 0, String::new());
        script.search(&supervisor.start(), &mut seen);
        script.explored = (!script.is_cut_short).then_some(seen.len());
        script.walk(supervisor.start(), if script.is_cut_short { WALK } else { WALK / 10 });
        script
    }

    pub fn text(&self) -> String {
        self.commands.iter().chain([&('.', 0)]).map(|(command, argument)| format!("{command} {argument}\n")).collect()
    }

    #[track_caller]
    pub fn check(&self, given: &[String], culprit: &str) {
        assert_eq!(given.len(), self.answers.len(), "the number of answers of {culprit}");
        for (at, (given, expected)) in given.iter().zip(&self.answers).enumerate() {
            let fits =
                given.len() == expected.len() && given.bytes().zip(expected.bytes()).all(|(a, b)| a == b || b == b'?');
            assert!(fits, "command {at}, {:?}, gives {given} for {expected} in {culprit}", self.commands[at]);
        }
    }

    fn push(&mut self, command: char, argument: usize, answer: String) {
        self.commands.push((command, argument));
        self.answers.push(answer);
    }

    /// Asks what is enabled, and tries one event that is not.
    fn look(&mut self, run: &Run) -> Vec<usize> {
        let (enabled, refused): (Vec<_>, Vec<_>) = (0..self.events.len()).partition(|&e| run.enabled(&self.events[e]));
        let otherwise = if self.is_reduced { '?' } else { '0' };
        self.push('e', 0, (0..self.events.len()).map(|e| if enabled.contains(&e) { '1' } else { otherwise }).collect());
        if let Some(event) = self.random.choice(refused).filter(|_| !self.is_reduced) {
            self.push('s', event, digit(false));
        }
        enabled
    }

    fn step(&mut self, run: &mut Run, event: usize) {
        assert!(run.step(&self.events[event]));
        self.push('s', event, digit(true));
    }

    /// Takes every step from `run` on, depth first, and looks at the state that each leads to.
    fn search<'a>(&mut self, run: &Run<'a>, seen: &mut HashSet<Run<'a>>) {
        let enabled = self.look(run);
        if seen.len() >= self.room || !seen.insert(run.clone()) {
            return self.is_cut_short |= !seen.contains(run);
        }
        for event in enabled {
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

pub fn digit(truth: bool) -> String {
    u8::from(truth).to_string()
}

/// An event in the answer to `n`.
pub fn spell(name: &[u8], controllable: bool) -> String {
    name.iter().map(|byte| format!("{byte:02x}")).collect::<String>() + if controllable { "+" } else { "-" }
}
