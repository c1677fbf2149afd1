//! The events of all files together, and which of them are controllable.

use super::{Content, Part};
use crate::diagnostic::{Diagnostic, MAX_REPORTED, and_list};
use crate::import::faudes::Event;
use crate::import::reading::suggest;
use crate::import::writing::{Text, list};
use crate::model::Role;
use crate::syntax::foreign::{excerpt, fault};
use crate::syntax::hoa::Proposition;
use crate::syntax::quote_name;
use crate::syntax::tree::{ExprKind, Operator};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

pub type Events = IndexMap<String, Event, FxBuildHasher>;

/// The plants' events, or the specs' if there is no plant. `controllable` is what the user adds to the flags.
pub fn gather(parts: &[Part], controllable: &[String], diagnostics: &mut Vec<Diagnostic>) -> Events {
    let has_plant = parts.iter().any(|part| part.role == Role::Plant);
    let (declaring, others): (Vec<_>, Vec<_>) = parts.iter().partition(|part| part.role == Role::Plant || !has_plant);
    let mut events = Events::default();
    for (name, event) in declaring.iter().flat_map(|part| alphabet(part, parts)) {
        let known = events.entry(name.to_owned()).or_insert(event);
        if event.controllable && !known.controllable {
            *known = Event { observable: known.observable, ..event };
        }
        known.observable &= event.observable;
    }
    let plants_flag = events.values().any(|event| event.controllable);
    for part in others.iter().filter(|part| matches!(part.content, Content::Generator(_))) {
        for (name, event) in alphabet(part, parts) {
            match events.get_mut(name) {
                Some(known) => known.controllable |= event.controllable && !plants_flag,
                None if diagnostics.len() < MAX_REPORTED => diagnostics.push(unknown_to_plants(name, event, &events)),
                None => {}
            }
        }
    }
    let added = add_controllable(&mut events, controllable, diagnostics);
    warn_of_disagreement(parts, &events, &added, diagnostics);
    warn_of_flags(&events, diagnostics);
    events
}

/// The events that one file declares, with its flags.
fn alphabet<'p>(part: &'p Part, all: &[Part]) -> Vec<(&'p str, Event)> {
    match &part.content {
        Content::Generator(generator) => generator.events.iter().map(|(name, event)| (name.as_str(), *event)).collect(),
        Content::Omega(automaton) => {
            let others: FxHashSet<_> = all.iter().filter(|other| other.file != part.file).map(|p| &*p.name).collect();
            let events = automaton.propositions.iter().filter(|proposition| is_event(proposition, &others));
            let event = |&Proposition { ref name, controllable, .. }| {
                (&*name.text, Event { controllable, observable: true, span: name.span })
            };
            events.map(event).collect()
        }
    }
}

/// Whether a proposition is a name, and not a statement about events or about one of the `components`.
fn is_event(proposition: &Proposition, components: &FxHashSet<&str>) -> bool {
    let text = &*proposition.name.text;
    match proposition.expression.as_ref().map(|expression| &expression.kind) {
        Ok(ExprKind::Path(path)) => {
            !text.contains('`') && (path.segments.len() == 1 || !components.contains(&*path.segments[0].name.text))
        }
        Ok(ExprKind::Chain(_, rest)) => rest[0].0.level() > Operator::COMPARISON,
        Ok(ExprKind::Integer(_) | ExprKind::Negate(_)) => true,
        Ok(_) => false,
        Err(_) => !text.is_empty() && !text.contains(char::is_control),
    }
}

fn unknown_to_plants(name: &str, event: Event, events: &Events) -> Diagnostic {
    let title = format!("a spec has {} in its alphabet, and no plant has", excerpt(name));
    let error = fault("event-without-plant", title, event.span, "declared here");
    suggest(error.note("a spec only restricts what the plants can do"), name, events.keys().map(String::as_str))
}

/// Makes the events in `given` controllable, and returns their places.
fn add_controllable(events: &mut Events, given: &[String], diagnostics: &mut Vec<Diagnostic>) -> FxHashSet<usize> {
    let mut added = FxHashSet::default();
    for text in given {
        let names: Vec<_> =
            if events.contains_key(text) { vec![&**text] } else { text.split(',').map(str::trim).collect() };
        for name in names.into_iter().filter(|name| !name.is_empty()) {
            if let Some((place, _, event)) = events.get_full_mut(name) {
                event.controllable = true;
                added.insert(place);
                continue;
            }
            let error = Diagnostic::error(
                "unknown-name",
                format!("`--controllable` names the unknown event {}", excerpt(name)),
            );
            diagnostics.push(suggest(error, name, events.keys().map(String::as_str)));
        }
    }
    added
}

/// A file that flags no event says nothing about controllability. One that flags some says it of all its events.
fn warn_of_disagreement(parts: &[Part], events: &Events, added: &FxHashSet<usize>, warnings: &mut Vec<Diagnostic>) {
    for own in parts.iter().map(|part| alphabet(part, parts)).filter(|own| own.iter().any(|(_, e)| e.controllable)) {
        for (name, event) in own {
            let Some((place, _, known)) = events.get_full(name) else { continue };
            if known.controllable != event.controllable && !added.contains(&place) && warnings.len() < MAX_REPORTED {
                let word = |event: &Event| if event.controllable { "controllable" } else { "uncontrollable" };
                let title = format!("the files disagree on {}, which is imported as {}", excerpt(name), word(known));
                let warning =
                    Diagnostic::warning("controllability", title).label(event.span, format!("{} here", word(&event)));
                warnings.push(warning.note("an event is controllable if some plant flags it so"));
            }
        }
    }
}

fn warn_of_flags(events: &Events, warnings: &mut Vec<Diagnostic>) {
    if let Some((_, first)) = events.first().filter(|_| events.values().all(|event| !event.controllable)) {
        let warning = Diagnostic::warning("controllability", "no event is flagged controllable");
        let warning = warning.label(first.span, "so the supervisor can disable none of these");
        warnings.push(warning.hint("name the controllable events with `--controllable a,b`"));
    }
    let hidden: Vec<_> = events.iter().filter(|(_, event)| !event.observable).collect();
    if let Some((_, first)) = hidden.first() {
        let names = and_list(&hidden.iter().map(|(name, _)| excerpt(name)).collect::<Vec<_>>());
        let title = format!("{names} {} flagged unobservable", if hidden.len() == 1 { "is" } else { "are" });
        let warning = Diagnostic::warning("unobservable", title).label(first.span, "imported as observable");
        warnings.push(warning.note("sctc assumes full observation: the supervisor must be told of every event"));
    }
}

pub fn declare(events: &Events, text: &mut Text) {
    for (keyword, controllable) in [("controllable", true), ("uncontrollable", false)] {
        let chosen = events.iter().filter(|(_, event)| event.controllable == controllable);
        text.listing(keyword, &list(chosen.map(|(name, _)| quote_name(name))));
    }
}
