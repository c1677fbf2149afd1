//! Explanations in the model's names.

mod failure;
mod lines;
mod reason;
mod run;

pub use failure::Failure;
pub use run::wrapped;

use super::demand::{Demand, Kind};
use super::spelling;
use crate::diagnostic::and_list;
use crate::model::{ComponentId, EventId, Model, Obstacle, VarId};
use crate::source::Span;

/// How many values a sentence names.
const MOST_VALUES: usize = 12;

/// How many events of a trace a sentence names.
const MOST_EVENTS: usize = 8;

/// Puts parts of a model into words.
#[derive(Clone, Copy)]
pub struct Words<'m>(pub &'m Model);

impl Words<'_> {
    pub fn event(self, event: EventId) -> String {
        format!("`{}`", self.0.events[event].name)
    }

    /// `a`, `b` and `c`, without repeats.
    pub fn events(self, events: impl IntoIterator<Item = EventId>) -> String {
        distinct(events.into_iter().map(|event| self.event(event)))
    }

    pub fn component(self, id: ComponentId) -> String {
        format!("`{}`", self.0.components[id].name)
    }

    pub fn components(self, ids: impl IntoIterator<Item = ComponentId>) -> String {
        distinct(ids.into_iter().map(|id| self.component(id)))
    }

    fn typed(self, event: EventId) -> String {
        spelling::typed(self.0, event)
    }

    /// A trace inside a sentence, without its middle if it is long.
    pub fn trace(self, events: &[EventId]) -> String {
        let list = |events: &[EventId]| events.iter().map(|&event| self.typed(event)).collect::<Vec<_>>().join(", ");
        if events.len() <= MOST_EVENTS {
            return format!("`{}`", list(events));
        }
        let (first, last) = (&events[..MOST_EVENTS / 2], &events[events.len() - 2..]);
        format!("`{}`, {} more and `{}`", list(first), events.len() - first.len() - last.len(), list(last))
    }

    /// The values of some variables, the first few if they are many.
    pub fn values(self, state: &[i64], variables: impl IntoIterator<Item = VarId>) -> String {
        let mut shown = variables.into_iter().filter(|&id| !self.0.components[self.0.variables[id].owner].monitor);
        let named: Vec<_> =
            shown.by_ref().take(MOST_VALUES).map(|id| self.0.show_value(id, state[id.index()])).collect();
        match shown.count() {
            0 => named.join(", "),
            more => format!("{} and {more} more", named.join(", ")),
        }
    }

    /// The component whose line stands against a step.
    pub fn culprit(self, obstacle: Obstacle) -> ComponentId {
        match obstacle {
            Obstacle::NoEdge(id) | Obstacle::Needs(id, _) | Obstacle::Invariant(id, _) => id,
            Obstacle::Range(id, ..) | Obstacle::DivisionByZero(id, _) => self.0.variables[id].owner,
        }
    }

    /// What stands against taking `event` in `state`, as a clause in which the event is "it".
    pub fn obstacle(self, state: &[i64], event: EventId, obstacle: Obstacle) -> String {
        let (name, of) = (self.component(self.culprit(obstacle)), &self.0.components[self.culprit(obstacle)]);
        let at = |mut variables: Vec<VarId>| {
            variables.sort_unstable();
            variables.dedup();
            if variables.is_empty() { String::new() } else { format!(" at {}", self.values(state, variables)) }
        };
        match obstacle {
            Obstacle::NoEdge(_) => {
                let mut read = Vec::new();
                for edge in of.edges.iter().filter(|edge| edge.event == event) {
                    read.extend(of.location.filter(|_| edge.states.is_some()));
                    let source = of.location.zip(edge.states).map(|(id, (source, _))| (state[id.index()], source));
                    if source.is_none_or(|(now, source)| now == i64::from(source)) {
                        read.extend(edge.guard.variables());
                    }
                }
                format!("{name} has no edge for it{}", at(read))
            }
            Obstacle::Needs(_, span) => {
                let failing = of.needs.iter().find(|n| n.span == span && n.event == event && !n.cond.holds(state));
                format!(
                    "a `needs` line of {name} fails{}",
                    at(failing.map_or(Vec::new(), |need| need.cond.variables()))
                )
            }
            Obstacle::Invariant(..) => format!("it would break an invariant of {name}"),
            Obstacle::Range(id, value, _) => {
                let (variable, range) = (&self.0.variables[id].name, self.0.variables[id].domain.bounds());
                format!("it would set `{variable}` to {value}, outside {}..{}", range.min, range.max)
            }
            Obstacle::DivisionByZero(id, _) => {
                format!("its update of `{}` would divide by zero", self.0.variables[id].name)
            }
        }
    }

    /// The lines that stand against a step, and what to say at each.
    pub fn obstacle_labels(self, event: EventId, obstacle: Obstacle) -> Vec<(Span, String)> {
        let (component, name) = (self.culprit(obstacle), self.event(event));
        let within = |span, text: String| vec![(span, format!("in {}, {text}", self.component(component)))];
        match obstacle {
            Obstacle::NoEdge(_) => {
                self.labels(&[Demand { kind: Kind::Edges(event), component }], lines::Part::Demanded)
            }
            Obstacle::Needs(_, span) => within(span, format!("{name} needs this")),
            Obstacle::Invariant(_, span) => within(span, format!("{name} would break this")),
            Obstacle::Range(_, value, span) => within(span, format!("this gives {value}, which is out of range")),
            Obstacle::DivisionByZero(_, span) => within(span, "this divides by zero".to_owned()),
        }
    }
}

fn distinct(items: impl Iterator<Item = String>) -> String {
    and_list(&items.collect::<indexmap::IndexSet<_>>().into_iter().collect::<Vec<_>>())
}
