//! The guards form: the state is the model's variables and the strategy's memory.

use super::builder::Builder;
use super::diagram::{NodeTable, some_tested};
use super::edges::{Cases, FlatEdges};
use super::expression::{Lowering, Ranges, field};
use super::readable::{Reader, variable_of};
use crate::emit::program::{
    Condition, Expr, Field, FieldId, Logic, Lookahead, Operator, Program, Rule, Start, Stmt, Type,
};
use crate::model::{Cond, EventId, Interval, Model, Stepper, VarId};
use crate::supervisor::{self, Diagram, Guards, MemoryUpdate, NodeId, Slot};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// `first` is the first initial state that the supervisor accepts, and `open` lists the variables whose initial
/// values the model leaves open.
pub fn from_guards(model: &Model, guards: &Guards, first: &[i64], open: &[VarId]) -> Program {
    let mut lowering = declare_state(model, guards, first);
    let mut flat = FlatEdges::default();
    let mut decisions = Decisions::default();
    let ranges = &lowering.ranges;
    let reader = Reader { diagram: &guards.diagram, model, domains: ranges, possible: ranges };
    let mut events = Vec::new();
    for (participants, rule) in Stepper::new(model).participants.iter().zip(&guards.rules) {
        let cases: Vec<_> = participants.iter().map(|participant| Cases::new(participant, ranges, &mut flat)).collect();
        let possible = !cases.iter().any(Cases::is_empty)
            && decisions.prepare(&reader, rule.guard) != Some(false)
            && decisions.prepare(&reader, rule.after) != Some(false);
        for &bit in rule.updates.iter().filter(|_| possible).flat_map(|update| &update.bits) {
            decisions.prepare(&reader, bit);
        }
        events.push(possible.then_some((cases, rule)));
    }
    let accepted = (!open.is_empty()).then(|| {
        let mut possible = Ranges(ranges.0.clone());
        first.iter().zip(&mut possible.0).for_each(|(&value, range)| *range = Interval::point(value));
        open.iter().for_each(|&id| possible.0[id] = ranges.0[id]);
        Reader { possible: &possible, ..reader }.condition(guards.initial)
    });
    decisions.large.extend(matches!(accepted, Some(None)).then_some(guards.initial));
    if !decisions.large.is_empty() {
        decisions.table = Some(NodeTable::new(&mut lowering, &guards.diagram, &decisions.large));
    }

    let mut planner = Planner { lowering, flat, decisions, diagram: &guards.diagram, ahead: BTreeMap::new() };
    let rules = events.into_iter().zip(model.events.indices());
    let rules = rules.map(|(event, id)| event.map_or_else(Rule::never, |(cases, rule)| planner.rule(id, &cases, rule)));
    let logic = Logic::PerEvent(rules.collect());
    let start = accepted.map(|cond| Start {
        given: planner.lowering.builder.given(open, first),
        body: open.iter().enumerate().map(|(at, &id)| Stmt::Store(field(id), Expr::Given(FieldId::new(at)))).collect(),
        accepted: match cond {
            Some(cond) => planner.lowering.cond(&cond),
            None => planner.decisions.walk(guards.initial),
        },
    });
    let Planner { mut lowering, decisions, ahead, .. } = planner;
    let lookahead = |(root, events)| Lookahead { events, holds: decisions.holds(&mut lowering, root) };
    let lookaheads = ahead.into_iter().map(lookahead).collect();
    Program { lookaheads, ..lowering.builder.finish(logic, start) }
}

/// A field for each variable, and then one for each counter.
fn declare_state<'m>(model: &'m Model, guards: &Guards, first: &[i64]) -> Lowering<'m> {
    let mut builder = Builder::new(model);
    let mut ranges = Ranges(model.variables.iter().map(|variable| variable.domain.bounds()).collect());
    for id in model.variables.indices() {
        let field = builder.field_for(id, first[id.index()]);
        builder.fields.push(field);
    }
    for (counter, &values) in guards.memory.iter().enumerate() {
        let max = i64::from(values) - 1;
        ranges.0.push(Interval { min: 0, max });
        builder.fields.push(Field {
            name: format!("memory {counter}"),
            about: format!("Which goal the strategy pursues: 0..{max}"),
            ty: Type::counting_to(max),
            initial: Expr::Number(0),
        });
    }
    Lowering::new(builder, ranges)
}

