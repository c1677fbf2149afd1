//! Types, and the names that stand for values: constants, algebraic variables and value parameters.

use super::ast::{DataType, DataTypeKind, Expression, Name};
use super::elaborate::{Elaborator, Failed, Outcome};
use super::expr::{Expr, Kind, Type};
use super::network::{Let, qualified};
use super::scope::{ScopeId, Symbol};
use super::unsupported;
use crate::model::Interval;
use crate::source::Span;
use crate::syntax::foreign::fault;
use index_vec::define_index_type;
use std::collections::BTreeSet;
use std::rc::Rc;

define_index_type! {
    pub struct PendingId = u32;
}

/// What an expression comes to. Lists and sets exist only while the model is translated.
#[derive(Clone)]
pub enum Value {
    Scalar(Expr),
    List(Rc<[Expr]>),
    /// Constants of one type, which an empty set may lack.
    Set(Option<Type>, Rc<BTreeSet<i64>>),
}

/// A type with its aliases resolved.
#[derive(Clone, Copy)]
pub enum Shape {
    /// A plain `int` has no bounds.
    Scalar(Type, Option<Interval>),
    Collection,
    String,
    Void,
}

/// A name whose value is worked out when it is first needed.
#[derive(Clone)]
pub struct Pending<'a> {
    pub name: &'a Name,
    pub data_type: &'a DataType,
    pub scope: ScopeId,
    pub formula: Formula<'a>,
    pub constant: bool,
    pub progress: Progress,
}

