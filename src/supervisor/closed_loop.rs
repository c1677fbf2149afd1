//! The closed loop as a graph.

use crate::budget::{Budget, Limit};
use crate::model::{EventId, Model, State};
use index_vec::define_index_type;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

define_index_type! {
    /// A configuration of a [`ClosedLoop`].
    pub struct ConfigId = u32;
}

/// The model's state and the supervisor's memory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Config {
    pub state: State,
    pub memory: Vec<u32>,
}

/// Every configuration that the closed loop can reach, the initial ones first, and every step that it can take.
#[derive(Clone, Debug)]
pub struct ClosedLoop {
    memory: Vec<u32>,
    configs: IndexSet<Config, FxBuildHasher>,
    initial: usize,
    first_step: Vec<u32>,
    steps: Vec<(EventId, ConfigId)>,
}

impl ClosedLoop {
    /// Follows `step` breadth first; `None` past `at_most` configurations.
    /// `memory` gives the number of values of each counter, and all counters are 0 in the initial configurations.
    pub fn explore(
        model: &Model,
        memory: &[u32],
        initial: impl IntoIterator<Item = Config>,
        mut step: impl FnMut(&Config, EventId) -> Option<Config>,
        at_most: usize,
        budget: &Budget,
    ) -> Result<Option<ClosedLoop>, Limit> {
        let mut configs: IndexSet<Config, FxBuildHasher> = initial.into_iter().collect();
        let (initial, mut first_step, mut steps) = (configs.len(), vec![0], Vec::new());
        while let Some(config) = configs.get_index(first_step.len() - 1).cloned() {
            if configs.len() > at_most {
                return Ok(None);
            }
            budget.check()?;
            for event in model.events.indices() {
                steps.extend(step(&config, event).map(|next| (event, ConfigId::new(configs.insert_full(next).0))));
            }
            first_step.push(steps.len() as u32);
        }
        Ok(Some(ClosedLoop { memory: memory.to_vec(), configs, initial, first_step, steps }))
    }

    /// How many values each counter of the memory has.
    pub fn memory(&self) -> &[u32] {
        &self.memory
    }

    pub fn len(&self) -> usize {
        self.configs.len()
    }

    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    pub fn ids(&self) -> impl ExactSizeIterator<Item = ConfigId> + use<> {
        (0..self.len()).map(ConfigId::new)
    }

    pub fn initial(&self) -> impl ExactSizeIterator<Item = ConfigId> + use<> {
        (0..self.initial).map(ConfigId::new)
    }

    pub fn config(&self, id: ConfigId) -> Config {
        self.configs[id.index()].clone()
    }

    pub fn find(&self, config: &Config) -> Option<ConfigId> {
        self.configs.get_index_of(config).map(ConfigId::new)
    }

    /// The steps from `id`, in the order of their events.
    pub fn steps(&self, id: ConfigId) -> impl Iterator<Item = (EventId, ConfigId)> {
        self.steps[self.first_step[id.index()] as usize..self.first_step[id.index() + 1] as usize].iter().copied()
    }

    pub fn next(&self, id: ConfigId, event: EventId) -> Option<ConfigId> {
        self.steps(id).find(|&(taken, _)| taken == event).map(|(_, target)| target)
    }
}
