//! Breaks a long line at its loosest joints.

use super::INDENT;
use unicode_width::UnicodeWidthStr;

const WIDTH: usize = 100;

/// Deeply nested parts of a line are indented no further than this.
const DEEPEST: usize = 60;

/// What comes before a piece. Gaps of the lowest rank break first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    None,
    Space,
    /// A space, or a line break if what follows would not fit.
    Fill(u32),
    /// A space if the whole fits, and otherwise a line break.
    Clause(u32),
    Newline,
}

/// A token or a comment.
pub struct Piece<'t> {
    pub text: &'t str,
    pub gap: Gap,
}

#[derive(Default)]
pub struct Page {
    text: String,
    column: usize,
}

impl Gap {
    fn rank(self) -> Option<u32> {
        match self {
            Gap::None | Gap::Space => None,
            Gap::Fill(rank) | Gap::Clause(rank) => Some(rank + 1),
            Gap::Newline => Some(0),
        }
    }
}

impl Page {
    pub fn finish(mut self) -> String {
        self.begin_line(0, false);
        self.text
    }

    pub fn begin_line(&mut self, indent: usize, after_blank: bool) {
        if !self.text.is_empty() {
            self.text.push_str(if after_blank { "\n\n" } else { "\n" });
        }
        self.text.extend(std::iter::repeat_n(' ', indent));
        self.column = indent;
    }

    pub fn write(&mut self, text: &str) {
        self.text.push_str(text);
        self.column = text.rsplit_once('\n').map_or(self.column + text.width(), |(_, last)| last.width());
    }

    /// Whether the pieces fit on the line, from `column` on. A comment that ends the line may stick out.
    fn fits(pieces: &[Piece], mut column: usize) -> bool {
        pieces.iter().enumerate().all(|(at, piece)| {
            if !piece.text.starts_with("//") {
                let first_line = piece.text.lines().next().unwrap_or_default();
                column += first_line.width() + usize::from(at > 0 && piece.gap != Gap::None);
            }
            column <= WIDTH && (at == 0 || piece.gap != Gap::Newline)
        })
    }

    /// Writes pieces from the present column, whatever the gap of the first. Further lines begin at `indent`.
    pub fn write_pieces(&mut self, pieces: &[Piece], indent: usize) {
        let loosest = || pieces[1..].iter().filter_map(|piece| piece.gap.rank()).min();
        let Some(rank) = (!Page::fits(pieces, self.column)).then(loosest).flatten() else {
            for (at, piece) in pieces.iter().enumerate() {
                if at > 0 && piece.gap != Gap::None {
                    self.write(" ");
                }
                self.write(piece.text);
            }
            return;
        };
        let deeper = if rank == 0 || indent >= DEEPEST { indent } else { indent + INDENT };
        for (at, part) in pieces.chunk_by(|_, next| next.gap.rank() != Some(rank)).enumerate() {
            match part[0].gap {
                _ if at == 0 => {}
                Gap::Fill(_) if Page::fits(part, self.column + 1) => self.write(" "),
                Gap::Clause(_) if self.column < indent => self.write(" "),
                _ => self.begin_line(indent, false),
            }
            self.write_pieces(part, deeper);
        }
    }

    /// Writes a line that ends in a list in braces. If that is too long, the list gets lines of its own.
    pub fn write_braced(&mut self, mut pieces: Vec<Piece>, indent: usize) {
        if Page::fits(&pieces, self.column) {
            return self.write_pieces(&pieces, indent);
        }
        let mut inside = pieces.iter_mut().skip_while(|piece| piece.text != "{").skip(1);
        if let Some(first) = inside.find(|piece| !piece.text.starts_with('/')) {
            first.gap = Gap::Newline;
        }
        self.write_pieces(&pieces[..pieces.len() - 1], indent + INDENT);
        self.begin_line(indent, false);
        self.write("}");
    }
}