#[derive(Clone, Copy)]
pub enum Formula<'a> {
    Declared(&'a Expression),
    /// An argument, and the scope in which it is written.
    Argument(&'a Expression, ScopeId),
    /// One equation in the scope, or one in each location.
    Equations,
}

#[derive(Clone)]
pub enum Progress {
    Untouched,
    Begun,
    Done(Outcome<Value>),
}

impl<'a> Pending<'a> {
    pub fn new(name: &'a Name, data_type: &'a DataType, scope: ScopeId, formula: Formula<'a>) -> Pending<'a> {
        Pending { name, data_type, scope, formula, constant: false, progress: Progress::Untouched }
    }
}

impl<'a> Elaborator<'a> {
    pub fn shape(&mut self, scope: ScopeId, data_type: &DataType) -> Outcome<Shape> {
        let up_to = |max: usize| Some(Interval { min: 0, max: max as i64 });
        Ok(match &data_type.kind {
            DataTypeKind::Bool => Shape::Scalar(Type::Bool, up_to(1)),
            DataTypeKind::Int(None) => Shape::Scalar(Type::Int, None),
            DataTypeKind::Int(Some(ends)) => {
                let (min, max) =
                    (self.constant(scope, &ends[0], Type::Int)?, self.constant(scope, &ends[1], Type::Int)?);
                if min > max {
                    let label = format!("from {min} to {max}");
                    return self.fail(fault("empty-range", "this range is empty", data_type.span, label));
                }
                Shape::Scalar(Type::Int, Some(Interval { min, max }))
            }
            DataTypeKind::Void => Shape::Void,
            DataTypeKind::String => Shape::String,
            DataTypeKind::Collection => Shape::Collection,
            DataTypeKind::Unsupported(what) => return self.fail(unsupported(what, data_type.span)),
            DataTypeKind::Named(name) => match self.resolve(scope, name)? {
                Symbol::Enum(id) => Shape::Scalar(Type::Enum(id), up_to(self.network.enums[id].literals.len() - 1)),
                Symbol::Alias(meant, home) => self.deeper(name.span, |this| this.shape(home, meant))?,
                other => return self.wrong_kind(name, other, "a type"),
            },
        })
    }

    /// The value of a constant, an algebraic variable or a parameter, which is used at `span`.
    pub fn value_of(&mut self, id: PendingId, span: Span) -> Outcome<Value> {
        let pending = self.pending[id].clone();
        match pending.progress {
            Progress::Done(value) => value,
            Progress::Begun => {
                let title = format!("`{}` is defined in terms of itself", pending.name.text);
                self.fail(fault("cycle", title, span, "used here").label(pending.name.span, "declared here"))
            }
            Progress::Untouched => {
                self.pending[id].progress = Progress::Begun;
                let received = self.received.take();
                let value = self.deeper(span, |this| this.work_out(&pending));
                (self.received, self.pending[id].progress) = (received, Progress::Done(value.clone()));
                value
            }
        }
    }

    fn work_out(&mut self, pending: &Pending<'a>) -> Outcome<Value> {
        let &Pending { name, data_type, scope, formula, .. } = pending;
        let value = match (self.shape(scope, data_type)?, formula) {
            (Shape::Scalar(ty, _), Formula::Declared(value)) => self.typed(scope, value, ty)?,
            (Shape::Scalar(ty, _), Formula::Argument(value, outside)) => self.typed(outside, value, ty)?,
            (Shape::Scalar(ty, _), Formula::Equations) => self.solve_equations(scope, name, ty)?,
            (Shape::Collection, Formula::Declared(value)) => return self.collection(scope, value),
            (Shape::Collection, Formula::Argument(value, outside)) => return self.collection(outside, value),
            (shape, _) => return self.no_scalar(shape, data_type.span),
        };
        if pending.constant && value.as_constant().is_none() {
            let title = format!("the constant `{}` depends on the state", name.text);
            return self.fail(fault("not-constant", title, name.span, "declare it with `alg`"));
        }
        if matches!(formula, Formula::Argument(..)) && value.is_atom() {
            return Ok(Value::Scalar(value));
        }
        Ok(Value::Scalar(self.name_value(scope, &name.text, value)))
    }

    fn collection(&mut self, scope: ScopeId, expression: &Expression) -> Outcome<Value> {
        match self.evaluate(scope, expression)? {
            Value::Scalar(found) => self.wrong_type(expression.span, found.ty, "a list or a set"),
            collection => Ok(collection),
        }
    }

    pub fn no_scalar<T>(&mut self, shape: Shape, span: Span) -> Outcome<T> {
        self.fail(match shape {
            Shape::Scalar(..) => {
                unsupported("variables of type `int` without a range", span).hint("write `int[0..9]`, say")
            }
            Shape::Collection => unsupported("lists and sets that change", span),
            Shape::String => unsupported("strings", span),
            Shape::Void => fault("wrong-type", "only a channel can be `void`", span, "has no values"),
        })
    }

    fn solve_equations(&mut self, scope: ScopeId, name: &Name, ty: Type) -> Outcome<Expr> {
        let find = |equations: &'a [(Name, Expression)]| {
            equations.iter().find(|(defined, _)| defined.text == name.text).map(|(_, value)| value)
        };
        let bodies = self.scopes[scope].bodies.clone();
        if let Some(value) = bodies.iter().find_map(|body| find(&body.claims.equations)) {
            return self.typed(scope, value, ty);
        }
        let locations = bodies.iter().flat_map(|body| &body.locations);
        let values: Option<Vec<_>> = locations.map(|location| find(&location.claims.equations)).collect();
        let Some((automaton, values)) = self.scopes[scope].automaton.zip(values) else {
            let label = "needs a value, an equation, or an equation in every location";
            return self.fail(fault("missing-value", format!("`{}` has no value", name.text), name.span, label));
        };
        let mut cases = Vec::new();
        for (location, value) in values.into_iter().enumerate() {
            cases.push((self.network.at(automaton, location), self.typed(scope, value, ty)?));
        }
        let (_, last) = cases.pop().ok_or(Failed)?;
        self.bounded(Expr::first_of(&cases, last), name.span)
    }

    /// Declares a `let` for `value`, and refers to it.
    fn name_value(&mut self, scope: ScopeId, name: &str, value: Expr) -> Expr {
        let (name, rank) = (qualified(&self.scopes[scope].path, name), self.scopes[scope].rank);
        let (ty, bounds) = (value.ty, value.bounds);
        Expr::new(Kind::Let(self.network.lets.push(Let { name, value: value.clone(), rank }), value), ty, bounds)
    }

    /// `value` in a form that is short enough to write several times.
    pub fn shared(&mut self, scope: ScopeId, value: Expr) -> Expr {
        let short = value.receives || value.is_atom() || value.kind.children().iter().all(Expr::is_atom);
        if short { value } else { self.name_value(scope, "term", value) }
    }
}
