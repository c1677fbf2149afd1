//! A supervisor that tracks the model's state and decides by diagrams.

use super::{Config, Diagram, NodeId};
use crate::model::{EventId, Model, Stepper};
use index_vec::IndexVec;

/// A supervisor whose size follows its diagrams, however many states the closed loop has.
///
/// An event can occur exactly if every component with the event in its alphabet has an enabled edge for it and its
/// rule's `guard` and `after` hold. They stand for everything else: `needs`, invariants, ranges, and the supervisor's
/// own decision. Guards and updates are simplified, and mean nothing in configurations that cannot be reached.
#[derive(Clone, Debug)]
pub struct Guards {
    pub diagram: Diagram,
    /// How many values each counter of the memory has. All start at 0; a maximal supervisor has none.
    pub memory: Vec<u32>,
    /// Exactly the initial states that the supervisor accepts. It tests no memory.
    pub initial: NodeId,
    pub rules: IndexVec<EventId, Rule>,
}

/// What the supervisor does about one event.
#[derive(Clone, Debug)]
pub struct Rule {
    pub guard: NodeId,
    /// Must hold of the state that the step leads to. It tests no memory, and is read only where `guard` holds.
    pub after: NodeId,
    /// Simultaneous, and read before the step. A counter that is not listed keeps its value.
    pub updates: Vec<MemoryUpdate>,
}

/// A counter's next value.
#[derive(Clone, Debug)]
pub struct MemoryUpdate {
    pub counter: u32,
    /// The least significant first.
    pub bits: Vec<NodeId>,
}

impl Guards {
    pub fn start(&self, model: &Model, state: &[i64]) -> Option<Config> {
        let memory = vec![0; self.memory.len()];
        self.diagram.holds(model, self.initial, state, &memory).then(|| Config { state: state.to_vec(), memory })
    }

    /// Follows `event` as generated code does.
    pub fn step(&self, stepper: &Stepper, config: &Config, event: EventId) -> Option<Config> {
        let holds = |id| self.diagram.holds(stepper.model, id, &config.state, &config.memory);
        let (rule, participants) = (&self.rules[event], &stepper.participants[event]);
        if !participants.iter().all(|p| p.enabled_edge(&config.state).is_some()) || !holds(rule.guard) {
            return None;
        }
        let mut next = config.clone();
        for participant in participants {
            let edge = participant.enabled_edge(&config.state)?;
            if let Some((location, (_, target))) = participant.component.location.zip(edge.states) {
                next.state[location.index()] = target.into();
            }
            for update in &edge.updates {
                next.state[update.variable.index()] = update.value.value(&config.state);
            }
        }
        for MemoryUpdate { counter, bits } in &rule.updates {
            next.memory[*counter as usize] =
                bits.iter().rev().fold(0, |value, &bit| value << 1 | u32::from(holds(bit)));
        }
        self.diagram.holds(stepper.model, rule.after, &next.state, &[]).then_some(next)
    }
}
