//! The lines of a file that labels point at, made fit for a terminal.

use super::wording::is_unprintable;
use crate::source::Span;
use std::ops::Range;

/// A line of more bytes than this is shown only around its labels.
const LONGEST_LINE: usize = 160;

/// How many bytes of such a line are shown on either side of a label's ends.
const MARGIN: usize = 30;

const TAB: &str = "    ";

/// A stand-in for a file: its labelled lines keep their numbers, and all others are empty.
pub struct Excerpt {
    pub text: String,
    /// Where each label stands in `text`, in characters. None is empty or spans two lines.
    pub labels: Vec<Range<usize>>,
    length: usize,
}

impl Excerpt {
    /// `spans` are sorted. A span of several lines is cut to its first.
    pub fn new(file: &str, spans: &[Span]) -> Excerpt {
        let mut excerpt = Excerpt { text: String::new(), labels: Vec::new(), length: 0 };
        let (mut done, mut spans) = (0, spans);
        while let Some(first) = spans.first() {
            let at = file.floor_char_boundary(first.start as usize);
            let start = file[..at].rfind('\n').map_or(0, |newline| newline + 1);
            let end = file[at..].find('\n').map_or(file.len(), |newline| at + newline);
            excerpt.push(&"\n".repeat(file[done..start].bytes().filter(|&byte| byte == b'\n').count()));
            let count = spans.iter().take_while(|span| (span.start as usize).min(file.len()) <= end).count();
            let line = file[start..end].trim_end();
            let within = |offset: u32| line.floor_char_boundary((offset as usize).saturating_sub(start));
            let ranges: Vec<_> = spans[..count].iter().map(|span| within(span.start)..within(span.end)).collect();
            excerpt.add_line(line, &ranges);
            (done, spans) = (end, &spans[count..]);
        }
        excerpt
    }

    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.length += text.chars().count();
    }

    fn add_line(&mut self, line: &str, labels: &[Range<usize>]) {
        let ends: Vec<_> = labels.iter().flat_map(|label| [label.start, label.end]).collect();
        let margin = if line.len() <= LONGEST_LINE { LONGEST_LINE } else { MARGIN };
        let mut windows: Vec<_> = ends.iter().map(|end| end.saturating_sub(margin)..end + margin + 1).collect();
        windows.sort_unstable_by_key(|window| window.start);
        let (mut placed, mut done) = (vec![0; ends.len()], 0);
        for window in windows {
            let start = line.ceil_char_boundary(window.start);
            if start > done {
                self.push("…");
                done = start;
            }
            while done < window.end && done <= line.len() {
                // The space after the line is there for labels at its end.
                let c = line[done..].chars().next().unwrap_or(' ');
                let here = ends.iter().zip(&mut placed).filter(|(end, _)| **end == done);
                here.for_each(|(_, place)| *place = self.length);
                match c {
                    '\t' => self.push(TAB),
                    _ if is_unprintable(c) => self.push("\u{FFFD}"),
                    _ => self.push(c.encode_utf8(&mut [0; 4])),
                }
                done += c.len_utf8();
            }
        }
        if done <= line.len() {
            self.push("…");
        }
        self.labels.extend(placed.chunks(2).map(|ends| ends[0]..ends[1].max(ends[0] + 1)));
    }
}
