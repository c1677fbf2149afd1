//! Collects the declarations of a program while its rules are made.

use crate::emit::program::{
    Array, ArrayId, Constant, ConstantId, Expr, Field, FieldId, Local, LocalId, Logic, Program, Routine, RoutineId,
    Slots, Start, Type,
};
use crate::model::{Domain, Interval, Model, VarId};
use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::sync::Arc;

pub struct Builder<'m> {
    pub model: &'m Model,
    pub fields: IndexVec<FieldId, Field>,
    pub arrays: IndexVec<ArrayId, Array>,
    pub routines: IndexVec<RoutineId, Routine>,
    pub slots: Option<Slots>,
    constants: IndexVec<ConstantId, Constant>,
    locals: IndexSet<Local, FxBuildHasher>,
    /// The first constant of each set of named values. The members of a family share theirs.
    families: FxHashMap<(String, Arc<[String]>), ConstantId>,
    first_constant: FxHashMap<VarId, ConstantId>,
}

impl<'m> Builder<'m> {
    pub fn new(model: &'m Model) -> Builder<'m> {
        Builder {
            model,
            fields: IndexVec::new(),
            routines: IndexVec::new(),
            slots: None,
            constants: IndexVec::new(),
            arrays: IndexVec::new(),
            locals: IndexSet::default(),
            families: FxHashMap::default(),
            first_constant: FxHashMap::default(),
        }
    }

    pub fn finish(self, logic: Logic, start: Option<Start>) -> Program {
        let Builder { fields, constants, arrays, routines, slots, .. } = self;
        let locals = self.locals.into_iter().collect();
        Program {
            fields,
            constants,
            arrays,
            routines,
            locals,
            slots,
            start,
            logic,
            lookaheads: Vec::new(),
            rows: Vec::new(),
        }
    }

    pub fn array(&mut self, name: impl Into<String>, ty: Type, values: Vec<i64>) -> ArrayId {
        self.arrays.push(Array { name: name.into(), ty, values, runs: Vec::new() })
    }

    /// A local that is set once.
    pub fn local(&mut self, name: impl Into<String>, ty: Type) -> LocalId {
        LocalId::new(self.locals.insert_full(Local { name: name.into(), ty, mutable: false }).0)
    }

    pub fn mutable_local(&mut self, name: impl Into<String>, ty: Type) -> LocalId {
        LocalId::new(self.locals.insert_full(Local { name: name.into(), ty, mutable: true }).0)
    }

    /// A field for one of the model's variables. Its named values become constants.
    pub fn field_for(&mut self, id: VarId, initial: i64) -> Field {
        let variable = &self.model.variables[id];
        let values = match &variable.domain {
            Domain::Bool => "true or false".to_owned(),
            Domain::Range { min, max } => format!("{min}..{max}"),
            Domain::Named(names) if names.len() <= 8 => names.join(", "),
            Domain::Named(names) => format!("one of {} values", names.len()),
        };
        let (about, ty) = (format!("{}: {values}", variable.name), type_of(&variable.domain));
        Field { name: variable.name.clone(), about, ty, initial: self.value(id, initial) }
    }

    /// The fields by which a caller tells the plant's initial state.
    pub fn given(&mut self, open: &[VarId], initial: &[i64]) -> IndexVec<FieldId, (Field, Interval)> {
        let variables = &self.model.variables;
        open.iter().map(|&id| (self.field_for(id, initial[id.index()]), variables[id].domain.bounds())).collect()
    }

    /// A value in a variable's domain, by its name if it has one.
    pub fn value(&mut self, id: VarId, value: i64) -> Expr {
        let variable = &self.model.variables[id];
        let names = match &variable.domain {
            Domain::Bool => return Expr::Bool(value != 0),
            Domain::Range { .. } => return Expr::Number(value),
            Domain::Named(names) => names,
        };
        let first = self.first_constant.entry(id).or_insert_with(|| {
            *self.families.entry((without_indices(&variable.name), names.clone())).or_insert_with_key(|(family, _)| {
                let (first, ty) = (self.constants.next_idx(), type_of(&variable.domain));
                let constant = |(name, value)| Constant { name: format!("{family}.{name}"), ty, value };
                self.constants.extend(names.iter().zip(0..).map(constant));
                first
            })
        });
        Expr::Constant(*first + value as usize)
    }
}

pub fn type_of(domain: &Domain) -> Type {
    match domain {
        Domain::Bool => Type::Bool,
        Domain::Range { .. } => Type::holding(domain.bounds()),
        Domain::Named(_) => Type::counting_to(domain.bounds().max),
    }
}

/// `Machine.mode` for `Machine[2].mode`.
fn without_indices(name: &str) -> String {
    let mut pieces = name.split('[');
    let head = pieces.next().unwrap_or_default();
    pieces.fold(head.to_owned(), |kept, piece| kept + piece.split_once(']').map_or(piece, |(_, after)| after))
}
