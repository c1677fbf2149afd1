//! Expressions and statements.

use super::{ArrayId, ConstantId, FieldId, LocalId, RoutineId, Type};
use crate::model::Comparison;
use std::collections::BTreeSet;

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
    /// The value of the one of [`Slots::values`](super::Slots::values) that has this index.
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
    /// Adds the fields that it may change to `fields`.
    pub fn stored(&self, fields: &mut BTreeSet<FieldId>) {
        match self {
            Stmt::Let(..) | Stmt::Set(..) => {}
            Stmt::Store(id, _) => drop(fields.insert(*id)),
            Stmt::If(arms, otherwise) => {
                arms.iter().flat_map(|(_, body)| body).chain(otherwise).for_each(|stmt| stmt.stored(fields));
            }
            Stmt::While(_, body) => body.iter().for_each(|stmt| stmt.stored(fields)),
        }
    }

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
