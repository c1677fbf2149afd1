//! Follows `docs/tutorial.md`, and compares what its commands print with what it shows.
//!
//! A block whose language is followed by `file=NAME` is that file or, if the language is `diff`, an edit of it. In a
//! `console` block, the lines after `$ ` are run. `INSTA_UPDATE=always` writes their outputs into the page.

use crate::support::{SCTC, Scratch, repository};
use std::path::Path;

/// The block as it would be if it showed what its commands print.
fn transcript(scratch: &Scratch, block: &str) -> String {
    let folder = Path::new(SCTC).parent().unwrap().to_str().unwrap();
    let mut text = String::new();
    for command in block.lines().filter_map(|line| line.strip_prefix("$ ")) {
        let run = scratch.run("sh", &["-c", &format!("exec 2>&1; PATH=\"$0:$PATH\"; {command}"), folder], "");
        text += &format!("$ {command}\n{}", run.stdout);
        text.extend((run.code != 0).then(|| format!("[exit {}]\n", run.code)));
    }
    text
}

fn edit(scratch: &Scratch, file: &str, diff: &str) {
    let side = |other| -> String {
        diff.lines()
            .filter(|line| !line.starts_with(other))
            .map(|line| format!("{}\n", line.get(1..).unwrap_or("")))
            .collect()
    };
    let (text, old, new) = (scratch.read(file), side('+'), side('-'));
    assert_eq!(text.matches(&old).count(), 1, "{file} does not hold once:\n{old}");
    scratch.write(file, text.replace(&old, &new));
}

/// Asserts that a file of the repository holds `actual`, or makes it so.
pub fn expect(file: &str, actual: &str) {
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        std::fs::write(repository(file), actual).unwrap();
    }
    let stored = std::fs::read_to_string(repository(file)).unwrap();
    let diff = similar::TextDiff::from_lines(stored.as_str(), actual).unified_diff().to_string();
    assert!(stored == actual, "{file} is stale, and INSTA_UPDATE=always rewrites it:\n{diff}");
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    let (page, scratch) = (std::fs::read_to_string(repository("docs/tutorial.md")).unwrap(), Scratch::new());
    let mut pieces: Vec<_> = page.split("```").map(str::to_owned).collect();
    for piece in pieces.iter_mut().skip(1).step_by(2) {
        let (info, block) = piece.split_once('\n').unwrap();
        match info.split_once(" file=") {
            Some(("diff", file)) => edit(&scratch, file, block),
            Some((_, file)) => drop(scratch.write(file, block)),
            None if info == "console" => *piece = format!("console\n{}", transcript(&scratch, block)),
            None => panic!("the block `{info}` is neither a file nor a run"),
        }
    }
    // These hold whatever is written into the page.
    scratch.sctc(&["test", "cell.sct"]).exits(0);
    scratch.sctc(&["fmt", "--check", "cell.sct"]).exits(0);
    scratch.run(scratch.path("cell"), &[], "").exits(0);
    expect("docs/tutorial.md", &pieces.join("```"));
    expect("docs/tutorial.svg", &scratch.read("cell.svg"));
}
