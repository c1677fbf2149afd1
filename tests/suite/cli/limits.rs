//! Time, memory, size and signals.

use super::{TANK, contents, fails, shell};
use crate::support::{SCTC, Scratch, repository};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

const ENGINES: [&str; 4] = ["auto", "explicit", "symbolic", "reference"];

/// Too many states to list, and a product that no decision diagram holds.
const ENDLESS: &str = "\
controllable go[1..3];
plant P[i in 1..3] { var x: 0..1000000000 = 0; on go[i] do x := (x * 7 + 1) % 1000000001; }
spec S { never P[1].x * P[2].x == P[3].x + 12345; }";

fn with_old_output(model: &str) -> Scratch {
    let scratch = Scratch::with_model(model);
    scratch.write("sup.c", "old");
    scratch
}

fn family(name: &str) -> Scratch {
    with_old_output(&std::fs::read_to_string(repository(&format!("benches/models/{name}.sct"))).unwrap())
}

#[test]
fn every_engine_stops_at_the_time_limit() {
    for engine in ENGINES {
        // The reference engine would soon refuse this model for its size.
        let seconds = if engine == "reference" { 0.001 } else { 0.1 };
        let line = format!("sctc build model.sct -o sup.c --report r.json --engine {engine} --timeout {seconds}");
        fails(&with_old_output(ENDLESS), &line, 4, "help: raise `--timeout`");
    }
}

#[test]
fn every_engine_stops_at_the_memory_limit() {
    for engine in ENGINES {
        let line = format!("sctc build model.sct -o sup.c --report r.json --engine {engine} --max-memory 1M");
        fails(&with_old_output(ENDLESS), &line, 4, "help: raise `--max-memory`");
    }
}

#[test]
fn generous_limits_change_nothing() {
    for engine in ENGINES {
        let line = format!("sctc build model.sct -o sup.c --engine {engine} --max-memory 64M --timeout 600");
        shell(&Scratch::with_model(TANK), &line).exits(0);
    }
}

#[test]
fn a_table_that_is_too_large_gets_advice() {
    for flags in ["-o sup.c -o sup.json", "-o sup.csv", "-o sup.c --form table", "-o sup.c --reduce"] {
        fails(&family("philosophers"), &format!("sctc build model.sct -DN=15 {flags}"), 4, "`--form guards`");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ordinary_models_build_in_four_gibibytes_of_address_space() {
    shell(&family("transfer_line"), "ulimit -v 4194304; sctc build model.sct -DN=10 -o sup.c").exits(0);
    for engine in ENGINES {
        shell(&family("live_line"), &format!("ulimit -v 4194304; sctc build model.sct -o sup.c --engine {engine}"))
            .exits(0);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_address_space_is_a_limit_and_no_crash() {
    for kibibytes in [100_000, 310_000] {
        for engine in ["explicit", "symbolic"] {
            let line = format!("ulimit -v {kibibytes}; sctc build model.sct -o sup.c --engine {engine} --timeout 1");
            fails(&with_old_output(ENDLESS), &line, 4, "error[limit]");
        }
    }
}

fn spawn(scratch: &Scratch, args: &[&str]) -> Child {
    Command::new(SCTC).args(args).current_dir(scratch.path("")).stderr(Stdio::piped()).spawn().unwrap()
}

fn signal(child: &Child, signal: i32) {
    // SAFETY: `kill` has no preconditions, and the child keeps its number until it is waited for.
    unsafe { libc::kill(child.id() as i32, signal) };
}

#[test]
fn a_signal_while_solving_leaves_nothing() {
    let scratch = with_old_output(&format!("{ENDLESS} controllable spare;"));
    let before = contents(&scratch);
    let mut child = spawn(&scratch, &["build", "model.sct", "-o", "sup.c", "--timeout", "60"]);
    // The warning about the spare event shows that the work has begun.
    std::io::Read::read_exact(child.stderr.as_mut().unwrap(), &mut [0]).unwrap();
    signal(&child, libc::SIGTERM);
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGTERM));
    assert!(contents(&scratch) == before);
}

#[test]
fn ctrl_c_while_writing_leaves_all_outputs_or_none() {
    const OUTPUTS: usize = 400;
    let scratch = Scratch::with_model(TANK);
    let outputs: Vec<_> = (0..OUTPUTS).map(|number| format!("-o{number}.json")).collect();
    let args: Vec<_> = ["build", "-q", "model.sct"].into_iter().chain(outputs.iter().map(String::as_str)).collect();
    let mut child = spawn(&scratch, &args);
    while child.try_wait().unwrap().is_none() {
        if std::fs::read_dir(scratch.path("")).unwrap().nth(1).is_some() {
            signal(&child, libc::SIGINT);
            break;
        }
    }
    child.wait().unwrap();
    let mut left = contents(&scratch);
    left.remove("model.sct");
    assert!(
        left.is_empty() || (left.len() == OUTPUTS && left.values().all(|text| text.ends_with(b"]\n}\n"))),
        "{:?}",
        left.keys()
    );
}
