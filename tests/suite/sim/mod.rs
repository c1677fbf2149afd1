//! `sctc sim`, by scripts and at a terminal.

use crate::support::{Run, SCTC, Scratch, repository};
use insta::assert_snapshot;

const CELL: &str = "\
controllable start, take;
uncontrollable done;
plant Machine { states idle, busy; initial idle; marked idle; idle -> busy on start; busy -> idle on done; }
plant Robot { on take; }
spec Buffer {
  var parts: 0..1 = 0;
  on done if parts < 1 do parts := parts + 1;
  on take if parts > 0 do parts := parts - 1;
}
";

fn sim(scratch: &Scratch, flags: &[&str], script: &str) -> Run {
    scratch.run(SCTC, &[&["sim", "model.sct"], flags].concat(), script)
}

/// What the last of the script's lines prints.
fn last(scratch: &Scratch, flags: &[&str], script: &str) -> String {
    let stdout = sim(scratch, flags, script).exits(0).stdout;
    stdout.rsplit("\n> ").next().unwrap().split_once('\n').unwrap().1.to_owned()
}

#[test]
fn a_dialogue() {
    let script = "// A comment\nstart, done\nwhy start\nforbids start\nstep take\nundo\ntrace\nstate Buf\ntest \"full\"\nreset\nquit\nstart\n";
    assert_snapshot!(sim(&Scratch::with_model(CELL), &[], script).exits(0).stdout);
}

#[test]
fn a_script_stops_at_its_first_fault() {
    let scratch = Scratch::with_model(CELL);
    let scripts = [
        ("start\ndone, start\n", 3),
        ("done", 3),
        ("forbids start", 3),
        ("forbids done", 3),
        ("\nstrat", 1),
        ("undoo", 1),
        ("undo", 1),
        ("random many", 1),
        ("random 99999999", 1),
        ("why", 1),
        ("state Nobody", 1),
        ("test", 1),
        ("start\nsave notes.txt", 1),
        ("start\nsave nowhere/t.sct", 1),
    ];
    let errors = scripts.map(|(script, code)| {
        let run = sim(&scratch, &[], &format!("{script}\ntrace\n")).exits(code);
        assert!(!run.stdout.contains("> trace"));
        run.stderr
    });
    assert_snapshot!(errors.concat());
}

#[test]
fn random_runs_follow_their_seed() {
    let scratch = Scratch::with_model(&std::fs::read_to_string(repository("examples/machines.sct")).unwrap());
    let trace = |flags: &[&str], command: &str| last(&scratch, flags, &format!("{command}\ntrace"));
    let seven = trace(&["--seed", "7"], "random 40");
    assert_eq!(seven.split(',').count(), 40);
    assert_eq!(seven, trace(&["--engine", "symbolic"], "random 40 7"));
    assert_ne!(seven, trace(&[], "random 40 8"));
}

#[test]
fn undo_returns_to_the_same_point_of_a_long_run() {
    let scratch = Scratch::with_model(&std::fs::read_to_string(repository("examples/paper_second.sct")).unwrap());
    for kept in [0, 1, 255, 256, 257, 512] {
        let undone = last(&scratch, &[], &format!("random 600\nundo {}", 600 - kept));
        assert_eq!(undone, last(&scratch, &[], &format!("random {kept}\nshow")));
    }
}

#[test]
fn a_saved_run_passes_as_a_test_whatever_the_names() {
    let model = "enum Mode { `a b`, off }
controllable reset, `x, y`, `p.q[1]`, `not`[1..2];
plant `Cell 1`[i in 1..1] {
  controllable `go!`;
  states `s-0`, s1;
  initial `s-0` or s1;
  var mode: Mode;
  var `on?`: bool;
  on reset, `x, y`, `p.q[1]`, `not`[1], `not`[2], `go!`;
}
spec S { `not`[2] needs `Cell 1`[1].`on?`; }\r\n";
    let scratch = Scratch::with_model(model);
    scratch.write("tests/keep", "");
    let script = "reset\n:reset Cell 1[1].mode = a b\nreset\n`x, y`, p.q[1], not[1], Cell 1[1].go!\nforbids not[2]\nrandom 60\n\
                  save tests/run.sct say \"hi\" \\\nsave model.sct\nsave model.sct";
    sim(&scratch, &[], script).exits(0);
    let saved = scratch.read("model.sct");
    assert!(saved.starts_with(model) && saved.contains("test \"run 2\" {\r\n"), "{saved}");
    assert!(scratch.read("tests/run.sct").starts_with("import \"../model.sct\";"));
    scratch.sctc(&["test", "--update", "tests/run.sct", "model.sct"]).exits(0);
    scratch.write("model.sct", saved.replace("needs `Cell 1`[1].`on?`", "needs true"));
    scratch.sctc(&["test", "--update", "model.sct"]).exits(3);
}

#[test]
fn scripts_may_come_from_windows() {
    let scratch = Scratch::with_model(CELL);
    let text = "\u{FEFF}start\r\ndone\r\ntrace\r\n";
    let wide = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes().to_vec(), text.replace('\n', "").into_bytes(), wide] {
        scratch.write("script", bytes);
        let run = scratch.run("sh", &["-c", "\"$0\" sim model.sct < script", SCTC], "").exits(0);
        assert!(run.stdout.ends_with("trace: start, done\n"), "{}", run.stdout);
    }
}

#[test]
fn without_a_supervisor_only_the_open_loop_runs() {
    let scratch = Scratch::with_model(&format!("{CELL}spec Both {{ marked Machine.busy; }}"));
    assert!(sim(&scratch, &[], "").exits(3).stderr.contains("--open-loop"));
    assert!(last(&scratch, &["--open-loop"], "start, done, start").contains("violations\n  done"));
}

#[test]
fn a_large_model_is_abridged() {
    let scratch =
        Scratch::with_model(&std::fs::read_to_string(repository("benches/models/transfer_line.sct")).unwrap());
    let text = last(&scratch, &["-D", "N=12"], "load[1], loaded[1], load[1], loaded[1], load[1], loaded[1]");
    assert!(text.lines().count() < 25 && text.contains("* Queue[1]   parts = 3"), "{text}");
    assert!(text.contains("the uncontrollable `loaded[1]` would then violate `Queue[1]`"), "{text}");
}

#[cfg(unix)]
#[test]
fn the_prompt_completes_remembers_and_forgives() {
    let scratch = Scratch::with_model(CELL);
    let driver = repository("tests/suite/sim/terminal.py");
    let keys = ["star\t\r", "nonsense\r", "do\t\r", "undo\r", "\x1b[A\x1b[A\r", "trace\r", "\x04"];
    let run = scratch.run("python3", &[&[driver.to_str().unwrap(), SCTC], &keys[..]].concat(), "").exits(0);
    assert!(run.stdout.contains("no event `nonsense`") && run.stdout.contains("trace: start, done"), "{}", run.stdout);
}
