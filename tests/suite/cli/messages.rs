//! The flags that shape standard error.

use super::{HOPELESS, TANK, fails, shell};
use crate::support::Scratch;
use serde_json::Value;

fn with_a_warning() -> Scratch {
    Scratch::with_model(&format!("controllable spare;\n{TANK}"))
}

#[test]
fn quiet_success_prints_nothing() {
    let run = shell(&with_a_warning(), "sctc build -q model.sct -o sup.c").exits(0);
    assert_eq!(run.stdout + &run.stderr, "");
    fails(&Scratch::with_model(HOPELESS), "sctc build -q model.sct", 3, "no supervisor");
}

#[test]
fn denied_warnings_fail_the_build() {
    fails(&with_a_warning(), "sctc build -q model.sct -o sup.c --deny-warnings", 1, "error[unused-event]");
    let never_filled = Scratch::with_model(&format!("{TANK} spec Dry {{ fill needs Tank.level > 0; }}"));
    fails(&never_filled, "sctc build model.sct -o sup.c --deny-warnings", 1, "error[never-taken]");
}

#[test]
fn short_messages_are_one_line_each() {
    let run =
        shell(&Scratch::with_model("plant P {\n  on a;\n  on b;\n}"), "sctc check model.sct --message-format short");
    let places: Vec<_> =
        run.exits(1).stderr.lines().map(|line| line.split(" error: ").next().unwrap().to_owned()).collect();
    assert_eq!(places, ["model.sct:2:6:", "model.sct:3:6:"]);
}

#[test]
fn json_messages_are_all_that_is_printed() {
    let scratch = with_a_warning();
    scratch.write("hopeless.sct", HOPELESS);
    for (arguments, exit, code) in [
        ("model.sct --timings", 0, "unused-event"),
        ("model.sct -o missing/sup.c", 1, "io"),
        ("model.sct -o sup.txt", 2, "usage"),
        ("hopeless.sct", 3, "no-supervisor"),
        ("model.sct -DTOP=100000000 --engine explicit --max-memory 1M", 4, "limit"),
    ] {
        let run = shell(&scratch, &format!("sctc build --message-format json {arguments}")).exits(exit);
        let messages: Vec<Value> = run.stderr.lines().map(|line| serde_json::from_str(line).expect(line)).collect();
        assert!(messages.iter().all(|message| message["version"] == 1));
        assert!(messages.iter().any(|message| message["code"] == code), "{}", run.stderr);
    }
}

/// Runs `sctc` with a terminal for its output, and prints what that shows.
const ON_A_TERMINAL: &str = "TERM=xterm python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])' sctc";

#[test]
fn colour_is_for_terminals_unless_it_is_refused() {
    let scratch = with_a_warning();
    for command in ["check model.sct", "--help"] {
        for (line, is_coloured) in [
            (format!("sctc {command}"), false),
            (format!("sctc --color always {command}"), true),
            (format!("{ON_A_TERMINAL} {command}"), true),
            (format!("NO_COLOR=1 {ON_A_TERMINAL} {command}"), false),
            (format!("{ON_A_TERMINAL} --color=never {command}"), false),
        ] {
            let run = shell(&scratch, &line).exits(0);
            let shown = run.stdout + &run.stderr;
            assert!(!shown.is_empty() && shown.contains("\x1b[") == is_coloured, "`{line}` shows {shown:?}");
        }
    }
}

#[test]
fn a_long_build_shows_progress_on_a_terminal_only() {
    let arguments = "build model.sct -DTOP=1000000000 --engine explicit --timeout 1.2";
    let scratch = Scratch::with_model(TANK);
    assert!(shell(&scratch, &format!("{ON_A_TERMINAL} {arguments}")).stdout.contains(" s)"));
    assert!(
        shell(&scratch, &format!("sctc {}", arguments.replace("1.2", "0.6")))
            .exits(4)
            .stderr
            .starts_with("error[limit]")
    );
}
