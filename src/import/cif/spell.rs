//! Expressions as `.sct` text.

use super::expr::{Expr, Kind, Type};
use super::names::Names;
use crate::model::{Arithmetic, Comparison, ComponentId};
use crate::syntax::quote_name;

/// How tightly an expression binds, the loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    If,
    Implies,
    Or,
    And,
    Not,
    Compare,
    Sum,
    Product,
    Negation,
    Atom,
}

/// Spells expressions as the lines of one component, or of the top level, see them.
#[derive(Clone, Copy)]
pub struct Speller<'a> {
    pub names: &'a Names,
    pub here: Option<ComponentId>,
}

impl Speller<'_> {
    pub fn spell(self, expr: &Expr) -> String {
        self.bare(expr).1
    }

    /// `expr`, in brackets unless it binds at least as tightly as `wanted`.
    fn within(self, expr: &Expr, wanted: Level) -> String {
        let (level, text) = self.bare(expr);
        if level < wanted { format!("({text})") } else { text }
    }

    fn joined(self, parts: &[Expr], wanted: Level, joint: &str) -> String {
        parts.iter().map(|part| self.within(part, wanted)).collect::<Vec<_>>().join(joint)
    }

    fn bare(self, expr: &Expr) -> (Level, String) {
        let names = self.names;
        match &expr.kind {
            Kind::Constant(value) => match expr.ty {
                Type::Bool => (Level::Atom, (*value != 0).to_string()),
                Type::Int => (if *value < 0 { Level::Negation } else { Level::Atom }, value.to_string()),
                Type::Enum(ty) => (Level::Atom, quote_name(&names.literals[ty][*value as usize]).into_owned()),
            },
            Kind::Variable(variable) => (Level::Atom, names.member(self.here, &names.variables[*variable])),
            Kind::At(owner, index) => {
                (Level::Atom, names.reference(self.here, Some(*owner), &names.locations[*owner][*index]))
            }
            Kind::Let(id, _) => (Level::Atom, quote_name(&names.lets[*id]).into_owned()),
            Kind::Received => unreachable!("every received value has been replaced by the one that is sent"),
            Kind::Not(inner) => (Level::Not, format!("not {}", self.within(inner, Level::Atom))),
            Kind::All(parts) => (Level::And, self.joined(parts, Level::Not, " and ")),
            Kind::Any(parts) => (Level::Or, self.joined(parts, Level::Not, " or ")),
            Kind::Implies(sides) => (Level::Implies, self.joined(sides, Level::Or, " => ")),
            Kind::Compare(comparison, sides) => (Level::Compare, self.joined(sides, Level::Sum, symbol(*comparison))),
            Kind::Arithmetic(operator, sides) => self.arithmetic(*operator, sides),
            Kind::If([condition, then, otherwise]) => {
                let (condition, then) = (self.within(condition, Level::Implies), self.within(then, Level::Implies));
                (Level::If, format!("if {condition} then {then} else {}", self.spell(otherwise)))
            }
        }
    }

    fn arithmetic(self, operator: Arithmetic, sides @ [left, right]: &[Expr; 2]) -> (Level, String) {
        let (level, tighter, symbol) = match operator {
            Arithmetic::Min => return (Level::Atom, format!("min({})", self.joined(sides, Level::If, ", "))),
            Arithmetic::Max => return (Level::Atom, format!("max({})", self.joined(sides, Level::If, ", "))),
            Arithmetic::Subtract if left.kind == Kind::Constant(0) => {
                return (Level::Negation, format!("-{}", self.within(right, Level::Atom)));
            }
            Arithmetic::Add => (Level::Sum, Level::Product, "+"),
            Arithmetic::Subtract => (Level::Sum, Level::Product, "-"),
            Arithmetic::Multiply => (Level::Product, Level::Negation, "*"),
            Arithmetic::Divide => (Level::Product, Level::Negation, "/"),
            Arithmetic::Modulo => (Level::Product, Level::Negation, "%"),
        };
        (level, format!("{} {symbol} {}", self.within(left, level), self.within(right, tighter)))
    }
}

fn symbol(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => " == ",
        Comparison::NotEqual => " != ",
        Comparison::Less => " < ",
        Comparison::LessOrEqual => " <= ",
        Comparison::Greater => " > ",
        Comparison::GreaterOrEqual => " >= ",
    }
}
