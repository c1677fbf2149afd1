//! A labelled graph, in no format yet.

use crate::diagnostic::printable;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use unicode_width::UnicodeWidthStr;

/// Lines of a label are filled up to this many columns.
const LABEL_WIDTH: usize = 26;

/// Lines of the legend are broken after this many columns.
const LEGEND_WIDTH: usize = 90;

/// A graph is drawn from left to right if it then fills no more than this many columns.
const SIDEWAYS_WIDTH: usize = 120;

/// What to draw. None of its texts holds a line break or another control character.
#[derive(Debug, Default)]
pub struct Picture {
    pub(super) title: String,
    /// What the drawing cannot show, line by line.
    pub(super) legend: Vec<String>,
    pub(super) nodes: Vec<Node>,
    /// The lines of each edge's label. Steps that would be drawn alike share an edge.
    pub(super) edges: IndexMap<Edge, Vec<String>>,
}

#[derive(Debug, Default)]
pub struct Node {
    pub shape: Shape,
    pub lines: Vec<String>,
    /// The state in full, where `lines` abridge it.
    pub tooltip: String,
    pub marked: bool,
    /// Whether an acceptance line wants it visited infinitely often.
    pub accepting: bool,
    /// Whether the supervisor keeps away from it.
    pub faded: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    /// A state, or a node of a game where the supervisor moves.
    #[default]
    State,
    /// A node of a game where the plant moves.
    Plant,
    /// ⊥
    Violation,
    /// Where the arrow to an initial state comes from.
    Start,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub source: usize,
    pub target: usize,
    pub stroke: Stroke,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stroke {
    /// It takes no event.
    Move,
    Controllable,
    Uncontrollable,
    /// A controllable event that the supervisor disables.
    Disabled,
}

impl Stroke {
    pub fn of_event(controllable: bool) -> Stroke {
        if controllable { Stroke::Controllable } else { Stroke::Uncontrollable }
    }
}

impl Node {
    pub fn violation(faded: bool) -> Node {
        let (lines, tooltip) = (vec!["⊥".to_owned()], "a violation".to_owned());
        Node { shape: Shape::Violation, lines, tooltip, faded, ..Node::default() }
    }
}

impl Picture {
    pub(super) fn new(title: &str) -> Picture {
        Picture { title: clean(title), ..Picture::default() }
    }

    pub(super) fn add(&mut self, node: Node) -> usize {
        let lines = node.lines.iter().map(|line| clean(line)).collect();
        self.nodes.push(Node { lines, tooltip: clean(&node.tooltip), ..node });
        self.nodes.len() - 1
    }

    pub(super) fn connect(&mut self, source: usize, target: usize, stroke: Stroke, lines: Vec<String>) {
        self.edges.entry(Edge { source, target, stroke }).or_default().extend(lines.iter().map(|line| clean(line)));
    }

    /// Draws the arrow that makes `target` initial.
    pub(super) fn start_at(&mut self, target: usize, lines: Vec<String>) {
        let source = self.add(Node { shape: Shape::Start, ..Node::default() });
        self.connect(source, target, Stroke::Move, lines);
    }

    /// Adds a sentence to the legend.
    pub(super) fn remark(&mut self, text: &str) {
        self.legend.extend(fill(clean(text).split(' '), " ", LEGEND_WIDTH));
    }

    /// How many nodes can be seen, and how many edges there are between them.
    pub fn size(&self) -> (usize, usize) {
        let starts = self.nodes.iter().filter(|node| node.shape == Shape::Start).count();
        (self.nodes.len() - starts, self.edges.len() - starts)
    }

