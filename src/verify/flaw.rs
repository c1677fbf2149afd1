//! Why a supervisor is wrong, and how that is told to the user.

use super::demands::{Demands, Origin, acceptance_lines};
use crate::budget::Limit;
use crate::diagnostic::Diagnostic;
use crate::model::{ComponentId, EventId, Model, Obstacle, Search, State};
use crate::source::Span;
use rustc_hash::FxHashSet;
use std::ops::ControlFlow;

/// The most lines of the model that one message points at.
const MOST_LABELS: usize = 6;

/// How long to look for a second initial state before naming the start anyway.
const SEARCH_STEPS: u64 = 100_000;

/// A run of the closed loop that shows a supervisor to be wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw {
    pub fault: Fault,
    /// Leads to where the fault shows, by a shortest way.
    pub trace: Trace,
}

/// A finite run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub start: State,
    pub events: Vec<EventId>,
    pub end: State,
}

/// What is wrong at the end of a trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The supervisor accepts no start, or one that is no state of the model.
    NoStart,
    /// It accepts a start that breaks this initial condition or invariant.
    BadStart(Span),
    /// The plant can take this uncontrollable event, and the supervisor does not follow it.
    Uncontrollable(EventId),
    /// This event can occur, and is a violation.
    Unsafe(EventId, Obstacle),
    /// The supervisor's own idea of what this event does is not the model's.
    Mistracks(EventId),
    /// Nothing can occur, in a non-terminating model.
    Deadlock,
    /// No marked state can be reached, in a terminating model.
    Blocking(Blame),
    /// No continuation satisfies the plants' acceptance lines and passes marked states.
    Conflicting(Blame),
    /// Repeating `cycle` for ever satisfies the plants' acceptance lines, and not the `broken` lines of specs.
    NotLive { cycle: Vec<EventId>, broken: Vec<Origin> },
}

/// Lines that can no longer be satisfied.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Blame {
    Alone(Origin),
    Together(Vec<Origin>),
}

impl Trace {
    /// The run that stays at its start.
    fn at(state: State) -> Trace {
        Trace { start: state.clone(), events: Vec::new(), end: state }
    }
}

impl Fault {
    pub(super) fn not_live(demands: &Demands, cycle: &[(State, EventId)]) -> Fault {
        Fault::NotLive { cycle: cycle.iter().map(|&(_, event)| event).collect(), broken: demands.broken_by(cycle) }
    }
}

impl Blame {
    /// The first of `lines` that is not `attainable` even on its own, or else all of them.
    pub(super) fn among<T>(
        lines: impl Iterator<Item = (Origin, T)>,
        mut attainable: impl FnMut(T) -> Result<bool, Limit>,
    ) -> Result<Blame, Limit> {
        let mut origins = Vec::new();
        for (origin, line) in lines {
            if !attainable(line)? {
                return Ok(Blame::Alone(origin));
            }
            origins.push(origin);
        }
        Ok(Blame::Together(origins))
    }

    fn label(&self, model: &Model, diagnostic: Diagnostic) -> Diagnostic {
        match self {
            Blame::Alone(line) => label_all(diagnostic, model, &[*line], "this can no longer be satisfied"),
            Blame::Together(lines) => {
                label_all(diagnostic, model, lines, "this can be satisfied, but not with the others")
            }
        }
    }
}

impl Flaw {
    pub(super) fn no_start() -> Flaw {
        Flaw { fault: Fault::NoStart, trace: Trace::at(State::new()) }
    }

    /// What is wrong with `state` as a start, if anything.
    pub(super) fn of_start(model: &Model, state: &[i64]) -> Option<Flaw> {
        if !model.variables.iter().zip(state).all(|(variable, &value)| variable.domain.bounds().contains(value)) {
            return Some(Flaw::no_start());
        }
        let mut lines = model.components.iter().flat_map(|c| c.initial.iter().chain(&c.invariants));
        let broken = lines.find(|line| !line.cond.holds(state))?;
        Some(Flaw { fault: Fault::BadStart(broken.span), trace: Trace::at(state.to_vec()) })
    }

    /// The flaw in the model's names, with the line that is broken.
    pub fn diagnostic(&self, model: &Model) -> Diagnostic {
        let mut diagnostic = self.headline(model);
        if self.fault == Fault::NoStart {
            return diagnostic;
        }
        let Trace { start, events, end } = &self.trace;
        if !events.is_empty() && may_start_elsewhere(model) {
            diagnostic = diagnostic.note(format!("start: {}", model.show_state(start)));
        }
        let events = if events.is_empty() { "(empty)".to_owned() } else { names(model, events) };
        diagnostic = diagnostic.note(format!("trace: {events}"));
        if !end.is_empty() {
            diagnostic = diagnostic.note(format!("state: {}", model.show_state(end)));
        }
        match &self.fault {
            Fault::Uncontrollable(event) | Fault::Unsafe(event, _) | Fault::Mistracks(event) => {
                diagnostic.note(format!("then: {}", model.events[*event].name))
            }
            Fault::NotLive { cycle, .. } => diagnostic.note(format!("then for ever: {}", names(model, cycle))),
            _ => diagnostic,
        }
    }

