//! Judges a closed loop configuration by configuration.

mod cycles;
mod graph;
mod pairing;

use super::Verdict;
use super::demands::{Demands, marked_lines};
use super::flaw::{Blame, Fault, Flaw, Trace};
use crate::budget::{Budget, Limit};
use crate::model::{EventId, Model, State, Step, Stepper};
use crate::supervisor::{ClosedLoop, Table};
use cycles::Cycles;
use fixedbitset::FixedBitSet;
use graph::{Arc, ArcId, Coreach, Graph, Node};
use pairing::{Listed, Pairing, Tabled};

/// How many configurations are visited between two looks at the budget.
const BATCH: Node = 256;

/// Leaves room in an [`ArcId`] for the steps of one more configuration.
const MOST_ARCS: usize = ArcId::MAX as usize / 2;

pub fn judge_listed(model: &Model, closed: &ClosedLoop, budget: &Budget) -> Result<Verdict, Limit> {
    judge(model, Listed::new(closed), usize::MAX, budget)?
        .ok_or_else(|| Limit::size("the closed loop has too many steps to list", "use `--engine symbolic`"))
}

/// `None` if the closed loop has more than `at_most` configurations.
pub fn judge_table(model: &Model, table: &Table, at_most: usize, budget: &Budget) -> Result<Option<Verdict>, Limit> {
    judge(model, Tabled::new(table), at_most, budget)
}

fn judge(model: &Model, pairing: impl Pairing, at_most: usize, budget: &Budget) -> Result<Option<Verdict>, Limit> {
    let mut judge = Judge { model, pairing, graph: Graph::default(), budget };
    let flaw = match judge.explore(at_most)? {
        Explored::TooLarge => return Ok(None),
        Explored::Flawed(flaw) => Some(flaw),
        Explored::Whole if model.is_terminating() => judge.blocking()?,
        Explored::Whole => judge.infinite_runs()?,
    };
    Ok(Some(flaw.map_or(Ok(()), Err)))
}

enum Explored {
    Whole,
    Flawed(Flaw),
    TooLarge,
}

struct Judge<'a, P> {
    model: &'a Model,
    pairing: P,
    graph: Graph,
    budget: &'a Budget,
}

