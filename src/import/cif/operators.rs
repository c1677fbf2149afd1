//! CIF's binary operators and standard functions.

use super::ast::{Expression, Infix, Name};
use super::elaborate::{Elaborator, Outcome};
use super::expr::{Expr, Type};
use super::scope::ScopeId;
use super::unsupported;
use super::value::Value;
use crate::model::{Arithmetic, Comparison};
use crate::source::Span;
use crate::syntax::foreign::fault;

type Operand = (Value, Span);

impl Elaborator<'_> {
    pub fn infix(&mut self, scope: ScopeId, operator: Infix, left: Operand, right: Operand) -> Outcome<Value> {
        let (span, right_span) = (left.1.to(right.1), right.1);
        if !matches!(right.0, Value::Scalar(_)) {
            return self.on_collections(operator, left, right);
        }
        let ty = match operator {
            Infix::Compare(Comparison::Equal | Comparison::NotEqual) => None,
            Infix::Implies | Infix::Iff | Infix::And | Infix::Or => Some(Type::Bool),
            _ => Some(Type::Int),
        };
        let left = self.expect(left.0, ty, left.1)?;
        let right = self.expect(right.0, Some(left.ty), right_span)?;
        let value = match operator {
            Infix::Implies => left.implies(right),
            Infix::Iff => left.equals(&right),
            Infix::And => Expr::all([left, right]),
            Infix::Or => Expr::any([left, right]),
            Infix::Compare(comparison) => Expr::compare(comparison, left, right),
            Infix::Add => Expr::arithmetic(Arithmetic::Add, left, right),
            Infix::Subtract => Expr::arithmetic(Arithmetic::Subtract, left, right),
            Infix::Multiply => Expr::arithmetic(Arithmetic::Multiply, left, right),
            Infix::Div | Infix::Mod if right.bounds.contains(0) => {
                return self.refuse("divisors that may be zero", right_span);
            }
            Infix::Div => self.truncating(scope, Arithmetic::Divide, left, right),
            Infix::Mod => self.truncating(scope, Arithmetic::Modulo, left, right),
            Infix::RealDivide => return self.fail(unsupported("real numbers", span).hint("`div` divides integers")),
            Infix::In | Infix::Subset => return self.wrong_type(right_span, right.ty, "a list or a set"),
        };
        self.bounded(value, span).map(Value::Scalar)
    }

    /// CIF's division rounds towards zero and ours rounds down, so they agree on operands that are not negative.
    fn truncating(&mut self, scope: ScopeId, operator: Arithmetic, dividend: Expr, divisor: Expr) -> Expr {
        if divisor.bounds.max < 0 {
            let result = self.truncating(scope, operator, dividend, divisor.minus());
            return if operator == Arithmetic::Divide { result.minus() } else { result };
        }
        if dividend.bounds.min >= 0 {
            return Expr::arithmetic(operator, dividend, divisor);
        }
        let (dividend, divisor) = (self.shared(scope, dividend), self.shared(scope, divisor));
        let mirrored = Expr::arithmetic(operator, dividend.minus(), divisor.clone()).minus();
        let negative = Expr::compare(Comparison::Less, dividend.clone(), Expr::number(0));
        Expr::choose(negative, mirrored, Expr::arithmetic(operator, dividend, divisor))
    }

    fn on_collections(&mut self, operator: Infix, left: Operand, right: Operand) -> Outcome<Value> {
        let span = left.1.to(right.1);
        self.spend(length(&left.0) + length(&right.0), span)?;
        let truth = |value| Value::Scalar(Expr::truth(value));
        Ok(match (operator, left.0, right.0) {
            (Infix::In, element, Value::Set(ty, members)) => {
                let element = self.expect(element, ty, left.1)?;
                Value::Scalar(Expr::any(
                    members.iter().map(|&member| element.equals(&Expr::constant(element.ty, member))),
                ))
            }
            (Infix::In, element, Value::List(members)) => {
                let element = self.expect(element, members.first().map(|first| first.ty), left.1)?;
                Value::Scalar(Expr::any(members.iter().map(|member| element.equals(member))))
            }
            (_, Value::Set(Some(first), _), Value::Set(Some(second), _)) if first != second => {
                return self.fail(fault("wrong-type", "these sets hold different types", span, "cannot be combined"));
            }
            (Infix::Subset, Value::Set(_, first), Value::Set(_, second)) => truth(first.is_subset(&second)),
            (Infix::Compare(Comparison::Equal), Value::Set(_, first), Value::Set(_, second)) => truth(first == second),
            (Infix::Compare(Comparison::NotEqual), Value::Set(_, first), Value::Set(_, second)) => {
                truth(first != second)
            }
            (Infix::Or, Value::Set(ty, first), Value::Set(other, second)) => {
                Value::Set(ty.or(other), (&*first | &*second).into())
            }
            (Infix::And, Value::Set(ty, first), Value::Set(_, second)) => Value::Set(ty, (&*first & &*second).into()),
            (Infix::Subtract, Value::Set(ty, first), Value::Set(_, second)) => {
                Value::Set(ty, (&*first - &*second).into())
            }
            _ => return self.refuse("such operations on lists and sets", span),
        })
    }

    pub fn call(&mut self, scope: ScopeId, function: &Name, arguments: &[Expression]) -> Outcome<Expr> {
        match (function.text.as_str(), arguments) {
            (name @ ("min" | "max"), [left, right]) => {
                let operator = if name == "min" { Arithmetic::Min } else { Arithmetic::Max };
                Ok(Expr::arithmetic(
                    operator,
                    self.typed(scope, left, Type::Int)?,
                    self.typed(scope, right, Type::Int)?,
                ))
            }
            (name @ ("abs" | "sign"), [argument]) => {
                let value = self.typed(scope, argument, Type::Int)?;
                if name == "sign" {
                    let at_most_one = Expr::arithmetic(Arithmetic::Min, value, Expr::number(1));
                    return Ok(Expr::arithmetic(Arithmetic::Max, at_most_one, Expr::number(-1)));
                }
                let value = self.shared(scope, value);
                Ok(Expr::arithmetic(Arithmetic::Max, value.clone(), value.minus()))
            }
            ("pow", [base, exponent]) => {
                let (base, power) =
                    (self.constant(scope, base, Type::Int)?, self.constant(scope, exponent, Type::Int)?);
                match u32::try_from(power).ok().and_then(|power| base.checked_pow(power)) {
                    Some(value) => Ok(Expr::number(value)),
                    None => self.refuse("powers that are no 64-bit integers", exponent.span),
                }
            }
            (name @ ("size" | "empty"), [argument]) => match self.evaluate(scope, argument)? {
                Value::Scalar(found) => self.wrong_type(argument.span, found.ty, "a list or a set"),
                collection if name == "size" => Ok(Expr::number(length(&collection) as i64)),
                collection => Ok(Expr::truth(length(&collection) == 0)),
            },
            (name, _) => self.refuse(&format!("functions such as this `{name}`"), function.span),
        }
    }
}

fn length(value: &Value) -> usize {
    match value {
        Value::Scalar(_) => 1,
        Value::List(elements) => elements.len(),
        Value::Set(_, members) => members.len(),
    }
}
