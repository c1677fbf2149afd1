//! Where the simulator's lines come from: a prompt with history and completion, or a script.

use crate::api::disk;
use crate::cli::{Console, Failure};
use crate::diagnostic::printable;
use crate::sim::{Session, Vocabulary};
use crate::syntax::decode;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::Path;

/// The most bytes of one line of a script.
const LONGEST_LINE: u64 = 64 << 20;

const HISTORY: usize = 1000;

pub enum Lines {
    Prompt(Box<Editor<Completion, DefaultHistory>>),
    /// The script, and how many of its lines have been read.
    Script(Box<dyn BufRead>, usize),
}

fn unreadable(error: &io::Error) -> Failure {
    Failure::io("read", Path::new("<stdin>"), error)
}

fn failed(error: ReadlineError) -> Failure {
    unreadable(&io::Error::other(error))
}

impl Lines {
    pub fn open() -> Result<Lines, Failure> {
        if io::stdin().is_terminal() {
            let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true);
            let editor = Editor::with_config(config.max_history_size(HISTORY).map_err(failed)?.build());
            return Ok(Lines::Prompt(Box::new(editor.map_err(failed)?)));
        }
        Ok(Lines::Script(Box::new(io::stdin().lock()), 0))
    }

    pub fn is_prompt(&self) -> bool {
        matches!(self, Lines::Prompt(_))
    }

    /// The number of the script's last line so far.
    pub fn number(&self) -> usize {
        if let Lines::Script(_, read) = self { *read } else { 0 }
    }

    /// The next line, unless the input has ended. A script's lines are echoed, so that the output reads as a dialogue.
    pub fn next(&mut self, session: &Session, console: &mut Console) -> Result<Option<String>, Failure> {
        match self {
            Lines::Prompt(editor) => {
                editor.set_helper(Some(Completion(session.vocabulary())));
                match editor.readline("> ") {
                    Ok(line) if line.trim().is_empty() => Ok(Some(":show".to_owned())),
                    Ok(line) => Ok(Some(line)),
                    Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
                    Err(ReadlineError::Eof) => Ok(None),
                    Err(error) => Err(failed(error)),
                }
            }
            Lines::Script(script, read) => {
                let line = next_line(script, *read == 0).map_err(|error| unreadable(&error))?;
                *read += 1;
                if let Some(line) = line.as_deref().map(str::trim).filter(|line| !line.is_empty()) {
                    console.print(format!("> {}\n", printable(line)))?;
                }
                Ok(line)
            }
        }
    }
}

/// Reads no further than it must, so that another program can hold a dialogue through pipes.
fn next_line(script: &mut Box<dyn BufRead>, is_first: bool) -> io::Result<Option<String>> {
    let mut bytes = Vec::new();
    script.take(LONGEST_LINE).read_until(b'\n', &mut bytes)?;
    if bytes.len() as u64 == LONGEST_LINE {
        return Err(io::Error::other("a line is too long"));
    }
    // UTF-16, and lines that end in a bare carriage return, cannot be split at the byte of a line feed.
    let is_wide = bytes.contains(&0) || bytes.starts_with(&[0xFF, 0xFE]) || bytes.starts_with(&[0xFE, 0xFF]);
    if is_first && (is_wide || bytes.trim_ascii_end().contains(&b'\r')) {
        bytes.extend(disk::read_stream(&mut *script, LONGEST_LINE)?);
        *script = Box::new(io::Cursor::new(decode(&bytes)));
        return next_line(script, false);
    }
    Ok((!bytes.is_empty()).then(|| decode(&bytes)))
}

pub struct Completion(Vocabulary);

impl rustyline::completion::Completer for Completion {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.0.complete(&line[..cursor]))
    }
}

impl rustyline::hint::Hinter for Completion {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Completion {}
impl rustyline::validate::Validator for Completion {}
impl rustyline::Helper for Completion {}
