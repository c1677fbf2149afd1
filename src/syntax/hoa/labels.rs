//! The Boolean formulas on an automaton's edges.

use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

define_index_type! {
    pub struct LabelId = u32;
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    Constant(bool),
    Proposition(usize),
    Not(LabelId),
    All(Vec<LabelId>),
    Any(Vec<LabelId>),
}

impl Label {
    pub fn parts(&self) -> &[LabelId] {
        match self {
            Label::Constant(_) | Label::Proposition(_) => &[],
            Label::Not(inner) => std::slice::from_ref(inner),
            Label::All(parts) | Label::Any(parts) => parts,
        }
    }
}

/// Every formula and subformula once, each after its parts. So an alias costs nothing however often it is used.
#[derive(Default)]
pub struct Labels {
    all: IndexSet<Label, FxBuildHasher>,
    depths: IndexVec<LabelId, usize>,
}

impl Labels {
    pub fn add(&mut self, label: Label) -> LabelId {
        match label {
            Label::All(parts) | Label::Any(parts) if parts.len() == 1 => parts[0],
            Label::All(parts) if parts.is_empty() => self.add(Label::Constant(true)),
            _ => {
                let depth = label.parts().iter().map(|&part| self.depths[part] + 1).max().unwrap_or(0);
                let (index, is_new) = self.all.insert_full(label);
                if is_new { self.depths.push(depth) } else { LabelId::new(index) }
            }
        }
    }

    pub fn get(&self, id: LabelId) -> &Label {
        &self.all[id.index()]
    }

    pub fn depth(&self, id: LabelId) -> usize {
        self.depths[id]
    }

    /// A value for each label, which `value` computes from those of the labels before it.
    pub fn fold<T>(&self, mut value: impl FnMut(&Label, &IndexVec<LabelId, T>) -> T) -> IndexVec<LabelId, T> {
        let mut values = IndexVec::with_capacity(self.all.len());
        for label in &self.all {
            values.push(value(label, &values));
        }
        values
    }

    /// The size of each label with its aliases written out, given that of each proposition.
    pub fn sizes(&self, proposition: impl Fn(usize) -> u64) -> IndexVec<LabelId, u64> {
        self.fold(|label, sizes| match label {
            Label::Proposition(number) => proposition(*number),
            _ => label.parts().iter().fold(1, |size: u64, &part| size.saturating_add(sizes[part])),
        })
    }
}