    fn headline(&self, model: &Model) -> Diagnostic {
        let error = |code, title: &str| Diagnostic::error(code, format!("the supervisor {title}"));
        match &self.fault {
            Fault::NoStart => error("no-start", "accepts no initial state of the model"),
            Fault::BadStart(line) => error("unsafe-start", "is unsafe: it accepts a start that the model rules out")
                .label(*line, "this does not hold at the start"),
            Fault::Uncontrollable(event) => {
                let event = &model.events[*event];
                error("uncontrollable", &format!("disables the uncontrollable event `{}`", event.name))
                    .label(event.span, "the plant can take this, and nothing can stop it")
                    .hint("a state of a table must list every uncontrollable event that the plant can take there")
            }
            Fault::Unsafe(event, obstacle) => violation(model, *event, *obstacle),
            Fault::Mistracks(event) => {
                let event = &model.events[*event];
                error("mistracks", &format!("loses track of the model's state at `{}`", event.name))
                    .label(event.span, "the supervisor and the model disagree on what this does")
            }
            Fault::Deadlock => {
                let diagnostic = error("deadlock", "is blocking: the closed loop reaches a deadlock");
                acceptance_lines(model).take(1).fold(diagnostic, |diagnostic, (line, _)| {
                    diagnostic.label(line.span, "with an acceptance line, every run must be able to go on")
                })
            }
            Fault::Blocking(blame) => {
                blame.label(model, error("blocking", "is blocking: no marked state can be reached"))
            }
            Fault::Conflicting(blame) => blame
                .label(model, error("conflicting", "is conflicting: it leaves the plant no run that it accepts"))
                .hint("a supervisor may not meet the specifications by starving the plant"),
            Fault::NotLive { broken, .. } => {
                let diagnostic = error("not-live", "is not live: a run that the plant accepts breaks a specification");
                label_all(diagnostic, model, broken, "this does not hold on the run")
            }
        }
    }
}

fn violation(model: &Model, event: EventId, obstacle: Obstacle) -> Diagnostic {
    let event = &model.events[event];
    let name = &event.name;
    let (span, why) = match obstacle {
        Obstacle::NoEdge(id) => {
            let component = &model.components[id];
            (component.span, format!("`{}` has no enabled edge for `{name}`", component.name))
        }
        Obstacle::Needs(id, span) => (span, within(model, id, "this does not hold before the step")),
        Obstacle::Invariant(id, span) => (span, within(model, id, "the step breaks this")),
        Obstacle::Range(id, value, span) => {
            (span, format!("this sets `{}` to {value}, outside its range", model.variables[id].name))
        }
        Obstacle::DivisionByZero(id, span) => {
            (span, format!("the update of `{}` divides by zero", model.variables[id].name))
        }
    };
    let hint = if event.controllable {
        format!("the supervisor must disable `{name}` there")
    } else {
        format!("`{name}` is uncontrollable, so the supervisor must keep away from that state")
    };
    Diagnostic::error("unsafe", format!("the supervisor is unsafe: `{name}` can occur where it is a violation"))
        .label(span, why)
        .hint(hint)
}

/// Labels the first few of `lines`, and a line of a family only for its first member.
fn label_all(diagnostic: Diagnostic, model: &Model, lines: &[Origin], text: &str) -> Diagnostic {
    let mut labelled = FxHashSet::default();
    let distinct = lines.iter().filter(|line| labelled.insert(line.span)).take(MOST_LABELS);
    distinct.fold(diagnostic, |diagnostic, line| diagnostic.label(line.span, within(model, line.component, text)))
}

fn within(model: &Model, component: ComponentId, text: &str) -> String {
    format!("in `{}`, {text}", model.components[component].name)
}

fn names(model: &Model, events: &[EventId]) -> String {
    events.iter().map(|&event| model.events[event].name.as_str()).collect::<Vec<_>>().join(", ")
}

/// Whether a trace needs its start named.
fn may_start_elsewhere(model: &Model) -> bool {
    let mut starts = 0;
    let search = Search::new(model, &model.initial(), SEARCH_STEPS).states(|_| {
        starts += 1;
        if starts > 1 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    search.is_err() || starts > 1
}
