//! JSON values that know where they stand in their file, so that a message can point at them.
//!
//! `serde_json` checks the whole text and reads every scalar. Containers are walked on demand, which also keeps
//! repeated keys in sight.

use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};
use serde::de::IgnoredAny;
use serde_json::Deserializer;
use std::borrow::Cow;

const WHITESPACE: [char; 4] = [' ', '\t', '\r', '\n'];

/// A well-formed value.
#[derive(Clone, Copy)]
pub struct Json<'t> {
    text: &'t str,
    pub span: Span,
}

/// One `"key": value` of an object.
pub struct Member<'t> {
    pub key: Cow<'t, str>,
    pub key_span: Span,
    pub value: Json<'t>,
}

impl<'t> Json<'t> {
    pub fn parse(file: FileId, text: &'t str) -> Result<Json<'t>, Box<Diagnostic>> {
        serde_json::from_str::<IgnoredAny>(text).map_err(|error| syntax_error(file, text, &error))?;
        let start = text.len() - text.trim_start_matches(WHITESPACE).len();
        let text = text.trim_matches(WHITESPACE);
        Ok(Json { text, span: Span::new(file, start..start + text.len()) })
    }

    /// The whole of a scalar, and the opening bracket of a container.
    pub fn head(self) -> Span {
        if self.text.starts_with(['{', '[']) { Span { end: self.span.start + 1, ..self.span } } else { self.span }
    }

    /// What sort of value it is, for a message.
    pub fn sort(self) -> &'static str {
        match self.text.as_bytes()[0] {
            b'{' => "an object",
            b'[' => "an array",
            b'"' => "a string",
            b't' | b'f' => "a Boolean",
            b'n' => "null",
            _ => "a number",
        }
    }

    pub fn as_bool(self) -> Option<bool> {
        self.text.parse().ok()
    }

    /// A whole number, also if it is written as `2.0`.
    pub fn as_integer(self) -> Option<i64> {
        let whole = self.text.split_once('.').filter(|(_, fraction)| fraction.bytes().all(|digit| digit == b'0'));
        whole.map_or(self.text, |(whole, _)| whole).parse().ok()
    }

    pub fn as_str(self) -> Option<Cow<'t, str>> {
        let inner = self.text.strip_prefix('"')?.strip_suffix('"')?;
        if inner.contains('\\') { serde_json::from_str(self.text).ok().map(Cow::Owned) } else { Some(inner.into()) }
    }

    pub fn as_array(self) -> Option<Vec<Json<'t>>> {
        self.text.starts_with('[').then(|| self.children().collect())
    }

    pub fn as_object(self) -> Option<Vec<Member<'t>>> {
        let mut children = self.children();
        let members = std::iter::from_fn(|| {
            let (key, value) = (children.next()?, children.next()?);
            // A key with half a surrogate pair has no text, and stands for itself.
            Some(Member { key: key.as_str().unwrap_or(key.text.into()), key_span: key.span, value })
        });
        self.text.starts_with('{').then(|| members.collect())
    }

    /// A container's items, or its keys and values in turn.
    fn children(self) -> impl Iterator<Item = Json<'t>> {
        let mut rest = self.text.get(1..).unwrap_or_default();
        std::iter::from_fn(move || {
            rest = rest.trim_start_matches(|c| WHITESPACE.contains(&c) || c == ',' || c == ':');
            if rest.starts_with([']', '}']) {
                return None;
            }
            let mut values = Deserializer::from_str(rest).into_iter::<IgnoredAny>();
            values.next()?.ok()?;
            let start = self.span.end as usize - rest.len();
            let text;
            (text, rest) = rest.split_at(values.byte_offset());
            Some(Json { text, span: Span::new(self.span.file, start..start + text.len()) })
        })
    }
}

fn syntax_error(file: FileId, text: &str, error: &serde_json::Error) -> Box<Diagnostic> {
    let content = text.trim_end();
    if content.is_empty() {
        let empty = Diagnostic::error("table-syntax", "the table is empty");
        return Box::new(empty.label(Span::new(file, 0..0), "expected a JSON object"));
    }
    let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let at = content.floor_char_boundary((line_start + error.column()).saturating_sub(1).min(content.len() - 1));
    let found = content[at..].chars().next().unwrap_or(' ');
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(message.as_str(), |(message, _)| message);
    let label = if error.is_eof() { "the file ends here, in the middle of a value" } else { message };
    let diagnostic = Diagnostic::error("table-syntax", "the table is not valid JSON")
        .label(Span::new(file, at..at + found.len_utf8()), label);
    let after_comma = content[..at].trim_end().ends_with(',');
    Box::new(match found {
        _ if error.is_eof() => diagnostic,
        '“' | '”' | '„' | '‘' | '’' | '\'' => {
            diagnostic.hint("JSON writes strings in straight double quotes: \"")
        }
        '/' | '#' => diagnostic.hint("JSON has no comments"),
        ']' | '}' if after_comma => diagnostic.hint("JSON allows no comma after the last item"),
        _ if !found.is_ascii() && found.is_whitespace() => {
            diagnostic.hint(format!("replace this U+{:04X} with an ordinary space", u32::from(found)))
        }
        _ => diagnostic,
    })
}
