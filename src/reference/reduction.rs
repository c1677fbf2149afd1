//! Step 3, second part: the doubled game as a parity game (Theorem V.1), by a product with a parity automaton.

use super::condition::Conditions;
use super::game::Game;
use super::obliging::{Position, winning_condition};
use super::parity::{NodeId, ParityGame, Player};
use super::within_size;
use super::zielonka_tree::{Leaf, ZielonkaTree};
use crate::budget::{Budget, Limit};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

const MOST_NODES: usize = 2_000_000;

/// About what a node and a move take, here and in the solver.
const BYTES_PER_NODE: usize = 100;
const BYTES_PER_MOVE: usize = 12;

/// The parity game, and what its nodes stand for.
pub struct Reduction {
    pub parity: ParityGame,
    /// A position, and the state of the parity automaton before it reads the position's colours.
    nodes: IndexSet<(Position, Leaf), FxBuildHasher>,
    pub initial: Vec<NodeId>,
}

impl Reduction {
    pub fn of(game: &Game, conditions: &Conditions, budget: &Budget) -> Result<Reduction, Limit> {
        let mut tree = ZielonkaTree::new(&winning_condition(conditions), conditions.count() + 1);
        let starts = game.automaton.initial.iter().map(|&state| (Position::Upper(state), ZielonkaTree::FIRST));
        let mut nodes: IndexSet<_, FxBuildHasher> = starts.collect();
        let initial = (0..nodes.len()).map(NodeId::new).collect();
        let mut parity = ParityGame::default();
        while let Some(&(position, leaf)) = nodes.get_index(parity.len()) {
            within_size(nodes.len(), MOST_NODES, "nodes in its parity game")?;
            budget.check_memory(nodes.len() * BYTES_PER_NODE + parity.move_count() * BYTES_PER_MOVE)?;
            let successors = position.successors(game);
            if successors.is_empty() {
                // A parity game has no dead ends, so the supervisor loses by an odd loop.
                parity.push(Player::Supervisor, 1, [NodeId::new(parity.len())]);
                continue;
            }
            // Every cycle passes a state, so the nodes in between can show the lowest priority.
            let (priority, leaf) =
                position.state().map_or((0, leaf), |_| tree.read(leaf, position.colours(game, conditions)));
            let successors = successors.into_iter().map(|next| NodeId::new(nodes.insert_full((next, leaf)).0));
            parity.push(position.owner(), priority, successors);
        }
        Ok(Reduction { parity, nodes, initial })
    }

    pub fn position(&self, node: NodeId) -> Position {
        self.nodes[node.index()].0
    }

    pub fn leaf(&self, node: NodeId) -> Leaf {
        self.nodes[node.index()].1
    }
}
