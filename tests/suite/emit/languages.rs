//! Compiles and runs the code of every language in both forms, and compares it with the supervisor.

use super::cases::{self, Case};
use super::interpreter::Block;
use super::script::{Script, digit, spell};
use crate::support::Scratch;

/// Undefined behaviour traps, which needs no run-time library.
const C_FLAGS: &str = "-pedantic -Wall -Wextra -Wconversion -Wshadow -Werror -fsanitize=undefined -fsanitize-undefined-trap-on-error";

fn run(scratch: &Scratch, command: &str, input: &str) -> String {
    let words: Vec<_> = command.split(' ').collect();
    let program = words[0].strip_prefix("./").map_or(words[0].into(), |name| scratch.path(name));
    scratch.run(program, &words[1..], input).exits(0).stdout
}

fn literals(start: &[cases::Value]) -> String {
    start.iter().map(|value| value.1).collect::<Vec<_>>().join(",")
}

/// The supervisor is compiled as C, and called from C++.
fn c(scratch: &Scratch, script: &Script) -> String {
    let starts: String = script.starts.iter().map(|start| format!("{{{}}},", literals(start))).collect();
    let body = match starts.as_str() {
        "" => "(void)s; return which < 0;".to_owned(),
        _ => format!("static const sup_initial all[] = {{{starts}}}; return sup_init_from(s, &all[which]);"),
    };
    scratch.write("start.inc", format!("static bool start(sup_t *s, long which) {{ {body} }}\n"));
    scratch.write("driver.c", include_str!("drivers/driver.c"));
    run(scratch, &format!("cc -std=c99 {C_FLAGS} -Wpadded -c sup.c"), "");
    run(scratch, "c++ -std=c++11 -pedantic -Wall -Wextra -Werror -fsyntax-only -x c++ sup.c", "");
    run(scratch, "c++ -std=c++11 -fno-exceptions -c -x c++ driver.c", "");
    run(scratch, "cc driver.o sup.o -o from_c", "");
    run(scratch, "./from_c", &script.text())
}

/// The supervisor is a `no_std` crate of its own.
fn rust(scratch: &Scratch, script: &Script, case: &Case) -> String {
    let initial = |start: &Vec<cases::Value>| {
        let fields: String = case.open.iter().zip(start).map(|(open, value)| format!("{}: {},", open.1, value.1)).collect();
        format!("sup::Initial {{ {fields} }},")
    };
    let body = match script.starts.iter().map(initial).collect::<String>().as_str() {
        "" => "unreachable!(\"{which}\")".to_owned(),
        starts => format!("Supervisor::starting_from(&[{starts}][which])"),
    };
    scratch.write("start.rs", format!("fn start(which: usize) -> Option<Supervisor> {{ {body} }}\n"));
    scratch.write("lib.rs", "//! A supervisor.\n#![no_std]\n#![deny(warnings, missing_docs)]\ninclude!(\"sup.rs\");\n");
    scratch.write("driver.rs", include_str!("drivers/driver.rs"));
    run(scratch, "rustc --edition=2024 --crate-type=lib --crate-name=sup lib.rs", "");
    run(scratch, "rustc --edition=2024 --extern=sup=libsup.rlib -Cstrip=debuginfo driver.rs -o from_rust", "");
    run(scratch, "./from_rust", &script.text())
}

fn python(scratch: &Scratch, script: &Script) -> String {
    let starts: Vec<_> = script.starts.iter().map(|start| format!("[{}]", literals(start))).collect();
    scratch.write("driver.py", include_str!("drivers/driver.py"));
    run(scratch, &format!("python3 -W error driver.py [{}]", starts.join(",")), &script.text())
}

fn structured_text(fresh: &Block, script: &Script, case: &Case) -> String {
    let ask = |block: &mut Block, event: usize, follow: bool| {
        block.call(&[("Reset", 0), ("EventId", event as i128), ("Follow", follow.into())]);
        block.number("Enabled") == 1
    };
    let (mut block, mut stack, mut output) = (fresh.clone(), Vec::new(), String::new());
    assert!(!ask(&mut block, script.events.len(), true));
    for &(command, argument) in &script.commands {
        match command {
            's' => output += &digit(ask(&mut block, argument, true)),
            'e' => (0..script.events.len()).for_each(|event| output += &digit(ask(&mut block, event, false))),
            'n' => (0..script.events.len()).for_each(|event| {
                ask(&mut block, event, false);
                output += &spell(block.string("EventName"), block.number("Controllable") == 1);
            }),
            'i' => {
                for (open, (_, literal)) in case.open.iter().zip(&script.starts[argument]) {
                    block.set(&format!("Initial_{}", open.1), literal.parse().unwrap_or((*literal == "true").into()));
                }
                block.call(&[("Reset", 1), ("Follow", 0)]);
                let is_running = block.number("Running") == 1;
                assert!(is_running || !(0..script.events.len()).any(|event| ask(&mut block, event, true)));
                output += &digit(is_running);
            }
            '(' => stack.push(block.clone()),
            ')' => block = stack.pop().unwrap(),
            _ => block = fresh.clone(),
        }
        output.push('\n');
    }
    output
}

/// Says whether every step of the closed loop was compared.
fn compare(case: &Case) -> bool {
    let mut script = None;
    for form in case.forms {
        let scratch = case.build(form);
        let header = scratch.read("sup.h");
        let flags: Vec<_> = header.lines().filter(|line| line.ends_with("controllable */")).collect();
        let script = script.get_or_insert_with(|| Script::new(case, |event| flags[event].ends_with(" controllable */")));
        script.check(&format!("C, {form}"), &c(&scratch, script));
        script.check(&format!("Rust, {form}"), &rust(&scratch, script, case));
        script.check(&format!("Python, {form}"), &python(&scratch, script));
        script.check(&format!("ST, {form}"), &structured_text(&Block::parse(&scratch.read("sup.st")), script, case));
    }
    script.is_some_and(|script| script.is_exhaustive)
}

#[test]
fn a_terminating_model() {
    assert!(compare(&cases::TRANSFER_LINE));
}

#[test]
fn a_supervisor_with_memory() {
    assert!(compare(&cases::FAIR_LINE));
}

#[test]
fn a_large_terminating_model() {
    compare(&cases::MANY_PHILOSOPHERS);
}

#[test]
fn a_large_model_with_memory() {
    compare(&cases::LONG_LIVE_LINE);
}

#[test]
fn arithmetic_is_the_models() {
    compare(&cases::ARITHMETIC);
}

#[test]
fn any_name_compiles_and_stays_text() {
    assert!(compare(&cases::NAMES));
}

#[test]
fn flat_components() {
    compare(&cases::FLAT);
}

#[test]
fn several_initial_states() {
    assert!(compare(&cases::STARTS));
}

#[test]
fn initial_states_without_a_short_description() {
    compare(&cases::PARITY);
}

#[test]
fn no_variables() {
    assert!(compare(&cases::STATELESS));
}

#[test]
fn no_events() {
    assert!(compare(&cases::STILL));
}
