//! The table form: the state is the number of a row.

use super::builder::Builder;
use super::lookup::{Lookup, Transitions};
use crate::emit::program::{Expr, Field, FieldId, Logic, Operator, Program, Rule, Start, Stmt, Type};
use crate::model::{Comparison, Model, VarId};
use crate::supervisor::Table;

/// `open` lists the variables whose initial values the model leaves open.
pub fn from_table(model: &Model, table: &Table, open: &[VarId]) -> Program {
    let mut builder = Builder::new(model);
    let state = builder.fields.push(Field {
        name: "state".into(),
        about: format!("The row of the table: 0..{}", table.rows.len() - 1),
        ty: Type::counting_to(table.rows.len() as i64 - 1),
        initial: Expr::Number(table.initial[0].1.raw().into()),
    });
    let logic = if table.step_count() == 0 {
        Logic::PerEvent(vec![Rule { enabled: Expr::Bool(false), action: Vec::new() }; model.events.len()])
    } else {
        let rows = table.rows.iter().map(|row| row.iter().map(|(event, to)| (event.raw(), to.raw())).collect());
        let transitions =
            Transitions { name: "step".into(), label_name: "event", labels: model.events.len(), rows: rows.collect() };
        let lookup = Lookup::new(&mut builder, &transitions);
        let (here, event) = (Expr::Field(state), Expr::Event(lookup.label_type));
        let action = vec![Stmt::Store(state, lookup.target(here.clone(), event.clone()))];
        Logic::Shared(Rule { enabled: lookup.exists(here, event), action })
    };
    let start = (!open.is_empty()).then(|| start(&mut builder, table, open, state));
    builder.finish(logic, start)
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
