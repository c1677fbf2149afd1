//! The table form: the state is the number of a row.

use super::builder::Builder;
use super::lookup::{Lookup, Transitions};
use crate::emit::program::{Condition, Expr, Field, FieldId, Logic, Operator, Program, Row, Rule, Start, Stmt, Type};
use crate::model::{Comparison, Model, VarId};
use crate::supervisor::{ClosedLoop, Table};

/// Nobody reads a table of more steps than this, so its rows get no comments.
const MOST_EXPLAINED_STEPS: usize = 2000;

/// A row's comment shows no state of a model with more variables than this.
const MOST_SHOWN_VARIABLES: usize = 24;

/// `table` is that of `closed`, and `open` lists the variables whose initial values the model leaves open.
pub fn from_table(model: &Model, table: &Table, closed: &ClosedLoop, open: &[VarId]) -> Program {
    let mut builder = Builder::new(model);
    let state = builder.fields.push(Field {
        name: "state".into(),
        about: format!("The row of the table: 0..{}", table.rows.len() - 1),
        ty: Type::counting_to(table.rows.len() as i64 - 1),
        initial: Expr::Number(table.initial[0].1.raw().into()),
    });
    let is_readable = (1..=MOST_EXPLAINED_STEPS).contains(&table.step_count());
    let readable = if is_readable { explained(model, table, closed) } else { Vec::new() };
    let logic = if table.step_count() == 0 {
        Logic::PerEvent(vec![Rule::never(); model.events.len()])
    } else {
        let rows = table.rows.iter().map(|row| row.iter().map(|(event, to)| (event.raw(), to.raw())).collect());
        let transitions = Transitions {
            name: "step".into(),
            label_name: "event",
            labels: model.events.len(),
            rows: rows.collect(),
            remarks: readable.iter().map(|row| remark(model, row)).collect(),
        };
        let lookup = Lookup::new(&mut builder, &transitions);
        let (here, event) = (Expr::Field(state), Expr::Event(lookup.label_type));
        let action = vec![Stmt::Store(state, lookup.target(here.clone(), event.clone()))];
        Logic::Shared(Rule::new(vec![Condition { holds: lookup.exists(here, event), source: None }], action))
    };
    let start = (!open.is_empty()).then(|| start(&mut builder, table, open, state));
    Program { rows: readable, ..builder.finish(logic, start) }
}

/// Each row, with the first of the model's states that it stands for.
fn explained(model: &Model, table: &Table, closed: &ClosedLoop) -> Vec<Row> {
    let mut members = vec![(None, false); table.rows.len()];
    if (1..=MOST_SHOWN_VARIABLES).contains(&model.variables.len()) {
        for (id, row) in closed.ids().zip(table.rows_of(closed)) {
            let (state, (first, others)) = (closed.config(id).state, &mut members[row.index()]);
            *others |= *first.get_or_insert_with(|| state.clone()) != state;
        }
    }
    let row = |number: usize| {
        let about = match &members[number] {
            (None, _) => format!("Row {number}"),
            (Some(state), false) => format!("Row {number}: {}", model.show_state(state)),
            (Some(state), true) => format!("Row {number}, for example {}", model.show_state(state)),
        };
        Row { about, steps: table.rows[number].iter().map(|&(event, to)| (event, to.index())).collect() }
    };
    (0..table.rows.len()).map(row).collect()
}

/// What stands above a row's numbers.
fn remark(model: &Model, row: &Row) -> String {
    let steps: Vec<_> = row.steps.iter().map(|&(event, to)| format!("{} -> {to}", model.events[event].name)).collect();
    format!("{}\n{}", row.about, if steps.is_empty() { "no steps".to_owned() } else { steps.join(", ") })
}

/// Looks for the given values in a list of the accepted initial states, which has an array for each variable.
fn start(builder: &mut Builder, table: &Table, open: &[VarId], state: FieldId) -> Start {
    let given = builder.given(open, &table.initial[0].0);
    let count = table.initial.len() as i64;
    let (at, accepted) =
        (builder.mutable_local("entry", Type::counting_to(count)), builder.mutable_local("accepted", Type::Bool));
    let mut matches = Vec::new();
    for ((id, (field, _)), variable) in given.iter_enumerated().zip(open) {
        let values = table.initial.iter().map(|(state, _)| state[variable.index()]).collect();
        let ty = field.ty.max(Type::U8);
        let column = builder.array(format!("initial {}", field.name), ty, values);
        matches.push(
            Expr::element(column, Expr::Local(at)).compare(Comparison::Equal, Expr::Given(id).cast(field.ty, ty)),
        );
    }
    let rows = table.initial.iter().map(|(_, row)| row.raw().into()).collect();
    let rows = builder.array("initial rows", builder.fields[state].ty, rows);
    let accept = vec![Stmt::Store(state, Expr::element(rows, Expr::Local(at))), Stmt::Set(accepted, Expr::Bool(true))];
    let advance = Stmt::Set(at, Expr::Local(at).apply(Operator::Add, Expr::Number(1)));
    let body = vec![
        Stmt::Let(accepted, Expr::Bool(false)),
        Stmt::Let(at, Expr::Number(0)),
        Stmt::While(
            Expr::Local(at).compare(Comparison::Less, Expr::Number(count)),
            vec![Stmt::If(vec![(Expr::all(matches), accept)], Vec::new()), advance],
        ),
    ];
    Start { given, body, accepted: Expr::Local(accepted) }
}
