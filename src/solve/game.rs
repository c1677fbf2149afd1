//! The obliging game, solved by the recursion of McNaughton and Zielonka on the model's own states.
//!
//! In each state the supervisor proposes a step, and the plant follows or deviates with an uncontrollable one.
//! The supervisor wins a play whose recurring colours satisfy `strong and (inf(deviation) or weak)`.

use super::colours::children;
use super::objective::Liveness;
use super::{Arena, Colour, Colours, Ladder, Moves, Objective, Pull, Rotation, Rung, States, Strategy};
use crate::bdd::Direction::Backward;
use crate::model::Formula;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What is left of the game deep in the recursion: the steps inside `region` that keep to `label`.
///
/// Every other uncontrollable step from `region` is already won for the supervisor, and so is every deviation if
/// `label` lacks that colour. Each state is `ready` or has a move.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Subgame<S> {
    pub region: S,
    /// The states in which the supervisor can propose a step that is already won, so that the plant has to deviate.
    pub ready: S,
    pub label: Colours,
}

/// Solves subgames, and remembers their solutions.
pub struct Solver<'a, A: Arena> {
    arena: &'a A,
    pub win: Formula<Colour>,
    deviation: Colour,
    solved: FxHashMap<Subgame<A::Set>, Strategy<A::Set>>,
}

/// The winning part of `region`, and how to win there.
/// No uncontrollable step leaves `region`, and each of its states has a step inside it.
pub fn solve<A: Arena>(
    arena: &A,
    objective: &Objective,
    liveness: &Liveness,
    region: &A::Set,
) -> (A::Set, Strategy<A::Set>) {
    let mut solver = Solver::new(arena, objective, liveness);
    let strategy =
        solver.solve(Subgame { region: region.clone(), ready: region.minus(region), label: objective.all_colours() });
    (strategy.region.clone(), strategy)
}

impl<'a, A: Arena> Solver<'a, A> {
    pub fn new(arena: &'a A, objective: &Objective, liveness: &Liveness) -> Self {
        let deviation = objective.deviation();
        let weak = Formula::any([Formula::Inf(deviation), liveness.weak.clone()]);
        Solver { arena, win: Formula::all([liveness.strong.clone(), weak]), deviation, solved: FxHashMap::default() }
    }

    /// A ladder over the states of `game` that the supervisor wins.
    pub fn solve(&mut self, game: Subgame<A::Set>) -> Strategy<A::Set> {
        if let Some(known) = self.solved.get(&game) {
            return known.clone();
        }
        let mut won = Ladder { label: game.label.clone(), region: game.region.minus(&game.region), rungs: Vec::new() };
        let mut rest = game.clone();
        while !rest.region.is_empty() {
            self.forget_absent_colours(&mut rest);
            let children = children(&self.win, &rest.label, || self.arena.keep_alive());
            if self.win.holds(&|&colour| rest.label.contains(colour)) {
                match self.rotate(&rest, children) {
                    Ok(rotation) => {
                        won.add(rest.region, Rung::Rotation(rotation));
                        break;
                    }
                    Err(lost) => rest = self.keep_plant_out(&rest, &rest.label, &lost),
                }
            } else {
                let Some(core) = children.iter().find_map(|child| self.win_within(&rest, child)) else { break };
                let region = rest.region.minus(&core.region);
                let ready = self.arena.image(Backward, &Moves::within(&rest.label), &core.region, &region);
                won.add(core.region.clone(), Rung::Ladder(core));
                rest = self.attract(
                    Subgame { ready: ready.or(&rest.ready.and(&region)), region, label: rest.label },
                    &mut won,
                );
            }
        }
        let won = Rc::new(won);
        self.solved.insert(game, won.clone());
        won
    }

    /// The deviation stays in any case: it lets the supervisor enable more than its proposal.
    pub fn forget_absent_colours(&self, game: &mut Subgame<A::Set>) {
        let may_deviate = game.label.contains(self.deviation);
        game.label = self.arena.shown(&Moves::within(&game.label), &game.region);
        game.label.set(self.deviation, may_deviate);
    }

    /// At a winning node: wins all of `game` by leaving each child's label in turn, or finds states that are lost.
    fn rotate(&mut self, game: &Subgame<A::Set>, children: Vec<Colours>) -> Result<Rotation<A::Set>, A::Set> {
        let mut turns = Vec::new();
        for label in children {
            let leaving = Moves::within(&game.label).showing(game.label.difference(&label));
            let ready = game.ready.or(&self.arena.image(Backward, &leaving, &game.region, &game.region));
            let mut turn = Ladder { label: label.clone(), region: ready.minus(&ready), rungs: Vec::new() };
            let rest = self.attract(Subgame { region: game.region.clone(), ready, label }, &mut turn);
            if !rest.region.is_empty() {
                let won = self.solve(rest.clone());
                if won.region != rest.region {
                    return Err(rest.region.minus(&won.region));
                }
                turn.add(rest.region, Rung::Ladder(won));
            }
            turns.push(turn);
        }
        Ok(Rotation { label: game.label.clone(), turns })
    }

    /// At a losing node: the states that the supervisor wins while it keeps the play to `label`, if there are any.
    fn win_within(&mut self, game: &Subgame<A::Set>, label: &Colours) -> Option<Strategy<A::Set>> {
        let mut escaping = game.region.minus(&game.region);
        if game.label.contains(self.deviation) {
            let leaving = Moves::within(&game.label).uncontrollable().showing(game.label.difference(label));
            escaping = self.arena.image(Backward, &leaving, &game.region, &game.region);
        }
        Some(self.solve(self.keep_plant_out(game, label, &escaping))).filter(|won| !won.region.is_empty())
    }

    /// The part of `game` in which the supervisor can keep to `label` and away from `lost`.
    fn keep_plant_out(&self, game: &Subgame<A::Set>, label: &Colours, lost: &A::Set) -> Subgame<A::Set> {
        let (moves, may_deviate) = (Moves::within(label), label.contains(self.deviation));
        let lost =
            if may_deviate { &self.arena.closure(Backward, &moves.uncontrollable(), lost, &game.region) } else { lost };
        let region = self.arena.trap(&moves, &game.region.minus(lost), &game.ready, may_deviate);
        Subgame { ready: game.ready.and(&region), region, label: label.clone() }
    }

    /// Adds to `ladder` the states from which the supervisor can force a step that is already won; returns the rest.
    pub fn attract(&self, game: Subgame<A::Set>, ladder: &mut Ladder<A::Set>) -> Subgame<A::Set> {
        let Subgame { region, ready, label } = game;
        let pull = Pull { region, ready, may_deviate: label.contains(self.deviation), label: label.clone() };
        let attracted = self.arena.attract(&pull);
        let region = pull.region.minus(&attracted);
        let ready =
            self.arena.image(Backward, &Moves::within(&label), &attracted, &region).or(&pull.ready.and(&region));
        if !attracted.is_empty() {
            ladder.add(attracted, Rung::Attractor(pull));
        }
        Subgame { region, ready, label }
    }
}

impl<S: States> Ladder<S> {
    fn add(&mut self, region: S, rung: Rung<S>) {
        self.region = self.region.or(&region);
        self.rungs.push((region, rung));
    }
}
