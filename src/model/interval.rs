//! What can be said of an expression when only bounds on its variables are known.

use super::{Arithmetic, Comparison, Cond, CondKind, Term, TermKind, VarId};

/// The integers from `min` to `max`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub min: i64,
    pub max: i64,
}

impl Interval {
    pub const ALL: Interval = Interval { min: i64::MIN, max: i64::MAX };

    pub fn point(value: i64) -> Interval {
        Interval { min: value, max: value }
    }

    pub fn contains(self, value: i64) -> bool {
        self.min <= value && value <= self.max
    }

    pub fn is_point(self) -> bool {
        self.min == self.max
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// Bounds on `left operator right`, or `None` if it may leave `i64`.
    pub fn apply(operator: Arithmetic, left: Interval, right: Interval) -> Option<Interval> {
        let extremes = |rights: &[i64]| {
            let pairs = rights.iter().flat_map(|&right| [(left.min, right), (left.max, right)]);
            let mut values = pairs.map(|(left, right)| operator.apply(left, right).map(Interval::point));
            let first = values.next()??;
            values.try_fold(first, |hull, value| Some(hull.hull(value?)))
        };
        match operator {
            Arithmetic::Modulo if !(left.is_point() && right.is_point()) => {
                Some(Interval { min: right.min.saturating_add(1).min(0), max: right.max.saturating_sub(1).max(0) })
            }
            Arithmetic::Divide => extremes(&[right.min, -1, 0, 1, right.max].map(|d| d.clamp(right.min, right.max))),
            _ => extremes(&[right.min, right.max]),
        }
    }
}

impl Term {
    /// Bounds on its value, given bounds on each variable.
    pub fn bounds(&self, of: &impl Fn(VarId) -> Interval) -> Interval {
        match self.kind() {
            TermKind::Constant(value) => Interval::point(*value),
            TermKind::Variable(variable) => of(*variable),
            TermKind::Binary(operator, left, right) => {
                Interval::apply(*operator, left.bounds(of), right.bounds(of)).unwrap_or(Interval::ALL)
            }
            TermKind::If(cond, then, otherwise) => match cond.decide(of) {
                Some(true) => then.bounds(of),
                Some(false) => otherwise.bounds(of),
                None => then.bounds(of).hull(otherwise.bounds(of)),
            },
        }
    }
}

impl Cond {
    /// Its value, if bounds on each variable settle it. An event is never settled.
    pub fn decide(&self, of: &impl Fn(VarId) -> Interval) -> Option<bool> {
        let join = |parts: &[Cond], neutral: bool| {
            let mut result = Some(neutral);
            for part in parts {
                match part.decide(of) {
                    Some(value) if value != neutral => return Some(value),
                    Some(_) => {}
                    None => result = None,
                }
            }
            result
        };
        match self.kind() {
            CondKind::Constant(value) => Some(*value),
            CondKind::Event(_) => None,
            CondKind::Not(inner) => inner.decide(of).map(|value| !value),
            CondKind::And(parts) => join(parts, true),
            CondKind::Or(parts) => join(parts, false),
            CondKind::Compare(comparison, left, right) => {
                let (left, right) = (left.bounds(of), right.bounds(of));
                let (low, high) = (comparison.holds(left.min, right.max), comparison.holds(left.max, right.min));
                let apart = left.max < right.min || right.max < left.min;
                let settled = match comparison {
                    Comparison::Equal | Comparison::NotEqual => apart || (left.is_point() && right.is_point()),
                    _ => low == high,
                };
                settled.then_some(low)
            }
        }
    }
}
