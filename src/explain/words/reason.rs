//! The message for an event that cannot occur.

use super::Words;
use super::lines::{Part, labelled};
use crate::diagnostic::Diagnostic;
use crate::explain::demand::Demand;
use crate::explain::play::{Ending, Play};
use crate::explain::reason::{Depth, Reason};
use crate::model::EventId;

impl Words<'_> {
    /// Why `event` cannot occur in `state`. The title is a clause in which the event is "it".
    pub fn reason(self, state: &[i64], event: EventId, reason: &Reason) -> Diagnostic {
        let owners = |lines: &[Demand]| self.components(lines.iter().map(|line| line.component));
        let (diagnostic, labels) = match reason {
            Reason::Impossible(obstacle) => {
                let title = format!("the plant cannot take it, as {}", self.obstacle(state, event, *obstacle));
                (Diagnostic::answer("impossible", title), self.obstacle_labels(event, *obstacle))
            }
            Reason::Forbidden(obstacle) => {
                let title = format!("it is forbidden, as {}", self.obstacle(state, event, *obstacle));
                (Diagnostic::answer("forbidden", title), self.obstacle_labels(event, *obstacle))
            }
            Reason::Violates(play) => {
                let Ending::Violation(last, obstacle) = play.ending else {
                    unreachable!("the play ends in a violation")
                };
                let forced: Vec<_> = play.moves.iter().map(|step| step.event).chain([last]).collect();
                let culprit = self.component(self.culprit(obstacle));
                let title = format!("the uncontrollable {} would then violate {culprit}", self.trace(&forced));
                (Diagnostic::answer("leads-to-violation", title), self.obstacle_labels(last, obstacle))
            }
            Reason::Blocks(play, lines) => {
                let mut labels = self.labels(lines, Part::Demanded);
                if let Ending::Violation(last, obstacle) = play.ending {
                    labels.extend(self.obstacle_labels(last, obstacle));
                }
                (Diagnostic::answer("blocks", self.blocking(play)), labels)
            }
            Reason::Concedes(play, goals) => {
                let (title, part) = match play {
                    Some(_) => {
                        (format!("the plant could then miss the goal of {} for ever", owners(goals)), Part::Missed)
                    }
                    None => ("the plant could then miss a goal for ever".to_owned(), Part::Demanded),
                };
                (Diagnostic::answer("loses-goal", title), self.labels(goals, part))
            }
            Reason::HeldBack(goals, _) => {
                let title = format!("it is held back so that the goal of {} makes progress", owners(goals));
                (Diagnostic::answer("held-back", title), self.labels(goals, Part::Demanded))
            }
        };
        labelled(diagnostic, labels)
    }

    fn blocking(self, play: &Play) -> String {
        let forced: Vec<_> = play.moves[..play.forced()].iter().map(|step| step.event).collect();
        let when = if forced.is_empty() {
            "then".to_owned()
        } else {
            format!("after the uncontrollable {}", self.trace(&forced))
        };
        let fault = match play.ending {
            Ending::Deadlock if play.is_forced() => "no event could occur",
            _ if self.0.is_terminating() => "no marked state could be reached safely",
            Ending::Deadlock => "a deadlock could not be avoided",
            _ => "no run that the plant accepts could follow safely",
        };
        format!("it blocks, as {when} {fault}")
    }

    /// The run that bears a reason out, where `trace` leads to the event.
    pub fn evidence(self, trace: &[EventId], event: EventId, reason: &Reason) -> Vec<String> {
        match reason {
            Reason::Violates(play) | Reason::Blocks(play, _) | Reason::Concedes(Some(play), _) => {
                let mut notes = self.replay(&[trace, &[event]].concat(), play, None, Depth::Full);
                notes.push(self.fault(play));
                if play.moves.len() > 1 || !play.is_forced() {
                    let steps = self.steps(play, trace.len() + 2).join("\n");
                    notes.push(format!("how the plant would win after {}:\n{steps}", self.event(event)));
                }
                notes
            }
            Reason::HeldBack(_, cycle) => {
                let mut notes = Vec::new();
                if let Some(cycle) = cycle {
                    notes.push(self.listed("trace: ", trace, Depth::Full));
                    notes.push(self.listed("then for ever: ", cycle, Depth::Full));
                    notes.push(
                        "if it were always allowed, this loop would meet every assumption and miss the goal".to_owned(),
                    );
                }
                notes.push(
                    "it loses nothing by itself: no supervisor is the most permissive, and another could allow it here"
                        .to_owned(),
                );
                notes
            }
            Reason::Impossible(_) | Reason::Forbidden(_) | Reason::Concedes(None, _) => Vec::new(),
        }
    }
}