impl<P: Pairing> Judge<'_, P> {
    fn state(&self, node: Node) -> State {
        self.pairing.state(node as usize)
    }

    fn flaw(&self, node: Node, fault: Fault) -> Flaw {
        let (start, path) = self.graph.path_to(node);
        let events = path.into_iter().map(|id| self.graph.arc(id).event).collect();
        Flaw { fault, trace: Trace { start: self.state(start), events, end: self.state(node) } }
    }

    /// Builds the graph breadth first, as far as the first flaw that shows in a single configuration.
    fn explore(&mut self, at_most: usize) -> Result<Explored, Limit> {
        for (state, row) in self.pairing.starts() {
            if let Some(flaw) = Flaw::of_start(self.model, &state) {
                return Ok(Explored::Flawed(flaw));
            }
            self.enter(state, row, None);
        }
        if self.graph.nodes().is_empty() {
            return Ok(Explored::Flawed(Flaw::no_start()));
        }
        let stepper = Stepper::new(self.model);
        let terminating = self.model.is_terminating();
        let mut node = 0;
        while self.graph.nodes().contains(&node) {
            let arcs_before = self.graph.arcs.len();
            if self.graph.nodes().len() > at_most || arcs_before > MOST_ARCS {
                return Ok(Explored::TooLarge);
            }
            if node % BATCH == 0 {
                self.budget.check_memory(self.graph.bytes() + self.pairing.bytes())?;
            }
            let fault = self.expand(&stepper, node).err();
            let deadlock = !terminating && self.graph.arcs.len() == arcs_before;
            if let Some(fault) = fault.or(deadlock.then_some(Fault::Deadlock)) {
                return Ok(Explored::Flawed(self.flaw(node, fault)));
            }
            node += 1;
        }
        Ok(Explored::Whole)
    }

    fn enter(&mut self, state: State, row: P::Row, by: Option<ArcId>) -> Option<Node> {
        let node = self.pairing.enter(state, row)?;
        if node == self.graph.found_by.len() {
            self.graph.found_by.push(by);
        }
        Some(node as Node)
    }

    /// Adds the steps from `source`.
    fn expand(&mut self, stepper: &Stepper, source: Node) -> Result<(), Fault> {
        let state = self.state(source);
        let mut offers = self.pairing.offers(source as usize).into_iter().peekable();
        for (event, declared) in self.model.events.iter_enumerated() {
            let offer = offers.next_if(|&(offered, _)| offered == event);
            if offer.is_none() && declared.controllable {
                continue;
            }
            match (stepper.step(&state, event), offer) {
                (Step::Impossible(_), Some(_)) if P::EXACT => return Err(Fault::Mistracks(event)),
                (Step::Impossible(_), _) => {}
                (Step::Violation(obstacle), _) => return Err(Fault::Unsafe(event, obstacle)),
                (Step::To(_), None) => return Err(Fault::Uncontrollable(event)),
                (Step::To(next), Some((_, row))) => {
                    let id = self.graph.arcs.len() as ArcId;
                    let target = self.enter(next, row, Some(id)).ok_or(Fault::Mistracks(event))?;
                    self.graph.arcs.push(Arc { source, event, target });
                }
            }
        }
        Ok(())
    }

    /// A configuration from which no marked state can be reached.
    fn blocking(&self) -> Result<Option<Flaw>, Limit> {
        let marked = self.model.marked();
        let mut coreach = Coreach::new(&self.graph);
        for node in self.graph.nodes() {
            if !coreach.contains(node) && marked.holds(&self.state(node)) {
                coreach.add_goal(node);
            }
        }
        let Some(node) = coreach.first_outside() else { return Ok(None) };
        let future = self.graph.future(node);
        let blame = Blame::among(marked_lines(self.model), |cond| {
            self.budget.check()?;
            Ok(future.ones().any(|later| cond.holds(&self.state(later as Node))))
        })?;
        Ok(Some(self.flaw(node, Fault::Blocking(blame))))
    }

    fn infinite_runs(&self) -> Result<Option<Flaw>, Limit> {
        let demands = Demands::of(self.model);
        let cycles = Cycles { graph: &self.graph, shown: self.atoms_shown(&demands)?, budget: self.budget };
        let components = self.graph.components(&self.graph.all_arcs());
        if let Some(flaw) = self.conflict(&demands, &cycles, &components)? {
            return Ok(Some(flaw));
        }
        let Some(accepting) = cycles.any_accepting(components.iter().rev(), &demands.breach)? else { return Ok(None) };
        let (home, cycle) = cycles.lasso(&accepting);
        let arcs = cycle.into_iter().map(|id| self.graph.arc(id));
        let steps: Vec<(State, EventId)> = arcs.map(|arc| (self.state(arc.source), arc.event)).collect();
        Ok(Some(self.flaw(home, Fault::not_live(&demands, &steps))))
    }

    /// A configuration from which no run satisfies the weak condition.
    fn conflict(&self, demands: &Demands, cycles: &Cycles, components: &[Vec<ArcId>]) -> Result<Option<Flaw>, Limit> {
        let member = |component: &[ArcId]| self.graph.arc(component[0]).source;
        let mut coreach = Coreach::new(&self.graph);
        for component in components {
            if !coreach.contains(member(component)) && cycles.accepting(component, &demands.weak)?.is_some() {
                coreach.add_goal(member(component));
            }
        }
        let Some(node) = coreach.first_outside() else { return Ok(None) };
        let future = self.graph.future(node);
        let ahead = || components.iter().filter(|component| future.contains(member(component) as usize));
        let blame = Blame::among(demands.hopes.iter().map(|line| (line.origin, &line.formula)), |formula| {
            Ok(cycles.any_accepting(ahead(), formula)?.is_some())
        })?;
        Ok(Some(self.flaw(node, Fault::Conflicting(blame))))
    }

    /// For each atom, the arcs on which it holds.
    fn atoms_shown(&self, demands: &Demands) -> Result<Vec<FixedBitSet>, Limit> {
        let mut shown = vec![FixedBitSet::with_capacity(self.graph.arcs.len()); demands.atoms.len()];
        let mut first = 0;
        for leaving in self.graph.arcs.chunk_by(|one, other| one.source == other.source) {
            if leaving[0].source % BATCH == 0 {
                self.budget.check()?;
            }
            let state = self.state(leaving[0].source);
            for (atom, arcs) in demands.atoms.iter().zip(&mut shown) {
                for (id, arc) in (first..).zip(leaving) {
                    arcs.set(id, atom.holds_on(&state, Some(arc.event)));
                }
            }
            first += leaving.len();
        }
        Ok(shown)
    }
}
