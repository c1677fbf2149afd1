//! The text before the cursor as tokens, however faulty it is.

use std::ops::Range;

/// The line that the cursor is in, up to the cursor.
#[derive(Default)]
pub struct Beginning<'t> {
    /// The first word and the `{` of each open block, outermost first.
    pub blocks: Vec<(&'t str, usize)>,
    /// Where the line starts.
    pub start: usize,
    /// Its finished tokens.
    pub tokens: Vec<&'t str>,
    /// The name, string or comment that the cursor is in or straight after. It may be empty.
    pub typed: Range<usize>,
}

/// Reads all of `text`, which ends at the cursor.
pub fn read(text: &str) -> Beginning<'_> {
    let mut line = Beginning { typed: text.len()..text.len(), ..Beginning::default() };
    let mut at = 0;
    while let Some(blanks) = text[at..].find(|c: char| !c.is_whitespace() && c != '\u{FEFF}') {
        let start = at + blanks;
        let (length, is_open) = token(&text[start..]);
        at = start + length;
        if line.tokens.is_empty() {
            line.start = start;
        }
        match &text[start..at] {
            _ if is_open && at == text.len() => {
                line.typed = start..at;
                return line;
            }
            comment if comment.starts_with("//") || comment.starts_with("/*") => {}
            end @ (";" | "{" | "}") => {
                match end {
                    "{" => line.blocks.push((line.tokens.first().copied().unwrap_or_default(), start)),
                    "}" => _ = line.blocks.pop(),
                    _ => {}
                }
                line.tokens.clear();
            }
            token => line.tokens.push(token),
        }
    }
    if line.tokens.is_empty() {
        line.start = text.len();
    }
    line
}

/// The length of the first token of `text`, and whether more typing would make it longer.
pub fn token(text: &str) -> (usize, bool) {
    let word = text.find(|c| !unicode_ident::is_xid_continue(c)).unwrap_or(text.len());
    match text.as_bytes() {
        _ if word > 0 => (word, true),
        [b'/', b'/', ..] => (text.find('\n').unwrap_or(text.len()), true),
        [b'/', b'*', ..] => text[2..].find("*/").map_or((text.len(), true), |inside| (inside + 4, false)),
        [b'"' | b'`', ..] => quoted(text),
        [b'-', b'>', ..] | [b':', b'=', ..] | [b'.', b'.', ..] | [b'=', b'=' | b'>', ..] => (2, false),
        _ => (text.chars().next().map_or(0, char::len_utf8), false),
    }
}

/// A string, or a name in backticks. One that is not closed ends with its line.
fn quoted(text: &str) -> (usize, bool) {
    let (bytes, mut at) = (text.as_bytes(), 1);
    loop {
        match (bytes[0], &bytes[at..]) {
            (_, [] | [b'\n' | b'\r', ..]) => return (at, true),
            (b'"', [b'\\', b'"' | b'\\', ..]) | (b'`', [b'`', b'`', ..]) => at += 2,
            (quote, [next, ..]) if quote == *next => return (at + 1, false),
            _ => at += 1,
        }
    }
}

pub fn is_name(token: &str) -> bool {
    token.starts_with(|c| c == '`' || c == '_' || unicode_ident::is_xid_start(c))
}

/// The name that a token spells, or begins to spell.
pub fn name(token: &str) -> String {
    let inside = token.strip_prefix('`').map_or(token, |rest| rest.strip_suffix('`').unwrap_or(rest));
    inside.replace("``", "`")
}
