//! The words of Structured Text. Case is dropped, as the language drops it.

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// A name, a keyword or punctuation.
    Word(String),
    Number(i128),
    Text(Vec<u8>),
}

pub fn tokens(source: &str) -> Vec<Token> {
    assert!(source.is_ascii(), "the text is not ASCII");
    let (mut rest, mut tokens) = (source.trim_start(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let length = if let Some(comment) = rest.strip_prefix("(*") {
            let end = comment.find("*)").expect("a comment does not end");
            assert!(!comment[..end].contains("(*"), "a comment is nested");
            end + 4
        } else if first == '\'' {
            let end = 1 + rest[1..].find('\'').expect("a string does not end");
            tokens.push(Token::Text(unescaped(&rest[1..end])));
            end + 1
        } else if first.is_ascii_alphanumeric() {
            let word = rest.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_').next().unwrap();
            assert!(!word.contains("__") && !word.ends_with('_'), "`{word}` is no identifier");
            tokens.push(word.parse().map_or_else(|_| Token::Word(word.to_ascii_uppercase()), Token::Number));
            word.len()
        } else {
            let length = if [":=", "<=", ">=", "<>", ".."].iter().any(|pair| rest.starts_with(pair)) { 2 } else { 1 };
            tokens.push(Token::Word(rest[..length].to_owned()));
            length
        };
        rest = rest[length..].trim_start();
    }
    tokens
}

fn unescaped(text: &str) -> Vec<u8> {
    let mut pieces = text.split('$');
    let mut bytes = pieces.next().unwrap().as_bytes().to_vec();
    for piece in pieces {
        bytes.push(u8::from_str_radix(&piece[..2], 16).unwrap());
        bytes.extend(piece[2..].bytes());
    }
    bytes
}
