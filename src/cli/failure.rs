//! The ways in which a command fails, and their exit codes.

use crate::budget::Limit;
use crate::diagnostic::Diagnostic;
use std::io;
use std::path::Path;

/// Why a command did not succeed.
#[derive(Debug)]
pub enum Failure {
    /// Exit 1: an error that has no place in a source file, and is yet to be printed.
    Error(Box<Diagnostic>),
    /// Exit 1: errors in an input, which have been printed.
    Reported,
    /// Exit 2: arguments that make no sense together. It is yet to be printed.
    Usage(Box<Diagnostic>),
    /// Exit 3: the answer is no, and the command has said so.
    No,
    /// Exit 4: a limit was reached. It is yet to be printed.
    Limit(Limit),
    /// Exit 4: an input passes a limit, which has been printed.
    ReportedLimit,
}

impl Failure {
    /// Wrong usage, and how to put it right.
    pub fn usage(title: impl Into<String>, hint: impl Into<String>) -> Failure {
        Failure::Usage(Box::new(Diagnostic::error("usage", title).hint(hint)))
    }

    /// ``cannot {verb} `{path}`: {error}``
    pub fn io(verb: &str, path: &Path, error: &io::Error) -> Failure {
        let text = error.to_string();
        let cause = text.split(" (os error").next().unwrap_or(&text);
        let mut letters = cause.chars();
        let cause: String = letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect();
        Diagnostic::error("io", format!("cannot {verb} `{}`: {cause}", path.display())).into()
    }

    pub fn exit_code(&self) -> u8 {
        match self {
            Failure::Error(_) | Failure::Reported => 1,
            Failure::Usage(_) => 2,
            Failure::No => 3,
            Failure::Limit(_) | Failure::ReportedLimit => 4,
        }
    }

    /// What is still to be printed.
    pub fn diagnostic(&self) -> Option<Diagnostic> {
        match self {
            Failure::Error(diagnostic) | Failure::Usage(diagnostic) => Some(Diagnostic::clone(diagnostic)),
            Failure::Limit(limit) => Some(Diagnostic::error("limit", limit.to_string()).hint(limit.advice())),
            Failure::Reported | Failure::ReportedLimit | Failure::No => None,
        }
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        Failure::Limit(limit)
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure::Error(Box::new(diagnostic))
    }
}
