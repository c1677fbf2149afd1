//! A HOA automaton, which the checker has accepted, as the body of a component.

use super::events::Events;
use crate::import::writing::{Namer, Text, joined, list};
use crate::model::Formula;
use crate::source::FileId;
use crate::syntax::foreign::Read;
use crate::syntax::hoa::{Automaton, Label, LabelId, Mark, Marked};
use crate::syntax::tree::ExprKind;
use crate::syntax::{Origin, parse_expression, quote_name, words};
use index_vec::IndexVec;
use indexmap::IndexMap;

/// How tightly a text binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    And,
    Not,
    Atom,
}

/// A condition as text.
type Spelled = (Level, String);

/// The events on which a label holds, by the numbers of their propositions.
#[derive(Clone)]
struct EventSet {
    /// Whether it holds on all events but those listed.
    complemented: bool,
    listed: Vec<usize>,
}

struct Speller<'a> {
    automaton: &'a Automaton,
    states: Vec<String>,
    propositions: Vec<String>,
    /// Known if every proposition is an event. No two of those hold at once, which makes most labels short.
    event_sets: Option<IndexVec<LabelId, EventSet>>,
}

pub fn write(automaton: &Automaton, events: &Events, text: &mut Text) -> Read<()> {
    let speller = Speller::new(automaton, events);
    let (states, span) = (&speller.states, automaton.acceptance.1);
    let longest = speller.propositions.iter().chain(states).map(String::len).max().unwrap_or(0) as u64;
    let sizes = automaton.labels.sizes(|number| speller.propositions[number].len() as u64);
    text.listing("states", &list(states));
    text.listing("initial", &states[automaton.start.0]);
    text.line("alphabet *;");
    for (source, state) in automaton.states.iter().enumerate() {
        let mut targets = IndexMap::<_, Vec<_>>::new();
        for edge in &state.edges {
            let size = speller
                .event_sets
                .as_ref()
                .map_or(sizes[edge.label], |sets| sets[edge.label].listed.len() as u64 * longest);
            text.make_room(size.min(u32::MAX.into()) as usize / 2, edge.span)?;
            targets.entry(edge.target).or_default().push(edge.label);
        }
        for (target, labels) in targets {
            let events = speller.events(&labels);
            events.iter().for_each(|on| text.line(format_args!("{} -> {} on {on};", states[source], states[target])));
            text.within_limit(span)?;
        }
    }
    let mut set = |&mark: &Mark| {
        let set = speller.acceptance_set(mark);
        text.make_room(set.len(), span).map(|()| set)
    };
    let line = match &automaton.acceptance.0 {
        Formula::Inf(mark) => format!("buchi {};", set(mark)?),
        formula if formula.as_constant() == Some(true) => "buchi true;".to_owned(),
        formula => format!("accept {};", condition(formula, &mut set)?.1),
    };
    text.line(line);
    Ok(())
}

fn condition(formula: &Formula<Mark>, set: &mut impl FnMut(&Mark) -> Read<String>) -> Read<Spelled> {
    let (level, parts) = match formula {
        Formula::Inf(mark) => return Ok((Level::Atom, format!("inf({})", set(mark)?))),
        Formula::Fin(mark) => return Ok((Level::Atom, format!("fin({})", set(mark)?))),
        Formula::And(parts) => (Level::And, parts),
        Formula::Or(parts) => (Level::Or, parts),
    };
    Ok(join(level, parts.iter().map(|part| condition(part, set)).collect::<Read<_>>()?))
}

fn within((level, text): Spelled, wanted: Level) -> String {
    if level < wanted { format!("({text})") } else { text }
}

/// A conjunction or a disjunction, as `level` says.
fn join(level: Level, mut parts: Vec<Spelled>) -> Spelled {
    let (joint, neutral) = if level == Level::And { (" and ", "true") } else { (" or ", "false") };
    parts.retain(|(_, text)| text != neutral);
    match parts.len() {
        0 => (Level::Atom, neutral.to_owned()),
        1 => parts.remove(0),
        _ => (level, joined(parts.into_iter().map(|part| within(part, level)), joint)),
    }
}

fn negated(spelled: Spelled) -> Spelled {
    match spelled.1.as_str() {
        "false" => (Level::Atom, "true".to_owned()),
        _ => (Level::Not, format!("not {}", within(spelled, Level::Atom))),
    }
}

impl EventSet {
    fn complement(&self) -> EventSet {
        EventSet { complemented: !self.complemented, listed: self.listed.clone() }
    }

