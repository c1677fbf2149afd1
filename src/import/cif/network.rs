//! A CIF model with its definitions instantiated and its groups flattened. Names are absolute, like `group.motor.on`.

use super::expr::{Expr, Kind, Type};
use crate::model::{ComponentId, EventId, Interval, Role, VarId};
use crate::source::Span;
use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;

define_index_type! {
    pub struct EnumId = u32;
}

define_index_type! {
    /// A constant, an algebraic variable or an argument that has a name of its own.
    pub struct LetId = u32;
}

#[derive(Default)]
pub struct Network {
    pub enums: IndexVec<EnumId, Enum>,
    pub events: IndexVec<EventId, Event>,
    pub variables: IndexVec<VarId, Variable>,
    pub lets: IndexVec<LetId, Let>,
    pub components: IndexVec<ComponentId, Component>,
}

/// CIF takes enums with the same literals for one type, and so they are one here.
pub struct Enum {
    pub name: String,
    pub literals: Vec<String>,
}

#[derive(Clone)]
pub struct Event {
    pub name: String,
    /// The automaton that declares it.
    pub owner: Option<ComponentId>,
    /// `None` for a plain `event`.
    pub controllable: Option<bool>,
    pub is_channel: bool,
    pub span: Span,
}

pub struct Variable {
    /// Its name within its owner.
    pub name: String,
    pub owner: ComponentId,
    pub ty: Type,
    pub bounds: Interval,
    /// Its initial value, if that is one constant.
    pub initial: Option<i64>,
}

pub struct Let {
    pub name: String,
    pub value: Expr,
    /// Where it is written: see [`Component::rank`].
    pub rank: usize,
}

/// Where a component comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Automaton,
    /// It holds one input variable, and changes it by events of its own.
    Input,
    /// It holds lines that have no automaton of their role, and its name is only a wish.
    Added,
}

pub struct Component {
    pub name: String,
    pub role: Role,
    pub origin: Origin,
    pub span: Span,
    /// Components are written in the order of their ranks.
    pub rank: usize,
    /// A comment for the reader of the translation.
    pub remark: Option<&'static str>,
    /// Empty if its only location has no name.
    pub locations: Vec<String>,
    pub variables: Vec<VarId>,
    pub initial: Vec<Expr>,
    pub marked: Vec<Expr>,
    pub invariants: Vec<Expr>,
    pub needs: Vec<(Vec<EventId>, Expr)>,
    /// The events on which it synchronises.
    pub alphabet: IndexSet<EventId>,
    pub monitored: IndexSet<EventId>,
    pub edges: Vec<Edge>,
}

/// An edge for one event.
#[derive(Clone)]
pub struct Edge {
    pub event: EventId,
    pub usage: Usage,
    pub source: usize,
    pub target: usize,
    pub guard: Expr,
    /// Sorted by variable.
    pub updates: Vec<(VarId, Expr)>,
    pub span: Span,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Usage {
    Synchronise,
    Send(Option<Expr>),
    Receive,
}

impl Network {
    /// `component` is in `location`.
    pub fn at(&self, component: ComponentId, location: usize) -> Expr {
        match self.components[component].locations.len() {
            0 | 1 => Expr::truth(true),
            _ => Expr::predicate(Kind::At(component, location)),
        }
    }

    /// Where `component` can take `edge`.
    pub fn enabled(&self, component: ComponentId, edge: &Edge) -> Expr {
        Expr::all([self.at(component, edge.source), edge.guard.clone()])
    }

    pub fn read(&self, id: VarId) -> Expr {
        Expr::new(Kind::Variable(id), self.variables[id].ty, self.variables[id].bounds)
    }

    /// The component whose state `atom` reads.
    pub fn owner_of(&self, atom: &Expr) -> Option<ComponentId> {
        match atom.kind {
            Kind::Variable(variable) => Some(self.variables[variable].owner),
            Kind::At(component, _) => Some(component),
            _ => None,
        }
    }
}

impl Component {
    pub fn new(name: String, role: Role, origin: Origin, span: Span, rank: usize) -> Component {
        Component {
            name,
            role,
            origin,
            span,
            rank,
            remark: None,
            locations: Vec::new(),
            variables: Vec::new(),
            initial: Vec::new(),
            marked: Vec::new(),
            invariants: Vec::new(),
            needs: Vec::new(),
            alphabet: IndexSet::new(),
            monitored: IndexSet::new(),
            edges: Vec::new(),
        }
    }

    pub fn location_count(&self) -> usize {
        self.locations.len().max(1)
    }

    /// Every expression on its lines.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let claims = self.initial.iter().chain(&self.marked).chain(&self.invariants);
        let on_edges = self.edges.iter().flat_map(|edge| {
            let sent = if let Usage::Send(value) = &edge.usage { value.as_ref() } else { None };
            edge.updates.iter().map(|(_, value)| value).chain([&edge.guard]).chain(sent)
        });
        claims.chain(self.needs.iter().map(|(_, condition)| condition)).chain(on_edges)
    }
}

impl Edge {
    pub fn stay(event: EventId, location: usize, guard: Expr, span: Span) -> Edge {
        Edge { event, usage: Usage::Synchronise, source: location, target: location, guard, updates: Vec::new(), span }
    }

    pub fn has_effect_of(&self, other: &Edge) -> bool {
        self.target == other.target && self.updates == other.updates && self.usage == other.usage
    }
}

/// `name` within the scope called `path`.
pub fn qualified(path: &str, name: &str) -> String {
    if path.is_empty() { name.to_string() } else { format!("{path}.{name}") }
}
