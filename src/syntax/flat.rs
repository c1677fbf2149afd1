//! A shortcut for the two lines that make up a flat automaton: `states a, b;` and `a -> b on e, f;`.
//!
//! Exported automata have hundreds of thousands of them, and reading them here is several times faster than applying
//! the grammar. Anything out of the ordinary, such as a comment or a fault, is left to the grammar.

use super::line::Builder;
use super::name::RESERVED;
use super::tree::{Edge, EventList, ItemKind, Name, Path, Segment};
use std::ops::Range;

/// The line at the start of `text`, and its length, if it is one of the two.
pub fn line(text: &str, builder: &Builder) -> Option<(ItemKind, usize)> {
    let mut cursor = Cursor { text, at: 0 };
    let name = |token: Range<usize>| builder.name_at(&text[token.clone()], token);
    let first = cursor.name()?;
    let kind = if cursor.takes("->") {
        let target = cursor.name()?;
        cursor.name().filter(|word| text[word.clone()] == *"on")?;
        let events = EventList::Paths(cursor.list(|token| path(name(token)))?);
        ItemKind::Edge(Edge { states: vec![name(first), name(target)], events, guard: None, updates: Vec::new() })
    } else if text[first] == *"states" {
        ItemKind::States(cursor.list(name)?)
    } else {
        return None;
    };
    Some((kind, cursor.at))
}

fn path(name: Name) -> Path {
    Path { span: name.span, segments: vec![Segment { name, indices: Vec::new() }] }
}

struct Cursor<'t> {
    text: &'t str,
    at: usize,
}

impl<'t> Cursor<'t> {
    /// Passes plain white space, and returns what follows.
    fn rest(&mut self) -> &'t str {
        let rest = self.text[self.at..].trim_ascii_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn takes(&mut self, token: &str) -> bool {
        let is_there = self.rest().starts_with(token);
        self.at += if is_there { token.len() } else { 0 };
        is_there
    }

    /// An ASCII identifier, or text in backticks that holds none.
    fn name(&mut self) -> Option<Range<usize>> {
        let rest = self.rest();
        let bytes = rest.as_bytes();
        let length = match bytes.first()? {
            b'`' => {
                let inside = bytes[1..].iter().position(|byte| b"`\n\r".contains(byte))?;
                (inside > 0 && bytes[inside + 1] == b'`' && bytes.get(inside + 2) != Some(&b'`'))
                    .then_some(inside + 2)?
            }
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => {
                let length = bytes.iter().position(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_')?;
                (bytes[length].is_ascii() && !RESERVED.contains(&&rest[..length])).then_some(length)?
            }
            _ => return None,
        };
        self.at += length;
        Some(self.at - length..self.at)
    }

    /// Names with commas between them, and the `;` after them.
    fn list<T>(&mut self, item: impl Fn(Range<usize>) -> T) -> Option<Vec<T>> {
        let mut items = vec![item(self.name()?)];
        while self.takes(",") {
            items.push(item(self.name()?));
        }
        self.takes(";").then_some(items)
    }
}

#[test]
fn the_grammar_reads_the_same() {
    use super::grammar::{Rule, apply, end};
    let tokens: Vec<_> =
        "a|on|states|not|_1|é|`b c`|`|``|->|-|>|,|;| |\n|\u{B}|\u{C}|\u{A0}|//|.|[1]|if|2".split('|').collect();
    let lines =
        [&["a", " ", "->", "`b c`", "on", " ", "on", ",", "_1", ";", "a"][..], &["states", " ", "a", ",", "on", ";"]];
    let mut builder = Builder::new(super::Origin::At(0.into(), 7));
    let (mut random, mut taken) = (fastrand::Rng::with_seed(1), 0);
    for turn in 0..20_000 {
        let mut words = lines[turn % 2].to_vec();
        for _ in 0..random.usize(..3) {
            let at = random.usize(..words.len());
            words.splice(at..at + random.usize(..2), [tokens[random.usize(..tokens.len())]]);
        }
        let text = words.concat().trim_ascii_start().to_owned();
        if let Some(quick) = line(&text, &builder) {
            let Ok(pair) = apply(Rule::line, &text) else { panic!("the grammar refuses {text:?}") };
            let length = end(&pair);
            assert_eq!(format!("{quick:?}"), format!("{:?}", (builder.line(pair).unwrap(), length)), "{text:?}");
            taken += 1;
        }
    }
    assert!((5000..15_000).contains(&taken), "{taken}");
}