    /// Each node's distance from the start. One that cannot be reached begins a search of its own.
    pub(super) fn depths(&self) -> Vec<usize> {
        let mut successors = vec![Vec::new(); self.nodes.len()];
        self.edges.keys().for_each(|edge| successors[edge.source].push(edge.target));
        let starts = self.nodes.iter().enumerate().filter(|(_, node)| node.shape == Shape::Start);
        let mut queue: VecDeque<_> = starts.map(|(id, _)| (id, 0)).collect();
        let (mut depths, mut rest) = (vec![None; self.nodes.len()], (0..self.nodes.len()).map(|id| (id, 1)));
        while let Some((node, depth)) = queue.pop_front().or_else(|| rest.next()) {
            if depths[node].is_none() {
                depths[node] = Some(depth);
                queue.extend(successors[node].iter().map(|&next| (next, depth + 1)));
            }
        }
        depths.into_iter().flatten().collect()
    }

    /// Whether it runs from left to right: if it is then narrow, or much narrower than from top to bottom, where the
    /// labels stand side by side. Several loops on one node have room only beside it.
    pub(super) fn is_sideways(&self) -> bool {
        let width = |lines: &[String]| lines.iter().map(|line| line.width()).max().unwrap_or(0);
        let label = self.edges.values().map(|lines| width(lines)).max().unwrap_or(0);
        let node = self.nodes.iter().map(|node| width(&node.lines)).max().unwrap_or(0);
        let rows = self.depths().into_iter().max().unwrap_or(0).max(1);
        let (sideways, upright) = (rows * (node + label + 8), self.edges.len() * (label + 4) / rows);
        let mut loops = self.edges.keys().filter(|edge| edge.source == edge.target);
        let mut looping = FxHashSet::default();
        sideways <= SIDEWAYS_WIDTH.max(upright * 3 / 4) && loops.all(|edge| looping.insert(edge.source))
    }

    /// The strokes that need explaining, each with its meaning.
    pub(super) fn key(&self) -> Vec<(Stroke, &'static str)> {
        let all = [
            (Stroke::Controllable, "controllable"),
            (Stroke::Uncontrollable, "uncontrollable"),
            (Stroke::Disabled, "disabled"),
        ];
        all.into_iter().filter(|(stroke, _)| self.edges.keys().any(|edge| edge.stroke == *stroke)).collect()
    }

    /// The title, the legend and the key in words, for a format that draws no key.
    pub(super) fn caption(&self) -> Vec<String> {
        let look = |stroke| match stroke {
            Stroke::Uncontrollable => "dashed",
            Stroke::Disabled => "grey",
            Stroke::Controllable | Stroke::Move => "solid",
        };
        let key: Vec<_> = self.key().into_iter().map(|(stroke, word)| format!("{}: {word}", look(stroke))).collect();
        let key = (!key.is_empty()).then(|| key.join(", "));
        std::iter::once(self.title.clone()).chain(self.legend.iter().cloned()).chain(key).collect()
    }
}

/// Text that every format can hold. XML has no way to write U+FFFE and U+FFFF.
fn clean(text: &str) -> String {
    printable(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}

/// The lines of a label that shows `text`, broken at spaces but not around a comparison.
pub fn wrapped(text: &str) -> Vec<String> {
    let is_sign = |word: &str| word.len() <= 2 && word.ends_with(['=', '<', '>']);
    let words: Vec<_> = text.split(' ').collect();
    let groups: Vec<_> =
        words.chunk_by(|one, next| is_sign(one) || is_sign(next)).map(|group| group.join(" ")).collect();
    fill(groups.iter().map(String::as_str), " ", LABEL_WIDTH)
}

/// The lines of a label that shows `items` with commas between them.
pub fn listed(items: &[String]) -> Vec<String> {
    fill(items.iter().map(String::as_str), ", ", LABEL_WIDTH)
}

fn fill<'a>(items: impl Iterator<Item = &'a str>, joint: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.width() + joint.len() + item.width() <= width => *line += &format!("{joint}{item}"),
            last => {
                last.into_iter().for_each(|line| *line += joint.trim_end());
                lines.push(item.to_owned());
            }
        }
    }
    lines
}
