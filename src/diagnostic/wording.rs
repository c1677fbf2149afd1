//! Pieces of sentences.

use std::borrow::Cow;

/// The longest name for which a correction is sought, which keeps the search quick.
const LONGEST_TYPO: usize = 100;

/// How many items a list in a sentence names.
const LONGEST_LIST: usize = 8;

/// The candidate that `typed` most likely misspells, if any is near enough. Ties go to the first in the alphabet.
pub fn closest<'c>(typed: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    let (lower, length) = (typed.to_lowercase(), typed.chars().count());
    let allowed = (length + 1) / 3;
    let near = |candidate: &&str| length <= LONGEST_TYPO && candidate.chars().count().abs_diff(length) <= allowed;
    let scored = candidates.into_iter().filter(near).filter(|&candidate| candidate != typed);
    let scored = scored.map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate));
    scored.filter(|&(distance, _)| distance <= allowed).min().map(|(_, candidate)| candidate)
}

/// `a, b or c`
pub fn or_list(items: &[String]) -> String {
    list(items, "or")
}

/// `a, b and c`
pub fn and_list(items: &[String]) -> String {
    list(items, "and")
}

fn list(items: &[String], joint: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        _ if items.len() > LONGEST_LIST => {
            let shown = LONGEST_LIST - 2;
            format!("{} {joint} {} more", items[..shown].join(", "), items.len() - shown)
        }
        [most @ .., last] => format!("{} {joint} {last}", most.join(", ")),
    }
}

/// `1 argument`, `2 arguments`
pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Whether a character steers a terminal, breaks a line or reorders text.
pub(super) fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// A user's text as it may go to a terminal: with escapes such as `\u{1b}` for the characters that would steer it.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    text.chars().map(|c| if is_unprintable(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_near_names_are_suggested() {
        let names = ["idle", "busy", "repair", "a"];
        assert_eq!(closest("idel", names), Some("idle"));
        assert_eq!(closest("BUSY", names), Some("busy"));
        assert_eq!(closest("reapir", names), Some("repair"));
        assert_eq!(closest("b", names), None);
        assert_eq!(closest("broken", names), None);
    }

    #[test]
    fn a_long_list_is_cut_short() {
        let numbers: Vec<_> = (1..=20).map(|number| number.to_string()).collect();
        assert_eq!(or_list(&numbers[..3]), "1, 2 or 3");
        assert_eq!(and_list(&numbers), "1, 2, 3, 4, 5, 6 and 14 more");
    }
}
