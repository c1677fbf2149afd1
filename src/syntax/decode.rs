//! From a file's bytes to text.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

enum Encoding {
    /// UTF-8, or a code page.
    Bytes,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
}

/// A file's encoding, and the length of its byte-order mark.
fn sniff(bytes: &[u8]) -> (Encoding, usize) {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] => (Encoding::Utf32Le, 4),
        [0, 0, 0xFE, 0xFF, ..] => (Encoding::Utf32Be, 4),
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Bytes, 3),
        [0xFF, 0xFE, ..] => (Encoding::Utf16Le, 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16Be, 2),
        [1..=0x7F, 0, _, _, ..] => (Encoding::Utf16Le, 0),
        [0, 1..=0x7F, _, _, ..] => (Encoding::Utf16Be, 0),
        _ => (Encoding::Bytes, 0),
    }
}

/// The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, without its byte-order mark.
///
/// Bytes that are not UTF-8 are read as Windows-1252 one by one, so a file that mixes the two loses nothing.
/// A carriage return that ends a line by itself becomes a line feed; CRLF stays.
pub fn decode(bytes: &[u8]) -> String {
    let (encoding, mark) = sniff(bytes);
    let body = &bytes[mark..];
    let text = match encoding {
        Encoding::Utf32Le => utf32(body, u32::from_le_bytes),
        Encoding::Utf32Be => utf32(body, u32::from_be_bytes),
        Encoding::Utf16Le => UTF_16LE.decode_without_bom_handling(body).0.into_owned(),
        Encoding::Utf16Be => UTF_16BE.decode_without_bom_handling(body).0.into_owned(),
        Encoding::Bytes => utf8(body),
    };
    if text.match_indices('\r').all(|(at, _)| text[at..].starts_with("\r\n")) {
        return text;
    }
    text.split("\r\n").map(|part| part.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n")
}

/// `text` as a file in the encoding of `original`, so that rewriting a file does not garble another code page's letters.
pub fn encode_like(original: &[u8], text: &str) -> Vec<u8> {
    let (encoding, mark) = sniff(original);
    let mut bytes = original[..mark].to_vec();
    match encoding {
        Encoding::Utf32Le => bytes.extend(text.chars().map(u32::from).flat_map(u32::to_le_bytes)),
        Encoding::Utf32Be => bytes.extend(text.chars().map(u32::from).flat_map(u32::to_be_bytes)),
        Encoding::Utf16Le => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
        Encoding::Utf16Be => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
        Encoding::Bytes if original[mark..].utf8_chunks().all(|chunk| chunk.valid().is_ascii()) => {
            bytes.extend_from_slice(&WINDOWS_1252.encode(text).0);
        }
        Encoding::Bytes => bytes.extend_from_slice(text.as_bytes()),
    }
    bytes
}

fn utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.chunks(4).map(|chunk| chunk.try_into().ok().map(unit).and_then(char::from_u32));
    units.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "plant Füller {} // 5 €\r\n";
        for marked in [text.to_owned(), format!("\u{FEFF}{text}")] {
            assert_eq!(decode(marked.as_bytes()), text);
            assert_eq!(decode(&marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()), text);
            assert_eq!(decode(&marked.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()), text);
        }
        let wide = format!("\u{FEFF}{text}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect::<Vec<_>>();
        assert_eq!(decode(&wide), text);
        assert_eq!(decode(b"plant F\xFCller {} // 5 \x80\r\n"), text);
        assert_eq!(decode(b"plant F\xC3\xBCller {} // 5 \x80\r\n"), text);
    }

    #[test]
    fn a_lone_carriage_return_ends_a_line() {
        assert_eq!(decode(b"a\rb\r\nc\r"), "a\nb\r\nc\n");
    }
}
