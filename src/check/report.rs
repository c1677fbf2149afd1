//! The diagnostics of one run.

use crate::diagnostic::{Diagnostic, MAX_REPORTED};
use crate::source::Span;
use rustc_hash::FxHashSet;

/// Holds one diagnostic for each kind of fault at each place, however many members of a family share the line.
#[derive(Default)]
pub struct Report {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    seen: FxHashSet<(&'static str, Span)>,
    stopped: bool,
}

impl Report {
    pub fn add(&mut self, diagnostic: Diagnostic) {
        if self.stopped
            || diagnostic.labels.first().is_some_and(|label| !self.seen.insert((diagnostic.code, label.span)))
        {
            return;
        }
        self.stopped = diagnostic.is_limit();
        if diagnostic.is_error() { &mut self.errors } else { &mut self.warnings }.push(diagnostic);
        self.stopped |= self.errors.len() > MAX_REPORTED;
    }

    /// Whether a diagnostic there would be dropped, so that it is not worth working out.
    pub fn has(&self, code: &'static str, span: Span) -> bool {
        self.stopped || self.seen.contains(&(code, span))
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Whether a limit or the number of errors has ended the run.
    pub fn is_stopped(&self) -> bool {
        self.stopped
    }

    /// The errors or, if there are none, the warnings: after an error, most warnings are only its echoes.
    pub fn finish(self) -> Vec<Diagnostic> {
        let (mut all, noun) = if self.has_errors() { (self.errors, "errors") } else { (self.warnings, "warnings") };
        let is_cut = all.len() > MAX_REPORTED;
        all.truncate(MAX_REPORTED);
        all.sort_by_key(|diagnostic| diagnostic.labels.first().map(|label| (label.span.file, label.span.start)));
        if let Some(last) = all.last_mut().filter(|_| is_cut) {
            last.notes.push(format!("there are more {noun}; one run shows {MAX_REPORTED}"));
        }
        all
    }
}
