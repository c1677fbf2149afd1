//! Resolves and type-checks expressions.

use super::ast::{Branch, Expression, ExpressionKind, Infix, Name, Prefix};
use super::elaborate::{Elaborator, Failed, Outcome};
use super::expr::{Expr, Kind, Type};
use super::scope::{ScopeId, Symbol};
use super::unsupported;
use super::value::Value;
use crate::model::Interval;
use crate::source::Span;
use crate::syntax::foreign::fault;
use std::collections::BTreeSet;

/// Limits on an expression with every algebraic variable written out.
const MAX_DEPTH: usize = 200;
const MAX_SIZE: usize = 1_000_000;

impl Elaborator<'_> {
    pub fn evaluate(&mut self, scope: ScopeId, expression: &Expression) -> Outcome<Value> {
        self.spend(1, expression.span)?;
        let value = self.deeper(expression.span, |this| this.evaluate_kind(scope, expression))?;
        if let Value::Scalar(scalar) = &value {
            self.bounded(scalar.clone(), expression.span)?;
        }
        Ok(value)
    }

    /// Fails if `value` is too large to work with.
    pub fn bounded(&mut self, value: Expr, span: Span) -> Outcome<Expr> {
        let (code, title, label) = if value.depth > MAX_DEPTH {
            ("limit", "this expression is nested too deeply", format!("over {MAX_DEPTH} levels when written out"))
        } else if value.size > MAX_SIZE {
            ("limit", "this expression is too large", format!("over {MAX_SIZE} terms when written out"))
        } else if value.bounds == Interval::ALL {
            ("overflow", "this value may be too large", "needs over 64 bits".to_string())
        } else {
            return Ok(value);
        };
        self.fail(fault(code, title, span, label))
    }

    pub fn scalar(&mut self, scope: ScopeId, expression: &Expression) -> Outcome<Expr> {
        let value = self.evaluate(scope, expression)?;
        self.expect(value, None, expression.span)
    }

    pub fn typed(&mut self, scope: ScopeId, expression: &Expression, ty: Type) -> Outcome<Expr> {
        let value = self.evaluate(scope, expression)?;
        self.expect(value, Some(ty), expression.span)
    }

    /// The conjunction of `predicates`.
    pub fn predicate(&mut self, scope: ScopeId, predicates: &[Expression]) -> Outcome<Expr> {
        let parts: Vec<_> = predicates.iter().map(|part| self.typed(scope, part, Type::Bool)).collect();
        parts.into_iter().collect::<Outcome<Vec<_>>>().map(Expr::all)
    }

    pub fn constant(&mut self, scope: ScopeId, expression: &Expression, ty: Type) -> Outcome<i64> {
        let value = self.typed(scope, expression, ty)?;
        value.as_constant().map_or_else(|| self.not_constant(expression.span), Ok)
    }

    pub fn not_constant<T>(&mut self, span: Span) -> Outcome<T> {
        self.fail(fault("not-constant", "this must be a constant", span, "depends on the state"))
    }

    /// `value` as a scalar, of type `ty` if one is given.
    pub fn expect(&mut self, value: Value, ty: Option<Type>, span: Span) -> Outcome<Expr> {
        match (value, ty) {
            (Value::Scalar(found), Some(ty)) if found.ty != ty => self.wrong_type(span, found.ty, &self.describe(ty)),
            (Value::Scalar(found), _) => Ok(found),
            _ => self.fail(unsupported("lists and sets in this place", span)),
        }
    }

    pub fn wrong_type<T>(&mut self, span: Span, found: Type, expected: &str) -> Outcome<T> {
        self.fail(fault(
            "wrong-type",
            format!("expected {expected}"),
            span,
            format!("this is {}", self.describe(found)),
        ))
    }

    fn describe(&self, ty: Type) -> String {
        match ty {
            Type::Bool => "a `bool`".to_string(),
            Type::Int => "an `int`".to_string(),
            Type::Enum(id) => format!("a value of `{}`", self.network.enums[id].name),
        }
    }

    fn evaluate_kind(&mut self, scope: ScopeId, expression: &Expression) -> Outcome<Value> {
        let span = expression.span;
        let scalar = match &expression.kind {
            ExpressionKind::Bool(truth) => Ok(Expr::truth(*truth)),
            ExpressionKind::Number(number) => Ok(Expr::number(*number)),
            ExpressionKind::Name(name) => return self.named(scope, name),
            ExpressionKind::Chain(first, links) => return self.chain(scope, first, links),
            ExpressionKind::List(elements) => return Ok(Value::List(self.elements(scope, elements)?.into())),
            ExpressionKind::Set(elements) => return self.set(scope, elements),
            ExpressionKind::Prefixed(prefixes, operand) => self.prefixed(scope, prefixes, operand),
            ExpressionKind::Indexed(list, indices) => self.indexed(scope, list, indices),
            ExpressionKind::Call(function, arguments) => self.call(scope, function, arguments),
            ExpressionKind::If(branches, otherwise) => self.conditional(scope, branches, otherwise),
            ExpressionKind::Switch(subject, cases, otherwise) => {
                self.switch(scope, subject, cases, otherwise.as_deref())
            }
            ExpressionKind::Received => self.received_value(span),
            ExpressionKind::This => self.refuse("references to `self` outside a `switch`", span),
            ExpressionKind::Tuple(_) => self.refuse("tuples", span),
            ExpressionKind::Unsupported(what) => self.refuse(what, span),
        };
        scalar.map(Value::Scalar)
    }

    pub fn refuse<T>(&mut self, what: &str, span: Span) -> Outcome<T> {
        self.fail(unsupported(what, span))
    }

    fn received_value(&mut self, span: Span) -> Outcome<Expr> {
        let any_int = Interval { min: i32::MIN.into(), max: i32::MAX.into() };
        let title = "`?` belongs in the updates of an edge that receives a value";
        match self.received {
            Some(ty) => Ok(Expr::new(Kind::Received, ty, any_int)),
            None => self.fail(fault("wrong-type", title, span, "nothing is received here")),
        }
    }

    fn named(&mut self, scope: ScopeId, name: &Name) -> Outcome<Value> {
        Ok(Value::Scalar(match self.resolve(scope, name)? {
            Symbol::Value(id) => return self.value_of(id, name.span),
            Symbol::Variable(_) if !self.variables_typed => return self.not_constant(name.span),
            Symbol::Variable(id) if self.network.variables[id].bounds == Interval::ALL => return Err(Failed),
            Symbol::Variable(id) => self.network.read(id),
            Symbol::Location(automaton, index) => self.network.at(automaton, index),
            Symbol::Literal(id, index) => Expr::constant(Type::Enum(id), index as i64),
            other => return self.wrong_kind(name, other, "a value"),
        }))
    }

    fn prefixed(&mut self, scope: ScopeId, prefixes: &[Prefix], operand: &Expression) -> Outcome<Expr> {
        let mut value = self.scalar(scope, operand)?;
        for &prefix in prefixes.iter().rev() {
            let ty = if prefix == Prefix::Not { Type::Bool } else { Type::Int };
            value = self.expect(Value::Scalar(value), Some(ty), operand.span)?;
            value = match prefix {
                Prefix::Not => value.negated(),
                Prefix::Minus => self.bounded(value.minus(), operand.span)?,
                Prefix::Plus => value,
            };
        }
        Ok(value)
    }

    fn chain(&mut self, scope: ScopeId, first: &Expression, links: &[(Infix, Expression)]) -> Outcome<Value> {
        let (mut left, mut span) = (self.evaluate(scope, first)?, first.span);
        if let (Value::Scalar(_), operator @ (Infix::And | Infix::Or)) = (&left, links[0].0) {
            let mut parts = vec![self.expect(left, Some(Type::Bool), span)?];
            for (_, operand) in links {
                parts.push(self.typed(scope, operand, Type::Bool)?);
            }
            return Ok(Value::Scalar(if operator == Infix::And { Expr::all(parts) } else { Expr::any(parts) }));
        }
        if let [(Infix::Implies | Infix::Iff, _), (_, last), ..] = links {
            let title = "`=>` and `<=>` cannot be chained";
            return self.fail(fault("syntax", title, span.to(last.span), "needs brackets"));
        }
        for (operator, operand) in links {
            let right = self.evaluate(scope, operand)?;
            left = self.infix(scope, *operator, (left, span), (right, operand.span))?;
            span = span.to(operand.span);
        }
        Ok(left)
    }

    /// Scalars of one type.
    fn elements<'e>(&mut self, scope: ScopeId, all: impl IntoIterator<Item = &'e Expression>) -> Outcome<Vec<Expr>> {
        let mut values: Vec<Expr> = Vec::new();
        for element in all {
            let value = self.evaluate(scope, element)?;
            values.push(self.expect(value, values.first().map(|first| first.ty), element.span)?);
        }
        Ok(values)
    }

    fn set(&mut self, scope: ScopeId, elements: &[Expression]) -> Outcome<Value> {
        let (values, mut members) = (self.elements(scope, elements)?, BTreeSet::new());
        for (value, element) in values.iter().zip(elements) {
            members.insert(value.as_constant().map_or_else(|| self.not_constant(element.span), Ok)?);
        }
        Ok(Value::Set(values.first().map(|first| first.ty), members.into()))
    }

    fn indexed(&mut self, scope: ScopeId, list: &Expression, indices: &[Expression]) -> Outcome<Expr> {
        let (Value::List(elements), [index]) = (self.evaluate(scope, list)?, indices) else {
            return self.refuse("projections of anything but a plain list", list.span);
        };
        let (wanted, length) = (self.constant(scope, index, Type::Int)?, elements.len() as i64);
        if !(-length..length).contains(&wanted) {
            let label = format!("{wanted}, in a list of {length}");
            return self.fail(fault("index-out-of-range", "this index is out of range", index.span, label));
        }
        Ok(elements[wanted.rem_euclid(length) as usize].clone())
    }

    fn conditional(&mut self, scope: ScopeId, branches: &[Branch], otherwise: &Expression) -> Outcome<Expr> {
        let conditions = branches.iter().map(|(guards, _)| self.predicate(scope, guards)).collect::<Outcome<_>>()?;
        self.select(scope, conditions, branches, Some(otherwise))
    }

    /// The value of the first branch whose condition holds. Without `otherwise`, one always does.
    fn select(
        &mut self,
        scope: ScopeId,
        conditions: Vec<Expr>,
        branches: &[Branch],
        otherwise: Option<&Expression>,
    ) -> Outcome<Expr> {
        let mut values = self.elements(scope, branches.iter().map(|(_, value)| value).chain(otherwise))?;
        let last = values.pop().expect("a choice has a value");
        Ok(Expr::first_of(&conditions.into_iter().zip(values).collect::<Vec<_>>(), last))
    }

    fn switch(
        &mut self,
        scope: ScopeId,
        subject: &Expression,
        cases: &[Branch],
        otherwise: Option<&Expression>,
    ) -> Outcome<Expr> {
        if let Some(extra) = cases.iter().find_map(|(keys, _)| keys.get(1)) {
            return self.fail(fault("syntax", "a `case` has one key", extra.span, "a second one"));
        }
        let keys = cases.iter().map(|(keys, _)| &keys[0]);
        let inside = match &subject.kind {
            ExpressionKind::This => Some(scope),
            ExpressionKind::Name(name) => match self.resolve(scope, name)? {
                Symbol::Scope(inside) => Some(inside),
                _ => None,
            },
            _ => None,
        };
        let (mut conditions, mut covered) = (Vec::new(), BTreeSet::new());
        let range = if let Some((inside, automaton)) = inside.and_then(|id| Some(id).zip(self.scopes[id].automaton)) {
            for key in keys {
                let ExpressionKind::Name(name) = &key.kind else {
                    return self.fail(fault("wrong-type", "expected a location", key.span, "not a name"));
                };
                let index = self.location(inside, name)?;
                covered.insert(index as i64);
                conditions.push(self.network.at(automaton, index));
            }
            Interval { min: 0, max: self.network.components[automaton].location_count() as i64 - 1 }
        } else {
            let value = self.scalar(scope, subject)?;
            let value = self.shared(scope, value);
            for key in keys {
                let key = self.typed(scope, key, value.ty)?;
                covered.extend(key.as_constant());
                conditions.push(value.equals(&key));
            }
            value.bounds
        };
        if otherwise.is_none() && !(range.min..=range.max).all(|value| covered.contains(&value)) {
            return self.fail(fault(
                "missing-value",
                "this `switch` needs an `else`",
                subject.span,
                "not all its values have a case",
            ));
        }
        self.select(scope, conditions, cases, otherwise)
    }
}
