//! A deterministic parity automaton that reads sets of colours and accepts the plays that satisfy a condition.
//!
//! It does the job of the appearance records behind Theorem V.1, for any condition. The root of the Zielonka tree is
//! labelled with all colours, and a node's children are the largest subsets of its label on which the condition has
//! the other value. The automaton's states are the leaves. On reading colours it climbs to the deepest node that
//! contains them, shows that node's priority, and goes down through that node's next child. The highest node that it
//! climbs to infinitely often contains the colours that recur, and none of its children does, so it has their value.

use super::condition::Colours;
use super::parity::Priority;
use crate::model::Formula;
use index_vec::define_index_type;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

define_index_type! {
    /// A leaf of the tree, and a state of the automaton.
    pub struct Leaf = u32;
}

/// The part of the tree that has been needed so far.
pub struct ZielonkaTree {
    /// The condition's value on each set of colours.
    wins: Vec<bool>,
    colours: usize,
    children: FxHashMap<Colours, Vec<Colours>>,
    /// The labels from the root down to each leaf.
    branches: IndexSet<Vec<Colours>, FxBuildHasher>,
    transitions: FxHashMap<(Leaf, Colours), (Priority, Leaf)>,
}

impl ZielonkaTree {
    /// The leftmost leaf, where the automaton starts.
    pub const FIRST: Leaf = Leaf::from_raw_unchecked(0);

    pub fn new(condition: &Formula<usize>, colours: usize) -> ZielonkaTree {
        let wins = (0..1 << colours).map(|set: Colours| condition.holds(&|&colour| set >> colour & 1 == 1)).collect();
        let (children, branches, transitions) = Default::default();
        let mut tree = ZielonkaTree { wins, colours, children, branches, transitions };
        tree.descend(vec![(1 << colours) - 1]);
        tree
    }

    /// The priority that the automaton shows when it reads `seen` at `leaf`, and its next state.
    pub fn read(&mut self, leaf: Leaf, seen: Colours) -> (Priority, Leaf) {
        if let Some(&known) = self.transitions.get(&(leaf, seen)) {
            return known;
        }
        let mut branch = self.branches[leaf.index()].clone();
        let depth = branch.iter().skip(1).take_while(|&&label| seen & !label == 0).count();
        let priority = self.priority(branch[0], depth);
        if let Some(&child) = branch.get(depth + 1) {
            let siblings = self.children(branch[depth]);
            let next = siblings.iter().skip_while(|&&sibling| sibling != child).nth(1).unwrap_or(&siblings[0]);
            branch.splice(depth + 1.., [*next]);
        }
        let transition = (priority, self.descend(branch));
        self.transitions.insert((leaf, seen), transition);
        transition
    }

    /// Higher nearer the root, and even where the condition holds.
    fn priority(&self, root: Colours, depth: usize) -> Priority {
        (self.colours.next_multiple_of(2) + usize::from(!self.wins[root as usize]) - depth) as Priority
    }

    /// The leftmost leaf below the end of `branch`.
    fn descend(&mut self, mut branch: Vec<Colours>) -> Leaf {
        while let Some(&first) = self.children(branch[branch.len() - 1]).first() {
            branch.push(first);
        }
        Leaf::new(self.branches.insert_full(branch).0)
    }

    fn children(&mut self, label: Colours) -> &[Colours] {
        self.children.entry(label).or_insert_with(|| largest_other_subsets(&self.wins, self.colours, label))
    }
}

/// Removes one colour after another from `label`, so that larger subsets are met before smaller ones.
fn largest_other_subsets(wins: &[bool], colours: usize, label: Colours) -> Vec<Colours> {
    let mut found: Vec<Colours> = Vec::new();
    let (mut level, mut seen) = (vec![label], FxHashSet::default());
    while !level.is_empty() {
        let smaller = level.iter().flat_map(|set| (0..colours).map(move |colour| set & !(1 << colour)));
        let fresh = smaller.filter(|&set| seen.insert(set) && !found.iter().any(|larger| set & !larger == 0));
        let other: Vec<_>;
        (level, other) = fresh.partition(|&set| wins[set as usize] == wins[label as usize]);
        found.extend(other);
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The highest priority that recurs on the word that repeats `cycle`.
    fn verdict(tree: &mut ZielonkaTree, cycle: &[Colours]) -> bool {
        let (mut leaf, mut rounds) = (ZielonkaTree::FIRST, Vec::new());
        while rounds.iter().all(|&(start, _)| start != leaf) {
            let (start, mut highest) = (leaf, 0);
            for &seen in cycle {
                let priority;
                (priority, leaf) = tree.read(leaf, seen);
                highest = highest.max(priority);
            }
            rounds.push((start, highest));
        }
        let recurring = rounds.iter().skip_while(|&&(start, _)| start != leaf);
        recurring.map(|&(_, highest)| highest).max().unwrap() % 2 == 0
    }

    #[test]
    fn the_automaton_accepts_exactly_the_words_that_satisfy_the_condition() {
        let pair = |request, response| Formula::any([Formula::Fin(request), Formula::Inf(response)]);
        let streett = Formula::all([pair(0, 1), pair(2, 3), pair(1, 4)]);
        let mixed = Formula::any([Formula::all([pair(0, 1), pair(2, 3)]).negated(), Formula::Inf(4)]);
        let mut random = fastrand::Rng::with_seed(1);
        for condition in [streett.clone(), streett.negated(), mixed, Formula::constant(true)] {
            let mut tree = ZielonkaTree::new(&condition, 5);
            for _ in 0..500 {
                let cycle: Vec<_> = (0..random.usize(1..5)).map(|_| random.u32(..32) & random.u32(..32)).collect();
                let expected = condition.holds(&|&colour| cycle.iter().any(|set| set >> colour & 1 == 1));
                assert_eq!(verdict(&mut tree, &cycle), expected, "{condition:?} on {cycle:?}");
            }
        }
    }
}
