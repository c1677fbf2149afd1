//! From the grammar's operands and operators to expressions.

use super::ast::{Branch, Expression, ExpressionKind, Infix, Prefix};
use super::grammar::Rule;
use super::parse::{Builder, Pair, child};
use crate::model::Comparison;
use crate::syntax::foreign::{Read, fault, part, parts};
use std::iter::Peekable;

impl Builder {
    /// The expressions that `parent` holds directly.
    pub fn expressions(&self, parent: &Pair) -> Read<Vec<Expression>> {
        parts(parent, Rule::expression).map(|pair| self.expression(&pair)).collect()
    }

    pub fn expression(&self, pair: &Pair) -> Read<Expression> {
        let mut operands = Vec::new();
        for operand in parts(pair, Rule::operand) {
            operands.push(self.operand(&operand)?);
        }
        let mut operands = operands.into_iter();
        let first = operands.next().expect("an expression has an operand");
        let operators = parts(pair, Rule::infix).map(|operator| infix(operator.as_str()));
        Ok(group(first, &mut operators.zip(operands).peekable(), 0))
    }

    pub fn operand(&self, pair: &Pair) -> Read<Expression> {
        let span = self.span(pair);
        let (mut prefixes, mut indices, mut kind) = (Vec::new(), Vec::new(), ExpressionKind::This);
        let unsupported = |what| Ok(Expression { kind: ExpressionKind::Unsupported(what), span });
        for piece in pair.clone().into_inner() {
            match (piece.as_rule(), piece.as_str()) {
                (Rule::prefix, "not") => prefixes.push(Prefix::Not),
                (Rule::prefix, "-") => prefixes.push(Prefix::Minus),
                (Rule::prefix, "+") => prefixes.push(Prefix::Plus),
                (Rule::prefix, _) => return unsupported("distributions"),
                (Rule::cast, _) => return unsupported("casts"),
                (Rule::derivative, _) => return unsupported("derivatives"),
                (Rule::index, _) if part(&piece, Rule::slice).is_some() => return unsupported("slices"),
                (Rule::index, _) => indices.extend(self.expressions(&piece)?),
                (Rule::arguments, _) => {
                    kind = ExpressionKind::Call(self.name(&child(pair, Rule::name)), self.expressions(&piece)?);
                }
                _ => kind = self.primary(&piece)?,
            }
        }
        if !indices.is_empty() {
            kind = ExpressionKind::Indexed(Box::new(Expression { kind, span }), indices);
        }
        if !prefixes.is_empty() {
            kind = ExpressionKind::Prefixed(prefixes, Box::new(Expression { kind, span }));
        }
        Ok(Expression { kind, span })
    }

    fn primary(&self, pair: &Pair) -> Read<ExpressionKind> {
        let mut inner = self.expressions(pair)?;
        Ok(match (pair.as_rule(), pair.as_str()) {
            (Rule::name, _) => ExpressionKind::Name(self.name(pair)),
            (Rule::number, digits) => {
                let too_large =
                    |_| fault("overflow", "this number is too large", self.span(pair), "needs over 32 bits");
                ExpressionKind::Number(digits.parse::<u32>().map_err(too_large)?.into())
            }
            (Rule::constant, "self") => ExpressionKind::This,
            (Rule::constant, "time") => ExpressionKind::Unsupported("references to `time`"),
            (Rule::constant, truth) => ExpressionKind::Bool(truth == "true"),
            (Rule::receive, _) => ExpressionKind::Received,
            (Rule::real, _) => ExpressionKind::Unsupported("real numbers"),
            (Rule::string, _) => ExpressionKind::Unsupported("strings"),
            (Rule::tuple, _) if inner.len() == 1 => inner.remove(0).kind,
            (Rule::tuple, _) => ExpressionKind::Tuple(inner),
            (Rule::list, _) => ExpressionKind::List(inner),
            (Rule::set, _) if part(pair, Rule::slice).is_some() => ExpressionKind::Unsupported("dictionaries"),
            (Rule::set, _) => ExpressionKind::Set(inner),
            (Rule::conditional, _) => ExpressionKind::If(self.branches(pair)?, Box::new(inner.remove(0))),
            _ => ExpressionKind::Switch(Box::new(inner.remove(0)), self.branches(pair)?, inner.pop().map(Box::new)),
        })
    }

    fn branches(&self, pair: &Pair) -> Read<Vec<Branch>> {
        let branch = |branch: Pair| {
            let mut guards = self.expressions(&branch)?;
            let value = guards.pop().expect("a branch has a value");
            Ok((guards, value))
        };
        parts(pair, Rule::branch).map(branch).collect()
    }
}

/// Extends `left` by as much of `rest` as binds at least as tightly as `lowest`.
fn group(
    mut left: Expression,
    rest: &mut Peekable<impl Iterator<Item = (Infix, Expression)>>,
    lowest: u8,
) -> Expression {
    while let Some(level) = rest.peek().map(|(operator, _)| operator.precedence()).filter(|&level| level >= lowest) {
        let (mut links, mut span) = (Vec::new(), left.span);
        while let Some((operator, operand)) = rest.next_if(|(operator, _)| operator.precedence() == level) {
            let right = group(operand, rest, level + 1);
            span = span.to(right.span);
            links.push((operator, right));
        }
        left = Expression { kind: ExpressionKind::Chain(Box::new(left), links), span };
    }
    left
}

fn infix(text: &str) -> Infix {
    match text {
        "=>" => Infix::Implies,
        "<=>" => Infix::Iff,
        "or" => Infix::Or,
        "and" => Infix::And,
        "=" => Infix::Compare(Comparison::Equal),
        "!=" => Infix::Compare(Comparison::NotEqual),
        "<" => Infix::Compare(Comparison::Less),
        "<=" => Infix::Compare(Comparison::LessOrEqual),
        ">" => Infix::Compare(Comparison::Greater),
        ">=" => Infix::Compare(Comparison::GreaterOrEqual),
        "in" => Infix::In,
        "sub" => Infix::Subset,
        "+" => Infix::Add,
        "-" => Infix::Subtract,
        "*" => Infix::Multiply,
        "/" => Infix::RealDivide,
        "div" => Infix::Div,
        _ => Infix::Mod,
    }
}
