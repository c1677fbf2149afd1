//! Reads labels and acceptance conditions.

use super::parse::{Pair, Reader, Rule};
use super::{Label, LabelId, Mark};
use crate::diagnostic::plural;
use crate::model::Formula;
use crate::syntax::MAX_NESTING;
use crate::syntax::foreign::{Read, excerpt, fault, part, parts};

/// How deep brackets may nest, and operators once aliases are written out.
const MAX_DEPTH: usize = MAX_NESTING / 2;

impl Reader<'_> {
    fn within_depth(&self, depth: usize, pair: &Pair) -> Read<()> {
        if depth <= MAX_DEPTH {
            return Ok(());
        }
        Err(fault("limit", "this is nested too deeply", self.span(pair), format!("over {MAX_DEPTH} levels")).into())
    }

    /// The label that an `any` spells, which stands in `depth` brackets.
    pub fn label(&mut self, pair: &Pair, depth: usize) -> Read<LabelId> {
        self.within_depth(depth, pair)?;
        let mut alternatives = Vec::new();
        for all in parts(pair, Rule::all) {
            let operands = parts(&all, Rule::operand).map(|operand| self.label_operand(&operand, depth));
            let operands = operands.collect::<Read<_>>()?;
            alternatives.push(self.labels.add(Label::All(operands)));
        }
        let label = self.labels.add(Label::Any(alternatives));
        self.within_depth(self.labels.depth(label), pair).map(|()| label)
    }

    fn label_operand(&mut self, operand: &Pair, depth: usize) -> Read<LabelId> {
        let inner = operand.clone().into_inner().find(|inner| inner.as_rule() != Rule::not);
        let inner = inner.expect("an operand is more than its negations");
        let (span, text) = (self.span(&inner), inner.as_str());
        let label = match inner.as_rule() {
            Rule::truth => self.labels.add(Label::Constant(text == "t")),
            Rule::any => self.label(&inner, depth + 1)?,
            Rule::number => {
                let number = self.number(&inner)? as usize;
                // An alias may come before `AP:`, so the highest number is judged at the end.
                self.highest_proposition = self.highest_proposition.max(Some((number, span)));
                self.labels.add(Label::Proposition(number))
            }
            Rule::alias_name => *self.aliases.get(text).ok_or_else(|| {
                fault("unknown-name", format!("unknown alias {}", excerpt(text)), span, "no `Alias:` before this")
            })?,
            _ => return Err(fault("syntax", "a label cannot hold `Inf` or `Fin`", span, "cannot stand here").into()),
        };
        Ok(if parts(operand, Rule::not).count() % 2 == 1 { self.labels.add(Label::Not(label)) } else { label })
    }

    /// The acceptance condition that an `any` spells, which stands in `depth` brackets.
    pub fn condition(&self, pair: &Pair, depth: usize) -> Read<Formula<Mark>> {
        self.within_depth(depth, pair)?;
        let all = |all: Pair| {
            let operands = parts(&all, Rule::operand).map(|operand| self.condition_operand(&operand, depth));
            operands.collect::<Read<Vec<_>>>().map(Formula::all)
        };
        parts(pair, Rule::all).map(all).collect::<Read<Vec<_>>>().map(Formula::any)
    }

    fn condition_operand(&self, operand: &Pair, depth: usize) -> Read<Formula<Mark>> {
        let inner = operand.clone().into_inner().next().expect("an operand is not empty");
        match inner.as_rule() {
            Rule::truth => Ok(Formula::constant(inner.as_str() == "t")),
            Rule::any => self.condition(&inner, depth + 1),
            Rule::recurs => {
                let set = self.set(&part(&inner, Rule::number).expect("`Inf` and `Fin` name a set"))?;
                let mark = Mark { set, complemented: part(&inner, Rule::not).is_some() };
                Ok(if inner.as_str().starts_with("Inf") { Formula::Inf(mark) } else { Formula::Fin(mark) })
            }
            _ => {
                let title = "an acceptance condition combines `Inf` and `Fin` with `&` and `|`";
                Err(fault("syntax", title, self.span(&inner), "cannot stand here").into())
            }
        }
    }

    /// The number of an acceptance set.
    pub fn set(&self, number: &Pair) -> Read<u32> {
        let set = self.number(number)?;
        if set < self.set_count {
            return Ok(set);
        }
        let label = format!("`Acceptance:` declares {}, counted from 0", plural(self.set_count as usize, "set"));
        Err(fault("bad-index", format!("there is no acceptance set {set}"), self.span(number), label).into())
    }
}
