//! Diagnostics as text.

use super::excerpt::Excerpt;
use super::wording::{is_unprintable, printable};
use super::{Diagnostic, Label, Severity};
use crate::source::{FileId, Sources, Span};
use anstyle::AnsiColor;
use ariadne::{Color, Config, Report, ReportKind};
use serde_json::{Value, json};

/// The most characters of one title, label or note that are written.
const LONGEST_SENTENCE: usize = 400;

/// Stands for a file's name while ariadne draws: the column that it would write is the excerpt's, not the file's.
const PLACEHOLDER: char = '\0';

/// How a diagnostic is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Source excerpts with labels, without colour.
    Plain,
    /// The same with ANSI colours.
    Coloured,
    /// One line: `file:line:column: error: title`.
    Short,
    /// One line of JSON.
    Json,
}

impl Diagnostic {
    /// The diagnostic as text that ends in a newline.
    pub fn render(&self, sources: &Sources, style: Style) -> String {
        match style {
            Style::Plain | Style::Coloured => self.long(sources, style == Style::Coloured),
            Style::Short => {
                let place = self.labels.first().map_or(String::new(), |label| place(sources, label.span) + ": ");
                format!("{place}{}: {}\n", self.severity_word(), sentence(&self.title))
            }
            Style::Json => self.json(sources),
        }
    }

    fn severity_word(&self) -> &'static str {
        match self.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        }
    }

    fn long(&self, sources: &Sources, coloured: bool) -> String {
        let bold = if coloured { anstyle::Style::new().bold() } else { anstyle::Style::new() };
        let colour = if self.is_error() { AnsiColor::Red } else { AnsiColor::Yellow };
        let strong = bold.fg_color(coloured.then_some(colour.into()));
        let (word, code, title) = (self.severity_word(), self.code, sentence(&self.title));
        let mut text = format!("{strong}{word}[{code}]{strong:#}: {bold}{title}{bold:#}\n");
        text += &self.drawing(sources, coloured);
        let notes = self.notes.iter().map(|note| ("note", note));
        for (kind, remark) in notes.chain(self.hint.iter().map(|hint| ("help", hint))) {
            for (number, line) in remark.lines().enumerate() {
                let lead = if number == 0 { format!("{bold}{kind}{bold:#}:") } else { " ".repeat(kind.len() + 1) };
                text += &format!("  {lead} {}\n", sentence(line));
            }
        }
        text
    }

    /// The labelled lines, file by file.
    fn drawing(&self, sources: &Sources, coloured: bool) -> String {
        let mut files: indexmap::IndexMap<FileId, Vec<(usize, &Label)>> = indexmap::IndexMap::new();
        self.labels.iter().enumerate().for_each(|entry| files.entry(entry.1.span.file).or_default().push(entry));
        let (mut places, mut excerpts, mut drawn) = (Vec::new(), Vec::new(), Vec::new());
        for (file, mut labels) in files {
            let id = format!("{PLACEHOLDER}{}", places.len());
            places.push(place(sources, labels[0].1.span));
            labels.sort_by_key(|(_, label)| label.span);
            let spans: Vec<_> = labels.iter().map(|(_, label)| label.span).collect();
            let excerpt = Excerpt::new(&sources.files[file].text, &spans);
            for ((number, label), range) in labels.into_iter().zip(excerpt.labels) {
                let own = if self.is_error() { Color::Red } else { Color::Yellow };
                let mark = ariadne::Label::new((id.clone(), range)).with_message(sentence(&label.text));
                drawn.push(mark.with_color(if number == 0 { own } else { Color::Cyan }));
            }
            excerpts.push((id, excerpt.text));
        }
        let Some((first, _)) = excerpts.first() else { return String::new() };
        let report = Report::build(ReportKind::Error, (first.clone(), 0..0));
        let report = report.with_config(Config::default().with_color(coloured)).with_labels(drawn).finish();
        let mut bytes = Vec::new();
        report.write(ariadne::sources(excerpts), &mut bytes).expect("writing to memory cannot fail");
        let (mut text, mut places) = (String::new(), places.iter());
        for line in String::from_utf8_lossy(&bytes).lines().skip(1) {
            match line.split_once(PLACEHOLDER).and_then(|(before, rest)| Some((before, rest.split_once(' ')?.1))) {
                Some((before, after)) => text += &format!("{before}{} {after}", places.next().map_or("", |p| p)),
                None => text += line.trim_end(),
            }
            text.push('\n');
        }
        text
    }

    fn json(&self, sources: &Sources) -> String {
        let located = |label: &Label, key: &str, text: String| {
            let (line, column) = sources.line_and_column(label.span);
            let (end_line, end_column) = sources.line_and_column(Span { start: label.span.end, ..label.span });
            json!({
                "file": sources.files[label.span.file].name,
                "line": line, "column": column, "end_line": end_line, "end_column": end_column,
                key: text,
            })
        };
        let value = json!({
            "version": 1,
            "severity": self.severity_word(),
            "code": self.code,
            "message": clip(&self.title),
            "labels": self.labels.iter().map(|label| located(label, "message", clip(&label.text))).collect::<Value>(),
            "notes": self.notes.iter().map(|note| note.lines().map(clip).collect::<Vec<_>>().join("\n")).collect::<Value>(),
            "help": self.hint.as_deref().map(clip),
            "fix": self.fix.as_ref().map(|fix| located(fix, "replacement", fix.text.clone())),
        });
        // JSON must escape only the ASCII control characters, and may escape any other.
        let escape = |c: char| if is_unprintable(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
        value.to_string().chars().map(escape).chain(["\n".to_owned()]).collect()
    }
}

/// `file:line:column`
fn place(sources: &Sources, span: Span) -> String {
    let (line, column) = sources.line_and_column(span);
    format!("{}:{line}:{column}", sentence(&sources.files[span.file].name))
}

fn sentence(text: &str) -> String {
    printable(&clip(text)).into_owned()
}

/// The text without its middle, if it is too long.
fn clip(text: &str) -> String {
    if text.chars().nth(LONGEST_SENTENCE).is_none() {
        return text.to_owned();
    }
    let kept = LONGEST_SENTENCE / 3;
    format!("{}…{}", &text[..text.floor_char_boundary(kept)], &text[text.floor_char_boundary(text.len() - kept)..])
}
