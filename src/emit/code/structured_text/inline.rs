//! Expands calls in place, because a function block that stands alone has no functions to call.

use crate::emit::program::{Expr, FieldId, Local, LocalId, Logic, Program, Stmt, Type};
use crate::model::EventId;
use index_vec::IndexVec;
use std::collections::{BTreeMap, BTreeSet};

/// A program without calls.
pub struct Expanded {
    pub program: Program,
    /// For each rule, what must run before its condition is read.
    pub decisions: Vec<Vec<Stmt>>,
    /// What must run before the condition on the initial state is read.
    pub start_decision: Vec<Stmt>,
    /// The program's look-aheads, event by event.
    pub trials: BTreeMap<EventId, Trial>,
}

/// How to look ahead without a copy of the state: act, judge, and put back what has changed.
pub struct Trial {
    /// The fields that the action may change, and the locals that keep their values.
    pub kept: Vec<(FieldId, LocalId)>,
    /// What must run before `holds` is read.
    pub decision: Vec<Stmt>,
    pub holds: Expr,
}

pub fn expand_calls(original: &Program) -> Expanded {
    let mut program = original.clone();
    let mut inliner = Inliner { program: original, locals: original.locals.clone(), results: BTreeMap::new() };
    let rules = match &mut program.logic {
        Logic::Shared(rule) => std::slice::from_mut(rule),
        Logic::PerEvent(rules) => rules,
    };
    let decisions = rules.iter_mut().map(|rule| {
        inliner.block(&mut rule.action);
        inliner.conditions(rule.conditions.iter_mut().map(|condition| &mut condition.holds))
    });
    let decisions = decisions.collect();
    let start_decision =
        program.start.as_mut().map(|start| inliner.conditions([&mut start.accepted])).unwrap_or_default();
    let (mut trials, mut keepers) = (BTreeMap::new(), BTreeMap::new());
    for lookahead in &original.lookaheads {
        let mut holds = lookahead.holds.clone();
        let decision = inliner.conditions([&mut holds]);
        for &event in &lookahead.events {
            let mut stored = BTreeSet::new();
            original.rules()[event.index()].action.iter().for_each(|statement| statement.stored(&mut stored));
            let keeper = |id: FieldId| {
                let field = &original.fields[id];
                let local = Local { name: format!("kept {}", field.name), ty: field.ty, mutable: true };
                (id, *keepers.entry(id).or_insert_with(|| inliner.locals.push(local)))
            };
            let kept = stored.into_iter().map(keeper).collect();
            trials.insert(event, Trial { kept, decision: decision.clone(), holds: holds.clone() });
        }
    }
    program.locals = inliner.locals;
    Expanded { program, decisions, start_decision, trials }
}

/// Moves each call into statements before the one that holds it. That is sound because evaluation is total.
struct Inliner<'a> {
    program: &'a Program,
    /// The program's locals, and then those that hold the results of calls.
    locals: IndexVec<LocalId, Local>,
    /// For each type, the locals for results, and how many of them hold one that is still needed.
    results: BTreeMap<Type, (Vec<LocalId>, usize)>,
}

impl Inliner<'_> {
    /// Rewrites conditions, and gives what must run before them. All results so far are free to be used again.
    fn conditions<'e>(&mut self, conditions: impl IntoIterator<Item = &'e mut Expr>) -> Vec<Stmt> {
        let mut before = Vec::new();
        conditions.into_iter().for_each(|cond| self.expr(cond, &mut before));
        self.results.values_mut().for_each(|(_, used)| *used = 0);
        before
    }

    fn block(&mut self, statements: &mut Vec<Stmt>) {
        for mut statement in std::mem::take(statements) {
            match &mut statement {
                Stmt::Let(_, value) | Stmt::Set(_, value) | Stmt::Store(_, value) => self.expr(value, statements),
                Stmt::If(arms, otherwise) => {
                    arms.iter_mut().for_each(|(cond, _)| self.expr(cond, statements));
                    arms.iter_mut().map(|(_, body)| body).chain([otherwise]).for_each(|body| self.block(body));
                }
                Stmt::While(_, body) => self.block(body),
            }
            statements.push(statement);
        }
    }

    fn expr(&mut self, expr: &mut Expr, before: &mut Vec<Stmt>) {
        expr.parts_mut().into_iter().for_each(|part| self.expr(part, before));
        let Expr::Call(id, arguments) = expr else { return };
        let routine = &self.program.routines[*id];
        before.extend(routine.parameters.iter().zip(arguments.drain(..)).map(|(&id, value)| Stmt::Let(id, value)));
        before.extend(routine.body.iter().cloned());
        let result = self.result(routine.ty);
        before.push(Stmt::Let(result, routine.result.clone()));
        *expr = Expr::Local(result);
    }

    fn result(&mut self, ty: Type) -> LocalId {
        let (known, used) = self.results.entry(ty).or_default();
        if *used == known.len() {
            let name = format!("result {}", self.locals.len() - self.program.locals.len() + 1);
            known.push(self.locals.push(Local { name, ty, mutable: true }));
        }
        *used += 1;
        known[*used - 1]
    }
}
