//! Replays the run that an explanation prints, with `sctc sim --open-loop`. The external checks include this file too.

use crate::support::Scratch;

/// The text of the note that begins with `lead`, with its further lines.
pub fn note(text: &str, lead: &str) -> Option<String> {
    let mut lines = text.split_once(&format!("  note: {lead}: "))?.1.lines();
    let first = lines.next().into_iter();
    let lines: Vec<_> = first.chain(lines.take_while(|line| line.starts_with("        ")).map(str::trim)).collect();
    Some(lines.join(" ").replace("(empty)", ""))
}

/// The model at `model` takes each step of the run in `text`, and the run ends as `text` says.
#[track_caller]
pub fn assert_replays(scratch: &Scratch, model: &[&str], text: &str) {
    let from = note(text, "start").unwrap_or_default();
    let args = [&["sim", "--open-loop", "--from", &from], model].concat();
    let sim = |script: &str| scratch.run(crate::support::SCTC, &args, script);
    let Some(trace) = note(text, "trace") else {
        assert!(sim("").exits(3).stderr.contains("refused-start"), "{text}");
        return;
    };
    if let Some(event) = note(text, "then") {
        let refusal = sim(&format!("{trace}\n{event}\n")).exits(3).stderr;
        assert!(refusal.contains("error[forbidden]") && refusal.contains("in line 2 of"), "{text}{refusal}");
        return;
    }
    let cycle = note(text, "then for ever").unwrap_or_default();
    let run = sim(&format!("{trace}\n{cycle}\n{cycle}\n{cycle}\nevents\n")).exits(0).stdout;
    let is_dead = run.rsplit("> events\n").next().unwrap().starts_with("no event can occur");
    assert!(is_dead || !text.contains("note: no event can occur there"), "{text}{run}");
}
