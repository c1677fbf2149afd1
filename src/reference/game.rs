//! Step 2: the game graph G(M) (Definition IV.1).
//!
//! In a state of M the supervisor picks a control pattern, and then the plant picks a transition that the pattern
//! allows. As in the paper's figure, patterns are restricted to the events that are possible in the state. The empty
//! pattern is left out, as a deadlock never wins, and a state without a pattern is lost.

use super::distinct::{Automaton, StateId};
use super::product::{Label, ProductState};
use super::within_size;
use crate::budget::{Budget, Limit};
use crate::model::Model;
use index_vec::{IndexVec, define_index_type};

const MOST_PATTERNS: usize = 500_000;

define_index_type! {
    /// A node of the plant in a [`Game`].
    pub struct PatternId = u32;
}

/// A node (x, γ) of the plant.
pub struct Pattern {
    pub state: StateId,
    /// The transitions from x whose labels are in γ.
    pub allowed: Vec<(Label, StateId)>,
}

/// The supervisor's nodes are the states of the automaton.
pub struct Game<'a> {
    pub automaton: &'a Automaton,
    pub patterns: IndexVec<PatternId, Pattern>,
    /// The supervisor's moves in each state, the larger patterns first.
    pub choices: IndexVec<StateId, Vec<PatternId>>,
}

impl<'a> Game<'a> {
    /// The game in which the supervisor may disable any set of controllable events.
    pub fn with_all_patterns(model: &Model, automaton: &'a Automaton, budget: &Budget) -> Result<Game<'a>, Limit> {
        let subsets = |leaving: &Vec<(Label, StateId)>| {
            2_usize.saturating_pow(leaving.iter().filter(|(label, _)| label.is_controllable(model)).count() as u32)
        };
        let patterns = automaton.transitions.iter().map(subsets).fold(0, usize::saturating_add);
        within_size(patterns, MOST_PATTERNS, "control patterns")?;
        budget.check_memory(patterns * 2 * size_of::<Pattern>())?;
        Ok(Game::new(automaton, |leaving| {
            let mut patterns = vec![Vec::new()];
            for &transition in leaving {
                let disabling = if transition.0.is_controllable(model) { patterns.clone() } else { Vec::new() };
                patterns.iter_mut().for_each(|pattern| pattern.push(transition));
                patterns.extend(disabling);
            }
            patterns.sort_by_key(|pattern| std::cmp::Reverse(pattern.len()));
            patterns
        }))
    }

    /// The game in which the supervisor's only pattern allows every transition to a `winning` state.
    pub fn staying_in(automaton: &'a Automaton, winning: &IndexVec<ProductState, bool>) -> Game<'a> {
        let stays = |&(_, target): &(Label, StateId)| winning[automaton.states[target].original];
        Game::new(automaton, |leaving| vec![leaving.iter().copied().filter(stays).collect()])
    }

    fn new(automaton: &'a Automaton, offered: impl Fn(&[(Label, StateId)]) -> Vec<Vec<(Label, StateId)>>) -> Game<'a> {
        let mut patterns = IndexVec::new();
        let choices = automaton.transitions.iter_enumerated().map(|(state, leaving)| {
            let offered = offered(leaving).into_iter().filter(|allowed| !allowed.is_empty());
            offered.map(|allowed| patterns.push(Pattern { state, allowed })).collect()
        });
        Game { automaton, choices: choices.collect(), patterns }
    }
}
