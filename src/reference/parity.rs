//! Step 3, last part: parity games, and Zielonka's recursive algorithm for them.
//!
//! The supervisor wins a play if the highest priority that recurs on it is even.

use crate::budget::{Budget, Limit};
use index_vec::{IndexVec, define_index_type, index_vec};

define_index_type! {
    /// A node of a [`ParityGame`].
    pub struct NodeId = u32;
}

pub type Priority = u8;

/// The paper's players 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Player {
    Supervisor,
    Plant,
}

impl Player {
    fn opponent(self) -> Player {
        if self == Player::Supervisor { Player::Plant } else { Player::Supervisor }
    }

    fn favoured_by(priority: Priority) -> Player {
        if priority.is_multiple_of(2) { Player::Supervisor } else { Player::Plant }
    }
}

/// A game in which every node has a successor.
#[derive(Default)]
pub struct ParityGame {
    pub owner: IndexVec<NodeId, Player>,
    pub priority: IndexVec<NodeId, Priority>,
    /// Where each node's successors end in `moves`.
    ends: Vec<usize>,
    moves: Vec<NodeId>,
}

/// Who wins from each node, and how.
pub struct Solved {
    pub winner: IndexVec<NodeId, Player>,
    /// A winning move at each node whose owner wins it.
    pub strategy: IndexVec<NodeId, NodeId>,
}

impl ParityGame {
    pub fn push(&mut self, owner: Player, priority: Priority, successors: impl IntoIterator<Item = NodeId>) {
        self.owner.push(owner);
        self.priority.push(priority);
        self.moves.extend(successors);
        self.ends.push(self.moves.len());
    }

    pub fn len(&self) -> usize {
        self.owner.len()
    }

    pub fn move_count(&self) -> usize {
        self.moves.len()
    }

    pub fn successors(&self, node: NodeId) -> &[NodeId] {
        let start = node.index().checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.moves[start..self.ends[node.index()]]
    }

    pub fn solve(&self, budget: &Budget) -> Result<Solved, Limit> {
        let mut predecessors = index_vec![Vec::new(); self.len()];
        for node in self.owner.indices() {
            self.successors(node).iter().for_each(|&next| predecessors[next].push(node));
        }
        let solved = Solved { winner: self.owner.clone(), strategy: self.owner.indices().collect() };
        let (place, escapes) = (index_vec![Place::Inside; self.len()], index_vec![0; self.len()]);
        let mut solver = Solver { game: self, predecessors, place, escapes, solved, budget };
        solver.solve(self.owner.indices().collect())?;
        Ok(solver.solved)
    }
}

/// Where a node stands with respect to the subgame at hand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Outside,
    Inside,
    Attracted,
}

struct Solver<'a> {
    game: &'a ParityGame,
    predecessors: IndexVec<NodeId, Vec<NodeId>>,
    place: IndexVec<NodeId, Place>,
    /// How many of a node's moves avoid the attractor that is being built; 0 until they are counted.
    escapes: IndexVec<NodeId, u32>,
    solved: Solved,
    budget: &'a Budget,
}

impl Solver<'_> {
    /// Decides the subgame of `nodes`, which are those that are inside, and are so again afterwards.
    fn solve(&mut self, mut nodes: Vec<NodeId>) -> Result<(), Limit> {
        let mut decided = Vec::new();
        while let Some(highest) = nodes.iter().map(|&node| self.game.priority[node]).max() {
            self.budget.check()?;
            let player = Player::favoured_by(highest);
            let top: Vec<_> = nodes.iter().copied().filter(|&node| self.game.priority[node] == highest).collect();
            top.iter().for_each(|&node| self.choose(node, Place::Inside));
            let attractor = self.remove_attractor(player, top);
            self.solve(self.inside(&nodes))?;
            self.put(&attractor, Place::Inside);
            // What the opponent wins without the highest priority, she wins in the whole subgame.
            let lost: Vec<_> = nodes.iter().copied().filter(|&node| self.solved.winner[node] != player).collect();
            if lost.is_empty() {
                break;
            }
            decided.extend(self.remove_attractor(player.opponent(), lost));
            nodes = self.inside(&nodes);
        }
        self.put(&decided, Place::Inside);
        Ok(())
    }

    /// Gives `player` the nodes from which he can force the play into `goal`, and takes them out of the subgame.
    fn remove_attractor(&mut self, player: Player, goal: Vec<NodeId>) -> Vec<NodeId> {
        self.put(&goal, Place::Attracted);
        let (mut attractor, mut counted, mut done) = (goal, Vec::new(), 0);
        while let Some(&reached) = attractor.get(done) {
            done += 1;
            for at in 0..self.predecessors[reached].len() {
                let node = self.predecessors[reached][at];
                if self.place[node] != Place::Inside {
                    continue;
                }
                if self.game.owner[node] == player {
                    self.choose(node, Place::Attracted);
                } else if self.still_escapes(node, &mut counted) {
                    continue;
                }
                self.place[node] = Place::Attracted;
                attractor.push(node);
            }
        }
        counted.into_iter().for_each(|node| self.escapes[node] = 0);
        attractor.iter().for_each(|&node| self.solved.winner[node] = player);
        self.put(&attractor, Place::Outside);
        attractor
    }

    /// Notes that one more move of `node` leads into the attractor.
    fn still_escapes(&mut self, node: NodeId, counted: &mut Vec<NodeId>) -> bool {
        if self.escapes[node] == 0 {
            let moves = self.game.successors(node).iter().filter(|&&next| self.place[next] != Place::Outside);
            self.escapes[node] = moves.count() as u32;
            counted.push(node);
        }
        self.escapes[node] -= 1;
        self.escapes[node] > 0
    }

    /// Makes the first move from `node` to a node in `place` its strategy.
    fn choose(&mut self, node: NodeId, place: Place) {
        let first = self.game.successors(node).iter().find(|&&next| self.place[next] == place);
        self.solved.strategy[node] = *first.expect("a subgame has no dead end, and an attracted node has its move");
    }

    fn inside(&self, nodes: &[NodeId]) -> Vec<NodeId> {
        nodes.iter().copied().filter(|&node| self.place[node] == Place::Inside).collect()
    }

    fn put(&mut self, nodes: &[NodeId], place: Place) {
        nodes.iter().for_each(|&node| self.place[node] = place);
    }
}
