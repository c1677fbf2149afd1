//! What the readers of other tools' formats share: walking pest's pairs, and wording errors.

use crate::diagnostic::{Diagnostic, or_list, printable};
use crate::source::{FileId, Span};
use pest::RuleType;
use pest::error::{Error, ErrorVariant, InputLocation};
use pest::iterators::Pair;

/// A result whose error stops the reading of one file.
pub type Read<T> = Result<T, Box<Diagnostic>>;

/// An error with one label.
pub fn fault(code: &'static str, title: impl Into<String>, span: Span, label: impl Into<String>) -> Diagnostic {
    Diagnostic::error(code, title).label(span, label)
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

/// Words pest's `error` in `text[offset..]`. `describe` lists what could have come next, given the rules that pest tried.
pub fn syntax_error<R: RuleType>(
    file: FileId,
    text: &str,
    offset: usize,
    error: &Error<R>,
    describe: impl Fn(&[R]) -> Vec<&'static str>,
) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let at = offset + at;
    let mut expected = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => describe(positives),
        ErrorVariant::CustomError { .. } => {
            return fault("limit", "this is nested too deeply", Span::new(file, at..at), "from here on");
        }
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
