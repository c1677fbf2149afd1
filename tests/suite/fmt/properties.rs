//! Random models with random white space and comments: formatting keeps the comments and the meaning, and is idempotent.

use crate::differential::{generator, seeds::seeds};
use crate::support::Scratch;
use fastrand::Rng;
use sctc::{Compiler, Format};

/// `text` with other white space, and perhaps comments, wherever a token begins or ends; and those comments.
fn scrambled(text: &str, seed: u64, with_comments: bool) -> (String, Vec<String>) {
    let (mut random, mut result, mut comments) = (Rng::with_seed(seed), String::new(), Vec::new());
    let (mut is_quoted, mut previous) = (false, ' ');
    for c in text.chars() {
        let is_gap = [previous, c].iter().any(|c| " ,;()[]{}".contains(*c));
        while is_gap && !is_quoted && random.u8(..8) == 0 {
            let mark = format!("§{} ; }} `", comments.len());
            let spaces = [" ", "\t", "\u{A0}", "   "].map(String::from);
            let remarks = [
                format!(" // {mark}\n"),
                format!("\n\n// {mark}\n"),
                format!(" /* {mark} */"),
                format!("\n/* {mark}\n*/\n"),
            ];
            if with_comments && random.bool() {
                result += &remarks[random.usize(..4)];
                comments.push(mark);
            } else {
                result += if with_comments && random.bool() { "\n" } else { &spaces[random.usize(..4)] };
            }
        }
        is_quoted ^= c == '`' || c == '"';
        result.push(c);
        previous = c;
    }
    (result, comments)
}

/// The supervisor's table, if there is one.
fn meaning(text: &str) -> Option<String> {
    let model = Compiler::new().parse("model.sct", text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    match model.synthesize() {
        Err(sctc::Error::NoSupervisor(_)) => None,
        outcome => Some(outcome.unwrap().emit(Format::Json, "supervisor").unwrap()),
    }
}

#[test]
fn formatting_keeps_comments_and_meaning_and_is_idempotent() {
    let (scratch, mut cases) = (Scratch::new(), Vec::new());
    for seed in seeds(40) {
        let text = generator::model(seed).text((seed % 2 == 1).then_some(seed));
        let (commented, comments) = scrambled(&text, seed, true);
        scratch
            .write(&format!("{seed}.sct"), &text)
            .write(&format!("{seed} spaced.sct"), scrambled(&text, seed, false).0);
        scratch.write(&format!("{seed} commented.sct"), commented);
        cases.push((seed, text, comments));
    }
    scratch.sctc(&["fmt", "."]).exits(0);
    scratch.sctc(&["fmt", "--check", "."]).exits(0);
    for (seed, text, comments) in cases {
        let [plain, spaced, commented] =
            ["", " spaced", " commented"].map(|kind| scratch.read(&format!("{seed}{kind}.sct")));
        assert_eq!(spaced, plain, "seed {seed}");
        let kept: Vec<_> = commented.match_indices('§').map(|(at, _)| &commented[at..]).collect();
        assert!(
            kept.len() == comments.len() && kept.iter().zip(&comments).all(|(rest, mark)| rest.starts_with(mark)),
            "{commented}"
        );
        assert_eq!(meaning(&commented), meaning(&text), "seed {seed}\n{commented}");
    }
}
