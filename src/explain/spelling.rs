//! A model's names as its source must spell them, and states as users type them.

use crate::diagnostic::{Diagnostic, closest, or_list};
use crate::model::{Cond, Domain, EventId, Model, Search, State, VarId};
use crate::source::Span;
use crate::syntax::quote_name;

/// How long to look for an initial state with given values.
const SEARCH_STEPS: u64 = 1_000_000;

/// The event as a `test` block or a condition names it.
pub fn event(model: &Model, event: EventId) -> String {
    path(model, &model.events[event].name, model.events[event].span)
}

/// The event as `--after` and `sctc sim` read it.
pub fn typed(model: &Model, event: EventId) -> String {
    let name = &model.events[event].name;
    if name.contains(',') { format!("`{name}`") } else { name.clone() }
}

/// A condition that says which value `variable` has in `state`.
pub fn value(model: &Model, id: VarId, state: &[i64]) -> String {
    let (variable, value) = (&model.variables[id], state[id.index()]);
    let (owner, shown) = (&model.components[variable.owner], variable.domain.show(value));
    if model.is_location(id) {
        return format!("{}.{}", path(model, &owner.name, owner.span), quote_name(&shown));
    }
    let name = path(model, &variable.name, variable.span);
    match variable.domain {
        Domain::Bool if value == 0 => format!("not {name}"),
        Domain::Bool => name,
        Domain::Range { .. } => format!("{name} == {shown}"),
        Domain::Named(_) => format!("{name} == {}", quote_name(&shown)),
    }
}

/// Puts backticks around the parts of `Owner[1].name[2]` that need them. `declared` is the name in its declaration,
/// whose length tells such a path from one name that merely looks like it.
fn path(model: &Model, name: &str, declared: Span) -> String {
    let is_declared = |own: &str| [own.len(), own.len() + 2, quote_name(own).len()].contains(&declared.range().len());
    let owners = model.components.iter().filter_map(|of| Some((of, name.strip_prefix(&of.name)?.strip_prefix('.')?)));
    let readings = [(None, name)].into_iter().chain(owners.map(|(owner, rest)| (Some(owner), rest)));
    let mut readings: Vec<_> = readings
        .flat_map(|(owner, rest)| {
            let cuts = rest.match_indices('[').map(|(at, _)| at).filter(move |_| rest.ends_with(']'));
            cuts.chain([rest.len()]).map(move |cut| (owner, &rest[..cut], &rest[cut..]))
        })
        .collect();
    readings.sort_by_key(|(_, own, _)| (quote_name(own).len() != declared.range().len(), !is_declared(own)));
    let (owner, own, indices) = readings[0];
    let prefix = owner.map_or(String::new(), |owner| path(model, &owner.name, owner.span) + ".");
    format!("{prefix}{}{indices}", quote_name(own))
}

/// The initial state that has the values in `text`, such as `Tank.level = 2, Machine[1].idle`, and otherwise those of
/// `usual` if it can. The error has no label.
pub fn parse_start(model: &Model, usual: &State, text: &str) -> Result<State, Box<Diagnostic>> {
    let (mut state, mut wanted, mut is_quoted) = (usual.clone(), Vec::new(), false);
    let items = text.split(|c| {
        is_quoted ^= c == '`';
        c == ',' && !is_quoted
    });
    for item in items.map(|item| item.trim().replace('`', "")).filter(|item| !item.is_empty()) {
        let (id, value) = parse_value(model, &item)?;
        state[id.index()] = value;
        wanted.push(Cond::is(id, value));
    }
    let cond = Cond::all(wanted.into_iter().chain([model.initial()]));
    if !cond.holds(&state) {
        let Ok(Some(values)) = Search::new(model, &cond, SEARCH_STEPS).example() else {
            let error = Diagnostic::error("bad-start", format!("no initial state has {}", text.trim()));
            return Err(Box::new(
                error.hint("only what the model's `initial` lines and variables leave open can be set"),
            ));
        };
        values.into_iter().for_each(|(id, value)| state[id.index()] = value);
    }
    Ok(state)
}

fn parse_value(model: &Model, item: &str) -> Result<(VarId, i64), Box<Diagnostic>> {
    let mut wrong = None;
    for (id, variable) in model.variables.iter_enumerated() {
        let Some(rest) = item.strip_prefix(&variable.name) else { continue };
        let assigned = rest.trim_start().strip_prefix('=').map(|value| value.trim_start_matches('='));
        let Some(text) = assigned.or(rest.strip_prefix('.').filter(|_| model.is_location(id))) else { continue };
        let value = match &variable.domain {
            Domain::Bool => text.trim().parse::<bool>().ok().map(i64::from),
            Domain::Range { .. } => text.trim().parse().ok(),
            Domain::Named(names) => names.iter().position(|name| name == text.trim()).map(|at| at as i64),
        };
        match value.filter(|&value| variable.domain.bounds().contains(value)) {
            Some(value) => return Ok((id, value)),
            None => wrong = Some((variable, text.trim())),
        }
    }
    let Some((variable, text)) = wrong else {
        let name = item.split('=').next().unwrap_or(item).trim();
        let hint = match closest(name, model.variables.iter().map(|variable| variable.name.as_str())) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "write a state as `Machine.idle` and a value as `Tank.level = 2`".to_owned(),
        };
        return Err(Box::new(
            Diagnostic::error("bad-start", format!("`{item}` sets no variable of the model")).hint(hint),
        ));
    };
    let values = match &variable.domain {
        Domain::Bool => "false or true".to_owned(),
        Domain::Range { min, max } => format!("{min}..{max}"),
        Domain::Named(names) => or_list(names),
    };
    let error = Diagnostic::error("bad-start", format!("`{}` cannot be `{text}`", variable.name));
    Err(Box::new(error.hint(format!("it can be {values}"))))
}
