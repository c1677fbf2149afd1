//! What `sctc explain` says of a model that has a supervisor.

use super::guide::{Guide, Place, Sighting};
use super::reason::Depth;
use super::words::Words;
use crate::budget::Limit;
use crate::diagnostic::Diagnostic;
use crate::model::{EventId, Step};
use crate::supervisor::Supervisor;

/// How many events an overview explains.
const MOST_EXPLAINED: usize = 8;

/// A guide, and the supervisor that it is about.
pub struct Questions<'a> {
    pub guide: &'a Guide<'a>,
    pub supervisor: &'a Supervisor,
}

impl Questions<'_> {
    fn words(&self) -> Words<'_> {
        Words(self.guide.stepper.model)
    }

    /// Follows `trace` from `place` as far as the closed loop does, and gives the event at which it stops.
    pub fn follow(&self, place: &mut Place, trace: &[EventId]) -> Option<EventId> {
        for &event in trace {
            let Some(next) = self.supervisor.step(self.guide.stepper, &place.config, event) else { return Some(event) };
            place.config = next;
            place.trace.push(event);
        }
        None
    }

    fn is_enabled(&self, place: &Place, event: EventId) -> bool {
        self.supervisor.step(self.guide.stepper, &place.config, event).is_some()
    }

    fn is_possible(&self, place: &Place, event: EventId) -> bool {
        !matches!(self.guide.stepper.step(&place.config.state, event), Step::Impossible(_))
    }

    /// Whether `event` can occur at `place`; if not, why, and where it next can.
    pub fn about(&self, place: &Place, event: EventId) -> Result<Vec<Diagnostic>, Limit> {
        let (words, name) = (self.words(), self.words().event(event));
        if self.is_enabled(place, event) {
            return Ok(vec![self.guide.is_enabled(place, event)]);
        }
        let answer = self.guide.why_not(place, event)?;
        let (mut found, is_complete) = self.guide.search(self.supervisor, std::slice::from_ref(place), &[event]);
        let Sighting { enabled, disabled } = found.remove(0);
        if let Some(later) = enabled {
            let lead = format!("{name} is next enabled after a further ");
            return Ok(vec![answer.hint(lead + &words.trace(&later.trace[place.trace.len()..]))]);
        }
        let mut answers =
            vec![if is_complete { answer.hint(format!("from here on, {name} never occurs")) } else { answer }];
        if let Some(later) = disabled.filter(|_| !self.is_possible(place, event)) {
            answers.push(self.guide.why_not(&later, event)?);
        }
        Ok(answers)
    }

    /// Why each event that the plant could take at `place` is disabled there, and which are enabled.
    pub fn about_all(&self, place: &Place) -> Result<Vec<Diagnostic>, Limit> {
        let words = self.words();
        let possible = words.0.events.indices().filter(|&event| self.is_possible(place, event));
        let (enabled, disabled): (Vec<_>, Vec<_>) = possible.partition(|&event| self.is_enabled(place, event));
        let title = format!(
            "{}, the supervisor disables {} of the {} events that the plant can take",
            place.when(words.0),
            disabled.len(),
            enabled.len() + disabled.len()
        );
        let mut answers =
            vec![Diagnostic::answer("enabled", title).note(words.listed("enabled: ", &enabled, Depth::Full))];
        for event in disabled {
            answers.push(self.guide.why_not(place, event)?);
        }
        Ok(answers)
    }

    /// The events that the closed loop never takes. If it is too large to search, those that are `nowhere` enabled in
    /// the winning region.
    pub fn untaken(&self, starts: &[Place], nowhere: impl Fn(EventId) -> bool) -> Vec<EventId> {
        let events: Vec<_> = self.words().0.events.indices().collect();
        let (found, is_complete) = self.guide.search(self.supervisor, starts, &events);
        events.into_iter().filter(|&e| found[e.index()].enabled.is_none() && (is_complete || nowhere(e))).collect()
    }

    /// Why the closed loop never takes `untaken`: for each, the nearest place from `starts` where it is disabled.
    pub fn about_untaken(&self, starts: &[Place], untaken: &[EventId]) -> Result<Vec<Diagnostic>, Limit> {
        let (words, (found, is_complete)) = (self.words(), self.guide.search(self.supervisor, starts, untaken));
        let (mut answers, mut unreached, mut unexplained) = (Vec::new(), Vec::new(), Vec::new());
        for (&event, sighting) in untaken.iter().zip(found) {
            match sighting.disabled {
                Some(place) if answers.len() < MOST_EXPLAINED => answers.push(self.guide.why_not(&place, event)?),
                None if is_complete => unreached.push(event),
                _ => unexplained.push(event),
            }
        }
        if !unreached.is_empty() {
            let title = format!("the closed loop never gets to where the plant can take {}", words.events(unreached));
            answers.push(Diagnostic::answer("unreached", title));
        }
        if !unexplained.is_empty() {
            let answer = Diagnostic::answer("never-taken", format!("also never taken: {}", words.events(unexplained)));
            answers.push(answer.hint("ask about one with `--event`, and `--after` a trace"));
        }
        Ok(answers)
    }
}
