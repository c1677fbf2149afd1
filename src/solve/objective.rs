//! What the supervisor must achieve, over numbered colours.

use super::{Colour, Colours};
use crate::model::{Cond, Formula, Model, Role};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub struct Objective {
    /// The distinct conditions under `inf` and `fin`. A step shows the colours whose conditions hold on it.
    pub colours: Vec<Cond>,
    /// `None` for a terminating model.
    pub liveness: Option<Liveness>,
}

/// The two conditions of the obliging game.
pub struct Liveness {
    /// A ⇒ S: every run must satisfy it.
    pub strong: Formula<Colour>,
    /// A, and marked states infinitely often: some continuation of every run must satisfy it.
    pub weak: Formula<Colour>,
}

impl Objective {
    pub fn of(model: &Model) -> Objective {
        if model.is_terminating() {
            return Objective { colours: Vec::new(), liveness: None };
        }
        let mut colours: IndexSet<Cond, FxBuildHasher> = IndexSet::default();
        let mut number = |formula: Formula<Cond>| {
            formula.substitute(&mut |cond| match cond.as_constant() {
                Some(value) => Formula::constant(value),
                None => Formula::Inf(colours.insert_full(cond.clone()).0),
            })
        };
        let assumed = number(model.acceptance(Role::Plant));
        let strong = Formula::any([assumed.clone().negated(), number(model.acceptance(Role::Spec))]);
        let weak = Formula::all([assumed, number(Formula::Inf(model.marked()))]);
        Objective { colours: colours.into_iter().collect(), liveness: Some(Liveness { strong, weak }) }
    }

    /// The extra colour of a step on which the plant deviates from the supervisor's proposal.
    pub fn deviation(&self) -> Colour {
        self.colours.len()
    }

    /// Every colour, the deviation included.
    pub fn all_colours(&self) -> Colours {
        let mut all = self.no_colours();
        all.insert_range(..);
        all
    }

    pub fn no_colours(&self) -> Colours {
        Colours::with_capacity(self.colours.len() + 1)
    }
}
