//! What a model asks of the closed loop's runs, as formulas over numbered conditions.

use crate::model::{ComponentId, Cond, EventId, Formula, Model, Role, State};
use crate::source::Span;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A place in [`Demands::atoms`].
pub type Atom = usize;

/// A line of the model. The members of a family share their spans.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    pub component: ComponentId,
    pub span: Span,
}

/// One line of the model, as a condition on infinite runs.
pub struct Clause {
    pub formula: Formula<Atom>,
    pub origin: Origin,
}

/// The acceptance and `marked` lines of a non-terminating model.
pub struct Demands {
    /// The conditions on steps that the formulas count.
    pub atoms: IndexSet<Cond, FxBuildHasher>,
    /// What every finite run must still be able to satisfy: the plants' lines, and the `marked` lines together.
    pub weak: Formula<Atom>,
    /// The lines behind `weak`, each on its own.
    pub hopes: Vec<Clause>,
    /// What no infinite run may satisfy: the plants' lines, but not all of the specs'.
    pub breach: Formula<Atom>,
    guarantees: Vec<Clause>,
}

impl Demands {
    pub fn of(model: &Model) -> Demands {
        let mut atoms = IndexSet::default();
        let mut recurs = |cond: &Cond| Formula::Inf(atoms.insert_full(cond.clone()).0);
        let [mut hopes, guarantees] = [Role::Plant, Role::Spec].map(|role| {
            let lines = acceptance_lines(model).filter(|(origin, _)| model.components[origin.component].role == role);
            lines.map(|(origin, formula)| Clause { formula: formula.substitute(&mut recurs), origin }).collect()
        });
        let together = |clauses: &Vec<Clause>| Formula::all(clauses.iter().map(|clause| clause.formula.clone()));
        let breach = Formula::all([together(&guarantees).negated(), together(&hopes)]);
        let weak = Formula::all([together(&hopes), recurs(&model.marked())]);
        hopes.extend(marked_lines(model).map(|(origin, cond)| Clause { formula: recurs(cond), origin }));
        Demands { atoms, weak, hopes, breach, guarantees }
    }

    /// The specs' lines that fail on a run which repeats `cycle` for ever.
    pub fn broken_by(&self, cycle: &[(State, EventId)]) -> Vec<Origin> {
        let recurs = |&atom: &Atom| cycle.iter().any(|(state, event)| self.atoms[atom].holds_on(state, Some(*event)));
        self.guarantees.iter().filter(|line| !line.formula.holds(&recurs)).map(|line| line.origin).collect()
    }
}

pub fn acceptance_lines(model: &Model) -> impl Iterator<Item = (Origin, &Formula<Cond>)> {
    model.components.iter_enumerated().flat_map(|(component, lines)| {
        lines.acceptance.iter().map(move |line| (Origin { component, span: line.span }, &line.formula))
    })
}

pub fn marked_lines(model: &Model) -> impl Iterator<Item = (Origin, &Cond)> {
    model.components.iter_enumerated().flat_map(|(component, lines)| {
        lines.marked.iter().map(move |line| (Origin { component, span: line.span }, &line.cond))
    })
}

/// The parts of a conjunction; anything else is its own only part.
pub fn conjuncts(formula: &Formula<Atom>) -> &[Formula<Atom>] {
    if let Formula::And(parts) = formula { parts } else { std::slice::from_ref(formula) }
}

/// What is left of `formula` on runs that show only atoms which are `present`.
pub fn among(formula: &Formula<Atom>, mut present: impl FnMut(Atom) -> bool) -> Formula<Atom> {
    formula.substitute(&mut |&atom| if present(atom) { Formula::Inf(atom) } else { Formula::constant(false) })
}

/// Whether `formula` holds on a run that shows all its atoms again and again.
pub fn holds_if_all_recur(formula: &Formula<Atom>) -> bool {
    formula.holds(&|_| true)
}

/// The conjunction `parts` once for each alternative of the disjunction `parts[at]`.
pub fn cases(parts: &[Formula<Atom>], at: usize) -> Vec<Formula<Atom>> {
    let Formula::Or(alternatives) = &parts[at] else { return vec![Formula::all(parts.iter().cloned())] };
    let with = |choice| Formula::all(parts[..at].iter().chain([choice]).chain(&parts[at + 1..]).cloned());
    alternatives.iter().map(with).collect()
}

/// Atoms that a cycle must show to satisfy `formula`, given that showing all of them would.
pub fn needed(formula: &Formula<Atom>) -> Vec<Atom> {
    match formula {
        Formula::Inf(atom) => vec![*atom],
        Formula::Fin(_) => Vec::new(),
        Formula::And(parts) => parts.iter().flat_map(needed).collect(),
        Formula::Or(parts) => parts.iter().find(|part| holds_if_all_recur(part)).map_or_else(Vec::new, needed),
    }
}
