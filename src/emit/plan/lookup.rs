//! A transition function as arrays, and the routine that reads them.

use super::builder::Builder;
use crate::emit::program::{ArrayId, Expr, LocalId, Operator, Routine, RoutineId, Run, Stmt, Type};
use crate::model::Comparison;

/// A partial function from states and labels to states.
pub struct Transitions {
    /// What its routine and arrays are named after.
    pub name: String,
    /// What a label stands for.
    pub label_name: &'static str,
    pub labels: usize,
    /// For each state, its labels in ascending order, each with its target. Some state has one.
    pub rows: Vec<Vec<(u32, u32)>>,
    /// A comment for each state, or none at all.
    pub remarks: Vec<String>,
}

impl Transitions {
    /// The array of the targets, in which a state with some steps takes `length` values.
    fn targets(&self, builder: &mut Builder, ty: Type, values: Vec<i64>, length: impl Fn(usize) -> usize) -> ArrayId {
        let array = builder.array(format!("{} targets", self.name), ty, values);
        let run = |(about, steps): (&String, &Vec<_>)| Run { about: about.clone(), length: length(steps.len()) };
        builder.arrays[array].runs = self.remarks.iter().zip(&self.rows).map(run).collect();
        array
    }
}

/// The routine for some [`Transitions`]. It takes a state and a label.
#[derive(Clone, Copy)]
pub struct Lookup {
    pub routine: RoutineId,
    pub state_type: Type,
    pub label_type: Type,
    pub result_type: Type,
    /// Its result where there is no step: the number of states.
    pub none: i64,
}

impl Lookup {
    /// Stores the transitions as a matrix, or as sorted lists if those save more than the code that searches them.
    pub fn new(builder: &mut Builder, transitions: &Transitions) -> Lookup {
        const SEARCH_BYTES: usize = 128;
        let Transitions { name, label_name, labels, rows, .. } = transitions;
        let none = rows.len() as i64;
        let (state_type, label_type) = (Type::counting_to(none - 1), Type::counting_to(*labels as i64 - 1));
        let result_type = Type::counting_to(none);
        let lookup = Lookup { routine: builder.routines.next_idx(), state_type, label_type, result_type, none };
        let (state, label) = (builder.local("state", state_type), builder.local(*label_name, label_type));

        let steps: usize = rows.iter().map(Vec::len).sum();
        let as_matrix = rows.len().saturating_mul(*labels).saturating_mul(result_type.bytes());
        let as_lists =
            steps * (label_type.bytes() + result_type.bytes()) + rows.len() * Type::counting_to(steps as i64).bytes();
        let (body, result) = if as_matrix <= as_lists + SEARCH_BYTES {
            (Vec::new(), lookup.matrix(builder, transitions, state, label))
        } else {
            lookup.lists(builder, transitions, state, label)
        };
        builder.routines.push(Routine {
            name: format!("{name} target"),
            about: format!("Where the {label_name} leads from the state, or {none} if there is no such step."),
            reads_state: false,
            parameters: vec![state, label],
            body,
            result,
            ty: result_type,
        });
        lookup
    }

    /// Whether there is a step.
    pub fn exists(self, state: Expr, label: Expr) -> Expr {
        Expr::Call(self.routine, vec![state, label]).compare(Comparison::NotEqual, Expr::Number(self.none))
    }

    /// The target of a step that exists.
    pub fn target(self, state: Expr, label: Expr) -> Expr {
        Expr::Call(self.routine, vec![state, label]).cast(self.result_type, self.state_type)
    }

    fn matrix(self, builder: &mut Builder, transitions: &Transitions, state: LocalId, label: LocalId) -> Expr {
        let Transitions { labels, rows, .. } = transitions;
        let mut cells = vec![self.none; rows.len() * labels];
        for (row, steps) in cells.chunks_mut(*labels).zip(rows) {
            steps.iter().for_each(|&(label, target)| row[label as usize] = target.into());
        }
        let index_type = Type::counting_to(cells.len() as i64);
        let mut index = Expr::Local(state).cast(self.state_type, index_type);
        if *labels > 1 {
            index = index.apply(Operator::Multiply, Expr::Number(*labels as i64));
        }
        let index = index.apply(Operator::Add, Expr::Local(label).cast(self.label_type, index_type));
        Expr::element(transitions.targets(builder, self.result_type, cells, |_| *labels), index)
    }

    /// A binary search among the state's steps.
    fn lists(
        self,
        builder: &mut Builder,
        transitions: &Transitions,
        state: LocalId,
        label: LocalId,
    ) -> (Vec<Stmt>, Expr) {
        let Transitions { name, label_name, rows, .. } = transitions;
        let (mut offsets, mut labels, mut targets) = (vec![0], Vec::new(), Vec::new());
        for steps in rows {
            labels.extend(steps.iter().map(|&(label, _)| i64::from(label)));
            targets.extend(steps.iter().map(|&(_, target)| i64::from(target)));
            offsets.push(labels.len() as i64);
        }
        let index_type = Type::counting_to(labels.len() as i64);
        let offsets = builder.array(format!("{name} offsets"), index_type, offsets);
        let labels = builder.array(format!("{name} {label_name}s"), self.label_type, labels);
        let targets = transitions.targets(builder, self.result_type, targets, |steps| steps);
        let [low, high] = ["low", "high"].map(|name| builder.mutable_local(name, index_type));
        let (middle, found) = (builder.local("middle", index_type), builder.mutable_local("found", self.result_type));

        let read = Expr::Local;
        let after = |value: Expr| value.apply(Operator::Add, Expr::Number(1));
        let half = read(high).apply(Operator::Subtract, read(low)).apply(Operator::Quotient, Expr::Number(2));
        let label_is = |comparison| Expr::element(labels, read(middle)).compare(comparison, read(label));
        let hit = Stmt::Set(found, Expr::element(targets, read(middle)));
        let narrow = Stmt::If(
            vec![
                (label_is(Comparison::Equal), vec![hit, Stmt::Set(high, read(low))]),
                (label_is(Comparison::Less), vec![Stmt::Set(low, after(read(middle)))]),
            ],
            vec![Stmt::Set(high, read(middle))],
        );
        let body = vec![
            Stmt::Let(low, Expr::element(offsets, read(state))),
            Stmt::Let(high, Expr::element(offsets, after(read(state).cast(self.state_type, self.result_type)))),
            Stmt::Let(found, Expr::Number(self.none)),
            Stmt::While(
                read(low).compare(Comparison::Less, read(high)),
                vec![Stmt::Let(middle, read(low).apply(Operator::Add, half)), narrow],
            ),
        ];
        (body, read(found))
    }
}
