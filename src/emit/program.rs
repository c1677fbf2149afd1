//! A supervisor as a program in a tiny typed language, which each back end only has to spell.
//!
//! Evaluation is total and has no effects: no operation overflows its type, divides by zero or indexes past an array,
//! whether or not `and` and `or` stop early. Both operands of an operator have the same type. Everything that a
//! program declares is used.

use crate::model::{Comparison, Interval};
use index_vec::{IndexVec, define_index_type};

define_index_type! {
    /// A part of a [`Program`]'s state.
    pub struct FieldId = u32;
}

define_index_type! {
    /// A named value of a [`Program`].
    pub struct ConstantId = u32;
}

define_index_type! {
    /// A read-only array of a [`Program`].
    pub struct ArrayId = u32;
}

define_index_type! {
    /// A helper function of a [`Program`].
    pub struct RoutineId = u32;
}

define_index_type! {
    /// A parameter or a temporary of a [`Program`].
    pub struct LocalId = u32;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    Bool,
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    I64,
}

impl Type {
    /// The narrowest integer type that holds `range`. A signed one is preferred, so that `x - 1` needs no cast.
    pub fn holding(range: Interval) -> Type {
        Type::first_of(&[Type::I8, Type::U8, Type::I16, Type::U16, Type::I32, Type::U32], range)
    }

    pub fn signed(range: Interval) -> Type {
        Type::first_of(&[Type::I8, Type::I16, Type::I32], range)
    }

    /// The narrowest type for the numbers from 0 to `max`.
    pub fn counting_to(max: i64) -> Type {
        Type::first_of(&[Type::U8, Type::U16, Type::U32], Interval { min: 0, max })
    }

    fn first_of(types: &[Type], range: Interval) -> Type {
        types.iter().copied().find(|ty| ty.holds(range)).unwrap_or(Type::I64)
    }

    pub fn range(self) -> Interval {
        let (min, max) = match self {
            Type::Bool => (0, 1),
            Type::U8 | Type::U16 | Type::U32 => (0, (1 << self.bits()) - 1),
            _ => (i64::MIN >> (64 - self.bits()), i64::MAX >> (64 - self.bits())),
        };
        Interval { min, max }
    }

    pub fn holds(self, range: Interval) -> bool {
        self.range().contains(range.min) && self.range().contains(range.max)
    }

    pub fn is_signed(self) -> bool {
        self.range().min < 0
    }

    pub fn bytes(self) -> usize {
        match self {
            Type::Bool | Type::U8 | Type::I8 => 1,
            Type::U16 | Type::I16 => 2,
            Type::U32 | Type::I32 => 4,
            Type::I64 => 8,
        }
    }

