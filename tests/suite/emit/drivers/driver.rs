//! Obeys the script on standard input; see `script.rs`.

use sup::{Event, Supervisor};

// Defines `fn start(which: usize) -> Option<Supervisor>`.
include!("start.rs");

fn digit(truth: bool) -> String {
    u8::from(truth).to_string()
}

fn name(event: Event) -> String {
    assert_eq!(Event::from_name(event.name()), Some(event));
    let bytes: String = event.name().bytes().map(|byte| format!("{byte:02x}")).collect();
    bytes + if event.is_controllable() { "+" } else { "-" }
}

fn main() {
    let (mut state, mut stack) = (Supervisor::default(), Vec::new());
    for line in std::io::stdin().lines() {
        let line = line.unwrap();
        let (argument, before) = (line[2..].parse::<usize>().unwrap(), state);
        let mut answer = String::new();
        match &line[..1] {
            "s" => {
                let done = state.step(Event::ALL[argument]);
                assert!(done || state == before, "a refusal changed the state");
                answer = digit(done);
            }
            "i" => answer = digit(start(argument).map(|fresh| state = fresh).is_some()),
            "e" => answer = Event::ALL.iter().map(|&event| digit(state.enabled(event))).collect(),
            "n" => answer = Event::ALL.iter().copied().map(name).collect(),
            "(" => stack.push(state),
            ")" => state = stack.pop().unwrap(),
            _ => state = Supervisor::new(),
        }
        println!("{answer}");
    }
}
