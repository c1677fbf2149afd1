//! The table as JSON, with a line for each event and each state.

use crate::model::{Domain, Model, VarId};
use crate::supervisor::Table;
use serde_json::Value;

/// `open` lists the variables whose initial values the model leaves open.
pub fn write(model: &Model, table: &Table, open: &[VarId], reduced: bool) -> String {
    let quoted = |text: &str| Value::from(text).to_string();
    let names: Vec<_> = model.events.iter().map(|event| quoted(&event.name)).collect();
    let mut text = String::from("{\n  \"format\": \"sctc-table\",\n  \"version\": 1");
    if reduced {
        text.push_str(",\n  \"reduced\": true");
    }
    list(&mut text, "events", names.iter().zip(&model.events), |text, (name, event)| {
        text.push_str(&format!("{{\"name\": {name}, \"controllable\": {}}}", event.controllable));
    });
    text.push_str(&format!(",\n  \"initial\": {}", table.initial[0].1.index()));
    if !open.is_empty() {
        list(&mut text, "initials", &table.initial, |text, (state, row)| {
            let values = open.iter().map(|&id| {
                let (variable, value) = (&model.variables[id], model.variables[id].domain.show(state[id.index()]));
                let is_named = matches!(variable.domain, Domain::Named(_));
                format!("{}: {}", quoted(&variable.name), if is_named { quoted(&value) } else { value })
            });
            let when = values.collect::<Vec<_>>().join(", ");
            text.push_str(&format!("{{\"when\": {{{when}}}, \"state\": {}}}", row.index()));
        });
    }
    let numbers: Vec<_> = (0..table.rows.len()).map(|row| row.to_string()).collect();
    list(&mut text, "states", &table.rows, |text, steps| {
        text.push_str("{\"next\": {");
        for (at, (event, target)) in steps.iter().enumerate() {
            text.extend([if at == 0 { "" } else { ", " }, &names[event.index()], ": ", &numbers[target.index()]]);
        }
        text.push_str("}}");
    });
    text + "\n}\n"
}

/// Adds a member whose value is an array.
fn list<T>(text: &mut String, key: &str, items: impl IntoIterator<Item = T>, write: impl Fn(&mut String, T)) {
    text.push_str(&format!(",\n  \"{key}\": ["));
    for (at, item) in items.into_iter().enumerate() {
        text.push_str(if at == 0 { "\n    " } else { ",\n    " });
        write(text, item);
    }
    text.push_str("\n  ]");
}
