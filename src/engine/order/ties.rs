//! Which variables want to be close together: a weighted hypergraph.

use crate::model::{Cond, Model, Stepper, VarId};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// Two or more variables that one step or one line relates.
pub struct Tie {
    pub members: Vec<usize>,
    pub weight: f64,
}

pub struct Ties {
    pub ties: Vec<Tie>,
    /// For each variable, the ties that it is a member of.
    pub of: Vec<Vec<usize>>,
}

type Groups = IndexMap<Vec<VarId>, f64, FxBuildHasher>;

impl Ties {
    pub fn of_model(stepper: &Stepper) -> Ties {
        let model = stepper.model;
        let mut groups = Groups::default();
        for event in model.events.indices() {
            *groups.entry(stepper.support(event)).or_default() += 1.0;
        }
        for component in &model.components {
            let lines = component.invariants.iter().chain(&component.initial).chain(&component.marked);
            for part in lines.flat_map(|line| line.cond.conjuncts()) {
                *groups.entry(part.variables()).or_default() += 1.0;
            }
        }
        Ties::new(model, groups)
    }

    pub fn of_condition(model: &Model, cond: &Cond) -> Ties {
        fn gather(cond: &Cond, groups: &mut Groups) {
            use crate::model::CondKind::{And, Not, Or};
            *groups.entry(cond.variables()).or_default() += 1.0;
            match cond.kind() {
                And(parts) | Or(parts) => parts.iter().for_each(|part| gather(part, groups)),
                Not(inner) => gather(inner, groups),
                _ => {}
            }
        }
        let mut groups = Groups::default();
        gather(cond, &mut groups);
        Ties::new(model, groups)
    }

    fn new(model: &Model, groups: Groups) -> Ties {
        let mut all = Ties { ties: Vec::new(), of: vec![Vec::new(); model.variables.len()] };
        for (members, count) in groups.into_iter().filter(|(members, _)| members.len() > 1) {
            let members: Vec<_> = members.into_iter().map(VarId::index).collect();
            members.iter().for_each(|&member| all.of[member].push(all.ties.len()));
            all.ties.push(Tie { members, weight: count.sqrt() });
        }
        all
    }

    pub fn variables(&self) -> usize {
        self.of.len()
    }

    /// The first and the last place of each tie's members.
    pub fn extents(&self, order: &[usize]) -> impl Iterator<Item = (&Tie, usize, usize)> {
        let place = places(order);
        self.ties.iter().map(move |tie| {
            let (first, last) =
                tie.members.iter().fold((usize::MAX, 0), |(a, b), &m| (a.min(place[m]), b.max(place[m])));
            (tie, first, last)
        })
    }

    /// The weighted sum of the distances that the ties span.
    pub fn cost(&self, order: &[usize]) -> f64 {
        self.extents(order).map(|(tie, first, last)| tie.weight * (last - first) as f64).sum()
    }
}

/// The inverse of a permutation.
pub fn places(order: &[usize]) -> Vec<usize> {
    let mut place = vec![0; order.len()];
    order.iter().enumerate().for_each(|(at, &variable)| place[variable] = at);
    place
}
