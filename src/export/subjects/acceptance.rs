//! Shows acceptance lines. Each condition under `inf` or `fin` gets a number, which stands wherever it holds.

use crate::export::picture::Picture;
use crate::export::spelling::Speller;
use crate::model::{Component, Cond, Formula, Role};
use crate::source::Sources;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

/// A condition under `inf` or `fin`.
pub struct Set {
    pub cond: Cond,
    pub badge: String,
    /// Whether it names an event, and so holds on edges and not in states.
    pub on_edges: bool,
    /// Whether some line wants it to hold infinitely often.
    pub wanted: bool,
}

/// The sets of the components' acceptance lines, which it adds to the legend.
pub fn sets<'a>(
    components: impl Iterator<Item = &'a Component>,
    speller: Speller,
    sources: &Sources,
    picture: &mut Picture,
) -> Vec<Set> {
    let mut writer = Writer { speller, sets: IndexMap::new() };
    let monitors = speller.model.components.iter().filter(|component| component.monitor);
    let monitored: FxHashSet<_> = monitors.map(|monitor| monitor.span).collect();
    for component in components {
        let verb = if component.role == Role::Plant { "promises" } else { "demands" };
        for line in &component.acceptance {
            let mut text = format!("{} {verb} {}", component.name, writer.formula(&line.formula, false));
            if monitored.contains(&line.span) {
                let words: Vec<_> = sources.text(line.span).trim_end_matches(';').split_whitespace().collect();
                text += &format!(", for: {}", words.join(" "));
            }
            picture.remark(&text);
        }
    }
    let sets = writer.sets.into_iter().enumerate();
    sets.map(|(at, (cond, wanted))| Set { on_edges: !cond.events().is_empty(), cond, badge: badge(at), wanted })
        .collect()
}

/// ① to ⑳, and then plain numbers.
fn badge(at: usize) -> String {
    ('①'..='⑳').nth(at).map_or_else(|| format!("({})", at + 1), String::from)
}

struct Writer<'a> {
    speller: Speller<'a>,
    sets: IndexMap<Cond, bool>,
}

impl Writer<'_> {
    fn formula(&mut self, formula: &Formula<Cond>, is_nested: bool) -> String {
        if let Some(value) = formula.as_constant() {
            return value.to_string();
        }
        let mut joined =
            |parts: &[_], word| parts.iter().map(|part| self.formula(part, true)).collect::<Vec<_>>().join(word);
        let text = match formula {
            Formula::Inf(cond) => return format!("inf({})", self.atom(cond, true)),
            Formula::Fin(cond) => return format!("fin({})", self.atom(cond, false)),
            Formula::And(parts) => joined(parts, " and "),
            Formula::Or(parts) => match &parts[..] {
                [Formula::Fin(request), Formula::Inf(response)] => {
                    format!("inf({}) => inf({})", self.atom(request, false), self.atom(response, true))
                }
                _ => joined(parts, " or "),
            },
        };
        if is_nested { format!("({text})") } else { text }
    }

    fn atom(&mut self, cond: &Cond, wanted: bool) -> String {
        if let Some(value) = cond.as_constant() {
            return value.to_string();
        }
        let entry = self.sets.entry(cond.clone());
        let at = entry.index();
        *entry.or_default() |= wanted;
        format!("{}\u{A0}{}", badge(at), self.speller.cond(cond))
    }
}