/// How each diagram that the program needs is evaluated.
#[derive(Default)]
struct Decisions {
    /// `None` for those in `large`.
    readable: FxHashMap<NodeId, Option<Cond>>,
    large: Vec<NodeId>,
    table: Option<NodeTable>,
}

impl Decisions {
    /// Notes that `root` is needed, and gives its value if that is constant.
    fn prepare(&mut self, reader: &Reader, root: NodeId) -> Option<bool> {
        let cond = self.readable.entry(root).or_insert_with(|| {
            let cond = reader.condition(root);
            self.large.extend(cond.is_none().then_some(root));
            cond
        });
        cond.as_ref()?.as_constant()
    }

    fn holds(&self, lowering: &mut Lowering, root: NodeId) -> Expr {
        self.readable[&root].as_ref().map_or_else(|| self.walk(root), |cond| lowering.cond(cond))
    }

    fn walk(&self, root: NodeId) -> Expr {
        self.table.as_ref().expect("a large diagram is in the table").holds(root)
    }
}

struct Planner<'m> {
    lowering: Lowering<'m>,
    flat: FlatEdges,
    decisions: Decisions,
    diagram: &'m Diagram,
    /// For each diagram that is read after a step, the events that need it.
    ahead: BTreeMap<NodeId, Vec<EventId>>,
}

impl Planner<'_> {
    fn rule(&mut self, event: EventId, participants: &[Cases], rule: &supervisor::Rule) -> Rule {
        let Planner { lowering, flat, decisions, diagram, ahead } = self;
        let mut tests: Vec<_> = participants.iter().map(|cases| cases.enabled(lowering, flat)).collect();
        let holds = decisions.holds(lowering, rule.guard);
        let source = match decisions.readable[&rule.guard] {
            Some(_) => "supervisor".to_owned(),
            None => format!("supervisor, from {}", some_tested(&lowering.builder, diagram, rule.guard)),
        };
        tests.push(Condition { holds, source: Some(source) });

        // Diagrams read the state itself, so the memory's next values are computed before anything changes.
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for MemoryUpdate { counter, bits } in &rule.updates {
            let id = variable_of(Slot::Memory(*counter), lowering.builder.model.variables.len());
            let bits = bits.iter().map(|&bit| decisions.holds(lowering, bit)).collect();
            after.push(Stmt::Store(field(id), next_value(lowering, id, bits, &mut before)));
        }
        let moves: Vec<_> = participants.iter().flat_map(|cases| cases.take(lowering, flat)).collect();
        lowering.written.clear();
        let saved = std::mem::take(&mut lowering.saved).into_iter();
        before.extend(saved.map(|(id, local)| Stmt::Let(local, Expr::Field(field(id)))));
        if decisions.readable[&rule.after] != Some(Cond::TRUE) {
            if moves.is_empty() {
                let holds = decisions.holds(lowering, rule.after);
                tests.push(Condition { holds, source: Some("supervisor".to_owned()) });
            } else {
                ahead.entry(rule.after).or_default().push(event);
            }
        }
        Rule::new(tests, [before, moves, after].concat())
    }
}

/// A counter's next value, from its bits, the least significant first. Those that vary are summed up in `before`.
fn next_value(lowering: &mut Lowering, id: VarId, bits: Vec<Expr>, before: &mut Vec<Stmt>) -> Expr {
    let (constant, varying): (Vec<_>, Vec<_>) =
        bits.into_iter().enumerate().partition(|(_, bit)| matches!(bit, Expr::Bool(_)));
    let base = constant.iter().map(|(place, bit)| i64::from(*bit == Expr::Bool(true)) << place).sum();
    if varying.is_empty() {
        return Expr::Number(base);
    }
    let name = format!("next {}", lowering.builder.fields[field(id)].name);
    let local = lowering.builder.mutable_local(name, lowering.type_of(id));
    before.push(Stmt::Let(local, Expr::Number(base)));
    for (place, bit) in varying {
        let add = Stmt::Set(local, Expr::Local(local).apply(Operator::Add, Expr::Number(1 << place)));
        before.push(Stmt::If(vec![(bit, vec![add])], Vec::new()));
    }
    Expr::Local(local)
}
