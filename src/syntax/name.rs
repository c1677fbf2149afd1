//! How names and strings are spelled.

use std::borrow::Cow;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// The words that are names only in backticks.
pub const RESERVED: [&str; 6] = ["and", "false", "if", "not", "or", "true"];

/// A name as it is written in a model: in backticks only where it needs them.
///
/// No name is empty or holds a line break, so U+FFFD stands in for those.
pub fn quote_name(name: &str) -> Cow<'_, str> {
    if name.is_empty() {
        Cow::Borrowed("`\u{FFFD}`")
    } else if is_word(name) && !RESERVED.contains(&name) && is_nfc(name) {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(format!("`{}`", name.replace('`', "``").replace(['\n', '\r'], "\u{FFFD}")))
    }
}

/// Whether `text` is one identifier or keyword.
pub fn is_word(text: &str) -> bool {
    let mut chars = text.chars();
    chars.next().is_some_and(|first| first == '_' || unicode_ident::is_xid_start(first))
        && chars.all(unicode_ident::is_xid_continue)
}

/// The name that a token spells. An identifier's accents count the same whether or not they are composed.
pub fn unquote_name(token: &str) -> Cow<'_, str> {
    match token.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')) {
        Some(inside) if inside.contains('`') => Cow::Owned(inside.replace("``", "`")),
        Some(inside) => Cow::Borrowed(inside),
        None if token.is_ascii() => Cow::Borrowed(token),
        None => Cow::Owned(token.nfc().collect()),
    }
}

/// The text that a string token spells. A backslash escapes only `"` and itself, so Windows paths need no care.
pub fn unquote_string(token: &str) -> String {
    let mut chars = token[1..token.len() - 1].chars().peekable();
    let mut text = String::new();
    while let Some(c) = chars.next() {
        text.push(chars.next_if(|next| c == '\\' && matches!(next, '"' | '\\')).unwrap_or(c));
    }
    text
}

/// Everything in a faulty stretch of text that may have been meant as a name.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let plain = text.split(|c| !unicode_ident::is_xid_continue(c));
    plain.chain(text.split('`').skip(1).step_by(2)).filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::grammar::{Rule, apply};

    #[test]
    fn only_names_that_need_backticks_get_them() {
        for name in ["on", "test", "_x", "Füller", "機械", "iffy"] {
            assert_eq!(quote_name(name), name);
        }
        assert_eq!(quote_name("cb1-x+"), "`cb1-x+`");
        assert_eq!(quote_name("not"), "`not`");
    }

    #[test]
    fn a_quoted_name_reads_back_as_itself() {
        for name in ["a b", "1st", "a`b", "`", "e\u{301}", "// x", "é"].into_iter().chain(RESERVED) {
            let quoted = quote_name(name);
            assert_eq!(apply(Rule::name, &quoted).ok().map(|pair| pair.as_str()), Some(&*quoted));
            assert_eq!(unquote_name(&quoted), name);
        }
    }

    #[test]
    fn a_backslash_escapes_only_a_quote_or_itself() {
        assert_eq!(unquote_string(r#""a\"b\\c\d""#), r#"a"b\c\d"#);
    }
}