    fn union(sets: impl Iterator<Item = EventSet>) -> EventSet {
        let (mut some, mut all_but) = (Vec::new(), None::<Vec<usize>>);
        for EventSet { complemented, listed } in sets {
            match &mut all_but {
                _ if !complemented => some.extend(listed),
                Some(missing) => missing.retain(|event| listed.binary_search(event).is_ok()),
                None => all_but = Some(listed),
            }
        }
        some.sort_unstable();
        some.dedup();
        all_but.iter_mut().for_each(|missing| missing.retain(|event| some.binary_search(event).is_err()));
        EventSet { complemented: all_but.is_some(), listed: all_but.unwrap_or(some) }
    }
}

impl<'a> Speller<'a> {
    fn new(automaton: &'a Automaton, events: &Events) -> Speller<'a> {
        let texts: Vec<_> = automaton.propositions.iter().map(|proposition| &*proposition.name.text).collect();
        let spell = |text: &&str| match parse_expression(text, Origin::At(FileId::new(0), 0)) {
            Ok(expr) if !events.contains_key(*text) && matches!(expr.kind, ExprKind::Path(_)) => {
                text[expr.span.range()].to_owned()
            }
            Ok(expr) if !events.contains_key(*text) => format!("({})", &text[expr.span.range()]),
            _ => quote_name(text).into_owned(),
        };
        // A state must not hide a name that a proposition uses.
        let mut used = Namer::default();
        texts.iter().flat_map(|&text| words(text).chain([text])).for_each(|word| used.reserve(word));
        let hides: Vec<_> = automaton.states.iter().map(|state| used.is_taken(&state.name.text)).collect();
        automaton.states.iter().for_each(|state| used.reserve(&state.name.text));
        let states = automaton.states.iter().zip(hides).map(|(state, hides)| {
            quote_name(&if hides { used.fresh(&state.name.text) } else { state.name.text.to_string() }).into_owned()
        });
        let distinct: IndexMap<_, _> = texts.iter().enumerate().map(|(number, text)| (text, number)).collect();
        let event_sets = texts.iter().all(|text| events.contains_key(*text)).then(|| {
            automaton.labels.fold(|label, known: &IndexVec<LabelId, EventSet>| match label {
                Label::Constant(value) => EventSet { complemented: *value, listed: Vec::new() },
                Label::Proposition(number) => EventSet { complemented: false, listed: vec![distinct[&texts[*number]]] },
                Label::Not(inner) => known[*inner].complement(),
                Label::Any(parts) => EventSet::union(parts.iter().map(|&part| known[part].clone())),
                Label::All(parts) => EventSet::union(parts.iter().map(|&part| known[part].complement())).complement(),
            })
        });
        Speller { automaton, states: states.collect(), propositions: texts.iter().map(spell).collect(), event_sets }
    }

    fn event_set(&self, labels: &[LabelId]) -> Option<EventSet> {
        self.event_sets.as_ref().map(|sets| EventSet::union(labels.iter().map(|&label| sets[label].clone())))
    }

    /// What follows `on` in an edge that is taken where one of `labels` holds. `None` if none ever does.
    fn events(&self, labels: &[LabelId]) -> Option<String> {
        if let Some(EventSet { complemented: false, listed }) = self.event_set(labels) {
            return (!listed.is_empty()).then(|| list(listed.iter().map(|&number| &self.propositions[number])));
        }
        match self.any(labels).1.as_str() {
            "false" => None,
            "true" => Some("*".to_owned()),
            guard => Some(format!("* if {guard}")),
        }
    }

    fn any(&self, labels: &[LabelId]) -> Spelled {
        let Some(EventSet { complemented, listed }) = self.event_set(labels) else {
            return join(Level::Or, labels.iter().map(|&label| self.label(label)).collect());
        };
        let any =
            join(Level::Or, listed.iter().map(|&number| (Level::Atom, self.propositions[number].clone())).collect());
        if complemented { negated(any) } else { any }
    }

    fn label(&self, id: LabelId) -> Spelled {
        match self.automaton.labels.get(id) {
            Label::Constant(value) => (Level::Atom, value.to_string()),
            Label::Proposition(number) => (Level::Atom, self.propositions[*number].clone()),
            Label::Not(inner) => negated(self.label(*inner)),
            Label::All(parts) => join(Level::And, parts.iter().map(|&part| self.label(part)).collect()),
            Label::Any(parts) => join(Level::Or, parts.iter().map(|&part| self.label(part)).collect()),
        }
    }

    /// The steps on which the automaton takes an edge with `mark`.
    fn acceptance_set(&self, mark: Mark) -> String {
        let cases = self.automaton.marked(mark).map(|(state, marked)| {
            let here = (self.states.len() > 1).then(|| (Level::Atom, self.states[state].clone()));
            let taken = if let Marked::Some(labels) = marked { Some(self.any(&labels)) } else { None };
            join(Level::And, here.into_iter().chain(taken).collect())
        });
        join(Level::Or, cases.collect()).1
    }
}
