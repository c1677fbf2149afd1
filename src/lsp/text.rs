//! Byte offsets as the protocol's positions, whose columns count UTF-16 code units.

use line_index::{LineIndex, WideEncoding};
use lsp_types::{Position, Range};

/// A text, and where its lines begin.
pub struct Text {
    text: String,
    lines: LineIndex,
}

impl Text {
    pub fn new(text: String) -> Text {
        Text { lines: LineIndex::new(&text), text }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// A position past the end of its line is that end, and likewise for the text.
    pub fn offset(&self, position: Position) -> usize {
        let Some(line) = self.lines.line(position.line) else { return self.text.len() };
        let mut units = 0;
        let before = self.text[line].trim_end_matches(['\n', '\r']).chars().take_while(|c| {
            units += c.len_utf16();
            units <= position.character as usize
        });
        usize::from(line.start()) + before.map(char::len_utf8).sum::<usize>()
    }

    pub fn position(&self, offset: usize) -> Position {
        let place = self.lines.line_col((self.text.floor_char_boundary(offset) as u32).into());
        Position::new(place.line, self.lines.to_wide(WideEncoding::Utf16, place).map_or(place.col, |wide| wide.col))
    }

    pub fn range(&self, bytes: std::ops::Range<usize>) -> Range {
        Range::new(self.position(bytes.start), self.position(bytes.end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_units() {
        let text = Text::new("a\r\né𝑥 z\n".to_owned());
        for (offset, line, column) in [(1, 0, 1), (3, 1, 0), (5, 1, 1), (9, 1, 3), (10, 1, 4), (12, 2, 0)] {
            assert_eq!(text.position(offset), Position::new(line, column));
            assert_eq!(text.offset(Position::new(line, column)), offset);
        }
    }

    #[test]
    fn a_position_that_does_not_exist_moves_back_to_one_that_does() {
        let text = Text::new("a\r\n𝑥".to_owned());
        let offsets = [(0, 9), (1, 1), (7, 0), (u32::MAX, u32::MAX)].map(|(l, c)| text.offset(Position::new(l, c)));
        assert_eq!(offsets, [1, 3, 7, 7]);
    }
}