    pub fn bits(self) -> usize {
        8 * self.bytes()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    /// May round down or towards zero: programs give the same results either way.
    Quotient,
    /// What that quotient leaves.
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extremum {
    Min,
    Max,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    Bool(bool),
    /// Takes its type from where it stands.
    Number(i64),
    /// A number that nothing around it gives a type to.
    Typed(i64, Type),
    Constant(ConstantId),
    Field(FieldId),
    /// A value of the plant's initial state.
    Given(FieldId),
    Local(LocalId),
    /// The number of the event in question.
    Event(Type),
    Element(ArrayId, Box<Expr>),
    /// The value of the one of [`Slots::values`] that has this index.
    Slot(Box<Expr>),
    Call(RoutineId, Vec<Expr>),
    /// From the first type to the second, which holds the value.
    Cast(Type, Type, Box<Expr>),
    Arithmetic(Operator, Box<Expr>, Box<Expr>),
    Extremum(Extremum, Type, Box<Expr>, Box<Expr>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    /// Whether a value that is not negative has the one bit that is set in a mask.
    HasBit(Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    All(Vec<Expr>),
    Any(Vec<Expr>),
    /// An integer: the second if the first holds, else the third.
    Choose(Box<Expr>, Box<Expr>, Box<Expr>),
}

impl Expr {
    /// The conjunction, flattened and without `true`.
    pub fn all(parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Expr::Bool(true) => {}
                Expr::All(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() > 1 { Expr::All(flat) } else { flat.pop().unwrap_or(Expr::Bool(true)) }
    }

    /// The disjunction, flattened.
    pub fn any(parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Expr::Any(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() > 1 { Expr::Any(flat) } else { flat.pop().unwrap_or(Expr::Bool(false)) }
    }

    pub fn negated(self) -> Expr {
        match self {
            Expr::Bool(value) => Expr::Bool(!value),
            Expr::Not(inner) => *inner,
            Expr::Compare(comparison, left, right) => Expr::Compare(comparison.opposite(), left, right),
            other => Expr::Not(Box::new(other)),
        }
    }

    pub fn compare(self, comparison: Comparison, right: Expr) -> Expr {
        Expr::Compare(comparison, Box::new(self), Box::new(right))
    }

    pub fn apply(self, operator: Operator, right: Expr) -> Expr {
        Expr::Arithmetic(operator, Box::new(self), Box::new(right))
    }

    pub fn cast(self, from: Type, to: Type) -> Expr {
        if from == to { self } else { Expr::Cast(from, to, Box::new(self)) }
    }

    pub fn choose(self, then: Expr, otherwise: Expr) -> Expr {
        Expr::Choose(Box::new(self), Box::new(then), Box::new(otherwise))
    }

    pub fn element(array: ArrayId, index: Expr) -> Expr {
        Expr::Element(array, Box::new(index))
    }

    /// The expressions that it is made of.
    pub fn parts_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Expr::Element(_, inner) | Expr::Slot(inner) | Expr::Cast(_, _, inner) | Expr::Not(inner) => vec![inner],
            Expr::Arithmetic(_, left, right)
            | Expr::Extremum(_, _, left, right)
            | Expr::Compare(_, left, right)
            | Expr::HasBit(left, right) => vec![left, right],
            Expr::Call(_, parts) | Expr::All(parts) | Expr::Any(parts) => parts.iter_mut().collect(),
            Expr::Choose(cond, then, otherwise) => vec![cond, then, otherwise],
            _ => Vec::new(),
        }
    }

    /// Visits it and everything in it.
    pub fn visit(&self, visit: &mut impl FnMut(&Expr)) {
        visit(self);
        match self {
            Expr::Element(_, inner) | Expr::Slot(inner) | Expr::Cast(_, _, inner) | Expr::Not(inner) => {
                inner.visit(visit)
            }
            Expr::Arithmetic(_, left, right)
            | Expr::Extremum(_, _, left, right)
            | Expr::Compare(_, left, right)
            | Expr::HasBit(left, right) => [left, right].into_iter().for_each(|part| part.visit(visit)),
            Expr::Call(_, parts) | Expr::All(parts) | Expr::Any(parts) => {
                parts.iter().for_each(|part| part.visit(visit))
            }
            Expr::Choose(cond, then, otherwise) => {
                [cond, then, otherwise].into_iter().for_each(|part| part.visit(visit))
            }
            _ => {}
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stmt {
    /// Declares a local, with its first value.
    Let(LocalId, Expr),
    Set(LocalId, Expr),
    Store(FieldId, Expr),
    /// Runs the first arm whose condition holds, or else the last list. No arm is empty.
    If(Vec<(Expr, Vec<Stmt>)>, Vec<Stmt>),
    /// Its condition calls no routine.
    While(Expr, Vec<Stmt>),
}

impl Stmt {
    /// Visits every expression in it.
    pub fn visit(&self, visit: &mut impl FnMut(&Expr)) {
        match self {
            Stmt::Let(_, value) | Stmt::Set(_, value) | Stmt::Store(_, value) => value.visit(visit),
            Stmt::If(arms, otherwise) => {
                arms.iter().for_each(|(cond, _)| cond.visit(visit));
                arms.iter().flat_map(|(_, body)| body).chain(otherwise).for_each(|stmt| stmt.visit(visit));
            }
            Stmt::While(cond, body) => {
                cond.visit(visit);
                body.iter().for_each(|stmt| stmt.visit(visit));
            }
        }
    }
}

/// Something that holds a value: a part of the supervisor's state, or of the plant's initial state.
#[derive(Clone, Debug)]
pub struct Field {
    /// In the model's spelling, like every name here.
    pub name: String,
    pub about: String,
    pub ty: Type,
    /// In the first initial state that the supervisor accepts.
    pub initial: Expr,
}

#[derive(Clone, Debug)]
pub struct Constant {
    pub name: String,
    pub ty: Type,
    pub value: i64,
}

/// It is never empty.
#[derive(Clone, Debug)]
pub struct Array {
    pub name: String,
    pub ty: Type,
    pub values: Vec<i64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Local {
    pub name: String,
    pub ty: Type,
    pub mutable: bool,
}

/// A function without effects, which calls no other.
#[derive(Clone, Debug)]
pub struct Routine {
    pub name: String,
    pub about: String,
    pub reads_state: bool,
    pub parameters: Vec<LocalId>,
    pub body: Vec<Stmt>,
    pub result: Expr,
    pub ty: Type,
}

/// The values whose bits the decision diagrams test.
#[derive(Clone, Debug)]
pub struct Slots {
    pub index_type: Type,
    pub value_type: Type,
    pub values: Vec<Expr>,
}

/// When an event may occur, and what happens if it does.
#[derive(Clone, Debug)]
pub struct Rule {
    pub enabled: Expr,
    pub action: Vec<Stmt>,
}

#[derive(Clone, Debug)]
pub enum Logic {
    /// One rule for all events, which reads [`Expr::Event`].
    Shared(Rule),
    /// A rule for each event, in their order.
    PerEvent(Vec<Rule>),
}

/// How to start where the plant has several initial states.
#[derive(Clone, Debug)]
pub struct Start {
    /// The variables whose initial values the model leaves open, and their ranges.
    pub given: IndexVec<FieldId, (Field, Interval)>,
    /// Runs on the default initial state, once the given values are known to be in range.
    pub body: Vec<Stmt>,
    /// Read afterwards.
    pub accepted: Expr,
}

impl Start {
    /// Whether a given value is outside its range. `possible` says which values a type has in the target language.
    pub fn out_of_range(&self, possible: impl Fn(Type) -> Interval) -> Option<Expr> {
        let mut faults = Vec::new();
        for (id, (field, range)) in self.given.iter_enumerated().filter(|(_, (field, _))| field.ty != Type::Bool) {
            let beyond = |comparison, end| Expr::Given(id).compare(comparison, Expr::Number(end));
            faults.extend((possible(field.ty).min < range.min).then(|| beyond(Comparison::Less, range.min)));
            faults.extend((possible(field.ty).max > range.max).then(|| beyond(Comparison::Greater, range.max)));
        }
        (!faults.is_empty()).then(|| Expr::any(faults))
    }
}

#[derive(Clone, Debug)]
pub struct Program {
    pub fields: IndexVec<FieldId, Field>,
    pub constants: IndexVec<ConstantId, Constant>,
    pub arrays: IndexVec<ArrayId, Array>,
    pub routines: IndexVec<RoutineId, Routine>,
    pub locals: IndexVec<LocalId, Local>,
    pub slots: Option<Slots>,
    pub start: Option<Start>,
    pub logic: Logic,
}

impl Program {
    pub fn rules(&self) -> &[Rule] {
        match &self.logic {
            Logic::Shared(rule) => std::slice::from_ref(rule),
            Logic::PerEvent(rules) => rules,
        }
    }

    /// Visits every expression of the rules.
    pub fn visit_rules(&self, visit: &mut impl FnMut(&Expr)) {
        for rule in self.rules() {
            rule.enabled.visit(visit);
            rule.action.iter().for_each(|stmt| stmt.visit(visit));
        }
    }

    /// About how many bytes it compiles to.
    pub fn size(&self) -> usize {
        const BYTES_PER_OPERATION: usize = 4;
        let mut operations = 0;
        self.visit_rules(&mut |_| operations += 1);
        let data: usize = self.arrays.iter().map(|array| array.values.len() * array.ty.bytes()).sum();
        data + operations * BYTES_PER_OPERATION
    }
}
