//! What the readers of all formats share: loading a file, and wording a syntax error.

use crate::check::Loader;
use crate::check::limits::{MAX_FILES, MAX_SOURCE_BYTES};
use crate::diagnostic::{Diagnostic, closest, or_list, printable};
use crate::source::{FileId, Sources, Span};
use crate::syntax::decode;
use pest::RuleType;
use pest::error::{Error, ErrorVariant, InputLocation};
use pest::iterators::Pair;
use std::io::ErrorKind;
use std::path::Path;

/// How deep brackets and blocks may nest in a file.
pub const MAX_NESTING: usize = 48;

/// A result whose error stops the reading of one file.
pub type Read<T> = Result<T, Box<Diagnostic>>;

/// Reads and decodes the file at `path`, which `named_at` asks for, within the limits of any model.
pub fn load(path: &Path, named_at: Option<Span>, loader: &dyn Loader, sources: &mut Sources) -> Read<FileId> {
    let name = path.display().to_string();
    let earlier: usize = sources.files.iter().map(|file| file.text.len()).sum();
    let error = match loader.read(path) {
        _ if sources.files.len() >= MAX_FILES => {
            Diagnostic::limit(format!("the model has more than {MAX_FILES} files"))
        }
        Ok(bytes) if earlier + bytes.len() <= MAX_SOURCE_BYTES => return Ok(sources.add(name, decode(&bytes))),
        Err(error) if error.kind() != ErrorKind::FileTooLarge => {
            let reason = error.to_string().to_lowercase();
            let reason = reason.split(" (os error").next().unwrap_or_default();
            Diagnostic::error("unreadable-file", format!("cannot read `{name}`: {reason}"))
        }
        _ => Diagnostic::limit(format!("with `{name}`, the input is longer than {} MiB", MAX_SOURCE_BYTES >> 20)),
    };
    Err(named_at.into_iter().fold(error, |error, span| error.label(span, "named here")).into())
}

/// An error with one label.
pub fn fault(code: &'static str, title: impl Into<String>, span: Span, label: impl Into<String>) -> Diagnostic {
    Diagnostic::error(code, title).label(span, label)
}

/// The error for brackets or blocks that nest deeper than [`MAX_NESTING`].
pub fn too_deep(span: Span) -> Diagnostic {
    fault("limit", "this is nested too deeply", span, format!("more than {MAX_NESTING} levels"))
}

/// Where `pair` stands in `file`, without the blanks that follow it.
pub fn span_of<R: RuleType>(file: FileId, pair: &Pair<R>) -> Span {
    let start = pair.as_span().start();
    Span::new(file, start..start + pair.as_str().trim_end().len())
}

/// The children of `pair` that match `rule`.
pub fn parts<'t, R: RuleType>(pair: &Pair<'t, R>, rule: R) -> impl Iterator<Item = Pair<'t, R>> + use<'t, R> {
    pair.clone().into_inner().filter(move |child| child.as_rule() == rule)
}

/// The first child of `pair` that matches `rule`.
pub fn part<'t, R: RuleType>(pair: &Pair<'t, R>, rule: R) -> Option<Pair<'t, R>> {
    parts(pair, rule).next()
}

/// Words pest's `error`. `describe` lists what could have come next, given the rules that pest tried.
pub fn syntax_error<R: RuleType>(
    file: FileId,
    text: &str,
    error: &Error<R>,
    describe: impl Fn(&[R]) -> Vec<&'static str>,
) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let mut expected = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => describe(positives),
        ErrorVariant::CustomError { .. } => Vec::new(),
    };
    expected.sort_unstable();
    expected.dedup();
    let rest = &text[at..];
    let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
    let found = &rest[..word.max(rest.chars().next().map_or(0, char::len_utf8))];
    let title = match found {
        "" => "the file ends too soon".to_string(),
        _ if rest.starts_with("/*") => "this comment is never closed".to_string(),
        _ => format!("unexpected {}", excerpt(found)),
    };
    let expected: Vec<_> = expected.into_iter().map(String::from).collect();
    let label =
        if expected.is_empty() { "cannot stand here".to_string() } else { format!("expected {}", or_list(&expected)) };
    fault("syntax", title, Span::new(file, at..at + found.len()), label)
}

/// The start of `text` in backticks, safe to show on a terminal.
pub fn excerpt(text: &str) -> String {
    const SHOWN: usize = 60;
    let more = if text.chars().nth(SHOWN).is_some() { "…" } else { "" };
    format!("`{}{more}`", printable(&text.chars().take(SHOWN).collect::<String>()))
}

/// Adds a hint that names the candidate closest to the misspelt `name`, if one is close.
pub fn suggest<'c>(diagnostic: Diagnostic, name: &str, candidates: impl Iterator<Item = &'c str>) -> Diagnostic {
    match closest(name, candidates) {
        Some(candidate) => diagnostic.hint(format!("did you mean {}?", excerpt(candidate))),
        None => diagnostic,
    }
}
