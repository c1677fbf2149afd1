//! IEC 61131-3 Structured Text: one function block, with explicit conversions and no vendor extensions.
//!
//! Names ignore case, and every vendor reserves words of its own. So each name from the model gets a prefix and one case.

mod inline;
mod spelling;

use super::names::{self, Convention, Kind, Names, is_listed};
use super::page::Page;
use super::syntax::Syntax;
use super::{Unit, comment_text, describe};
use crate::emit::program::{ArrayId, Expr, FieldId, LocalId, Logic, Rule, Start, Stmt, Type};
use crate::model::EventId;
use inline::{Expanded, Trial, expand_calls};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// The words of the standard and our own variables, none of which can name the block.
const RESERVED: &str = "abs abstract acos action add and any array asin at atan atan2 bool by byte cal calc calcn case char
    class concat configuration constant continue cos ctd ctu ctud date delete dint div do dt dword else elsif en eno eq exit
    exp expt extends f_edge f_trig false final find for from function function_block ge gt if implements initial_step
    insert int interface internal interval jmp jmpc jmpcn ld ldate ldn ldt le left len limit lint ln log lreal lt ltime ltod
    lword max method mid min mod move mul mux namespace ne non_retain not null of on or overlap override persistent
    pointer priority private program property protected public r r_edge r_trig read_only read_write real ref reference
    repeat replace resource ret retain return right rol ror rs s sel shl shr sin single sint sqrt sr st step string
    struct sub super tan task then this time time_of_day date_and_time to tod tof ton tp transition true trunc type udint
    uint ulint union until using usint var wchar while with word wstring xor
    reset eventid follow running enabled controllable eventname eventnames eventcontrollable started slots target";

/// What the names of whole families of keywords, and of our variables, start with.
const RESERVED_PREFIXES: [&str; 10] = ["end_", "ev_", "var_", "any_", "to_", "s_", "t_", "c_", "table_", "initial_"];

const USAGE: [&str; 7] = [
    "",
    "Call the block once for each question or event:",
    "  Reset := TRUE                 starts afresh; the first call does so unasked",
    "  EventId := n                  sets Enabled to whether event n may occur now",
    "  EventId := n, Follow := TRUE  does the same, and follows the event if it is enabled",
    "Inputs keep their values between calls, so give Reset and Follow in every call.",
    "Take n from the Ev_ outputs: an event's number may change with the model, and its name does not.",
];

pub fn function_block(unit: Unit) -> String {
    let Expanded { program, decisions, start_decision, trials } = expand_calls(unit.program);
    let unit = Unit { program: &program, ..unit };
    let (st, mut page) = (StructuredText { unit, names: Names::new(unit, &Habits) }, Page::default());
    let lines = unit.header.iter().map(String::as_str).chain(USAGE);
    page.line("(*");
    page.lines(lines.map(|line| format!("   {}", safe(line)).trim_end().to_owned()));
    page.line(format!("*)\nFUNCTION_BLOCK {}", block_name(unit.name)));
    st.interface(&mut page);
    st.variables(&mut page);
    st.constants(&mut page);
    st.reset(&mut page, &start_decision);
    st.answer(&mut page, &decisions, &trials);
    page.line("END_FUNCTION_BLOCK");
    page.finish()
}

fn block_name(name: &str) -> String {
    let name = names::identifier(name);
    let lower = name.to_ascii_lowercase();
    let is_taken = RESERVED_PREFIXES.iter().any(|prefix| lower.starts_with(prefix)) || lower.contains("_to_");
    if is_taken || is_listed(RESERVED, &lower) { format!("FB_{name}") } else { name }
}

struct Habits;

impl Convention for Habits {
    fn spell(&self, kind: Kind, words: &str) -> String {
        match kind {
            Kind::Event => format!("Ev_{words}"),
            Kind::Routine => words.to_owned(),
            Kind::Constant => format!("C_{}", words.to_ascii_uppercase()),
            Kind::Array => format!("TABLE_{}", words.to_ascii_uppercase()),
            Kind::Local => format!("t_{words}"),
            Kind::Field => format!("s_{words}"),
            Kind::Given => format!("Initial_{words}"),
        }
    }

    fn is_reserved(&self, identifier: &str) -> bool {
        identifier == "Initial_step"
    }
}

struct StructuredText<'a> {
    unit: Unit<'a>,
    names: Names,
}

fn type_name(ty: Type) -> &'static str {
    match ty {
        Type::Bool => "BOOL",
        Type::U8 => "USINT",
        Type::I8 => "SINT",
        Type::U16 => "UINT",
        Type::I16 => "INT",
        Type::U32 => "UDINT",
        Type::I32 => "DINT",
        Type::I64 => "LINT",
    }
}

/// In ASCII, which every programming system reads, and with nothing that opens or closes a comment or a pragma.
fn safe(text: &str) -> String {
    let ascii = deunicode::deunicode(&comment_text(text, &[])).replace('{', "(").replace('}', ")");
    comment_text(&ascii, &[['(', '*'], ['*', ')'], ['/', '*'], ['*', '/'], ['/', '/']])
}

/// A `STRING` holds bytes, so it gets those of UTF-8. Preprocessors look for comments even in strings.
fn string(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b' '..=b'~' if !b"$'\"*/{}".contains(&byte) => char::from(byte).to_string(),
        _ => format!("${byte:02X}"),
    };
    format!("'{}'", text.bytes().map(escape).collect::<String>())
}

impl StructuredText<'_> {
    /// Whether the block needs an array or a local. Rows that are spelled out need none, but the start may.
    fn needs(&self) -> (impl Fn(ArrayId) -> bool, impl Fn(LocalId) -> bool) {
        let (mut arrays, mut locals) = (FxHashSet::default(), FxHashSet::default());
        for statement in self.unit.program.start.iter().flat_map(|start| &start.body) {
            statement.visit(&mut |expr| match expr {
                Expr::Element(id, _) => drop(arrays.insert(*id)),
                Expr::Local(id) => drop(locals.insert(*id)),
                _ => {}
            });
        }
        if let Some(Start { accepted: Expr::Local(id), .. }) = &self.unit.program.start {
            locals.insert(*id);
        }
        let all = self.unit.program.rows.is_empty();
        (move |id| all || arrays.contains(&id), move |id| all || locals.contains(&id))
    }

    fn string_type(&self) -> String {
        format!("STRING[{}]", self.unit.model.events.iter().map(|event| event.name.len()).fold(1, usize::max))
    }

    fn interface(&self, page: &mut Page) {
        page.block("VAR_INPUT", "END_VAR", |page| {
            page.line(
                "Reset : BOOL;\nEventId : DINT := -1; (* one of the Ev_ outputs; any other number is never enabled *)",
            );
            page.line("Follow : BOOL;");
            for (name, (field, _)) in
                self.unit.program.start.iter().flat_map(|start| self.names.given.iter().zip(&start.given))
            {
                let (ty, initial) = (type_name(field.ty), self.literal(&field.initial));
                page.line(format!("{name} : {ty} := {initial}; (* read at a reset. {} *)", safe(&field.about)));
            }
        });
        page.block("VAR_OUTPUT", "END_VAR", |page| {
            page.line("Running : BOOL; (* FALSE if the initial state was refused; nothing is enabled then *)");
            page.line(format!("Enabled : BOOL;\nControllable : BOOL;\nEventName : {};", self.string_type()));
            for (number, (name, event)) in self.names.events.iter().zip(&self.unit.model.events).enumerate() {
                page.line(format!("{name} : DINT := {number}; {}", self.comment(&describe(event))));
            }
        });
    }

    /// An initial value must be a literal.
    fn literal(&self, value: &Expr) -> String {
        match value {
            Expr::Constant(id) => self.unit.program.constants[*id].value.to_string(),
            Expr::Number(value) => value.to_string(),
            _ => self.expr(value),
        }
    }

    fn variables(&self, page: &mut Page) {
        let program = self.unit.program;
        page.block("VAR", "END_VAR", |page| {
            page.line("Started : BOOL;");
            for (name, field) in self.names.fields.iter().zip(&program.fields) {
                page.line(format!("{name} : {}; (* {} *)", type_name(field.ty), safe(&field.about)));
            }
        });
        if !program.locals.is_empty() {
            page.block("VAR_TEMP", "END_VAR", |page| {
                let (_, is_needed) = self.needs();
                let locals = program.locals.iter_enumerated().filter(|&(id, _)| is_needed(id));
                page.lines(locals.map(|(id, local)| format!("{} : {};", self.names.locals[id], type_name(local.ty))));
                page.lines((!program.rows.is_empty()).then_some("Target : DINT; (* the next row, or -1 *)"));
                if let Some(slots) = &program.slots {
                    page.line(format!(
                        "Slots : ARRAY [0..{}] OF {};",
                        slots.values.len() - 1,
                        type_name(slots.value_type)
                    ));
                }
            });
        }
    }

    fn constants(&self, page: &mut Page) {
        let (program, events) = (self.unit.program, &self.unit.model.events);
        let head =
            |name: &str, length: usize, ty: &str| format!("{name} : ARRAY [0..{}] OF {ty} := [", length.max(1) - 1);
        page.block("VAR CONSTANT", "END_VAR", |page| {
            let constants = self.names.constants.iter().zip(&program.constants);
            page.lines(constants.map(|(name, c)| format!("{name} : {} := {};", type_name(c.ty), c.value)));
            // There are no empty arrays.
            let entries =
                || events.iter().map(|e| (&*e.name, e.controllable)).chain(events.is_empty().then_some(("", false)));
            page.block(head("EventNames", events.len(), &self.string_type()), "];", |page| {
                page.list(entries().map(|(name, _)| string(name)), "");
            });
            page.block(head("EventControllable", events.len(), "BOOL"), "];", |page| {
                page.list(entries().map(|(_, controllable)| Self::TOKENS.truth[usize::from(controllable)]), "");
            });
            let (is_needed, _) = self.needs();
            for (id, array) in program.arrays.iter_enumerated().filter(|&(id, _)| is_needed(id)) {
                page.block(head(&self.names.arrays[id], array.values.len(), type_name(array.ty)), "];", |page| {
                    self.values(page, array, "")
                });
            }
        });
    }

    fn reset(&self, page: &mut Page, decision: &[Stmt]) {
        let program = self.unit.program;
        page.block("\nIF Reset OR NOT Started THEN", "END_IF;", |page| {
            page.line("Started := TRUE;");
            page.lines(program.fields.iter_enumerated().map(|(id, f)| self.assignment(&Expr::Field(id), &f.initial)));
            match &program.start {
                None => page.line("Running := TRUE;"),
                Some(start) => self.start(page, start, decision),
            }
        });
    }

    fn start(&self, page: &mut Page, start: &Start, decision: &[Stmt]) {
        let accept = |page: &mut Page| {
            self.statements(page, &start.body);
            if !decision.is_empty() {
                self.fill_slots(page, |_| true);
                self.statements(page, decision);
            }
            page.line(format!("Running := {};", self.wrapped(&start.accepted)));
        };
        match start.out_of_range(Type::range) {
            None => accept(page),
            Some(fault) => {
                page.block(format!("IF {} THEN", self.wrapped(&fault)), "", |page| page.line("Running := FALSE;"));
                page.block("ELSE", "END_IF;", accept);
            }
        }
    }

    /// Copies the values whose bits the decision diagrams test to where a number finds them, if their field is `stale`.
    fn fill_slots(&self, page: &mut Page, stale: impl Fn(FieldId) -> bool) {
        let values = self.unit.program.slots.iter().flat_map(|slots| slots.values.iter().enumerate());
        let values = values.filter(|(_, value)| {
            let mut is_stale = false;
            value.visit(&mut |part| is_stale |= matches!(part, Expr::Field(id) if stale(*id)));
            is_stale
        });
        page.lines(values.map(|(index, value)| format!("Slots[{index}] := {};", self.expr(value))));
    }

    fn answer(&self, page: &mut Page, decisions: &[Vec<Stmt>], trials: &BTreeMap<EventId, Trial>) {
        let events = &self.unit.model.events;
        page.line("\nEnabled := FALSE;\nControllable := FALSE;\nEventName := '';");
        page.block(format!("IF EventId >= 0 AND EventId < {} THEN", events.len()), "END_IF;", |page| {
            page.line("Controllable := EventControllable[EventId];\nEventName := EventNames[EventId];");
            if events.is_empty() {
                return;
            }
            page.block("IF Running THEN", "END_IF;", |page| {
                self.fill_slots(page, |_| true);
                match &self.unit.program.logic {
                    _ if !self.unit.program.rows.is_empty() => self.rows(page),
                    Logic::Shared(rule) => self.rule(page, &decisions[0], rule, None),
                    Logic::PerEvent(rules) => page.block("CASE EventId OF", "END_CASE;", |page| {
                        for (number, (rule, decision)) in rules.iter().zip(decisions).enumerate() {
                            let head = format!("{number}: (* {} *)", safe(&events[number].name));
                            page.block(head, "", |page| {
                                self.rule(page, decision, rule, trials.get(&EventId::new(number)))
                            });
                        }
                    }),
                }
            });
        });
    }

    /// A small table as the state machine that a controller's programmer would write.
    fn rows(&self, page: &mut Page) {
        let (program, state) = (self.unit.program, FieldId::new(0));
        page.line("Target := -1;");
        page.block(format!("CASE {} OF", self.field(state)), "END_CASE;", |page| {
            for (number, row) in program.rows.iter().enumerate().filter(|(_, row)| !row.steps.is_empty()) {
                page.block(format!("{number}: {}", self.comment(&row.about)), "", |page| {
                    let step = |&(event, to): &(EventId, usize)| {
                        format!(
                            "{}: Target := {to}; {}",
                            event.index(),
                            self.comment(&self.unit.model.events[event].name)
                        )
                    };
                    page.block("CASE EventId OF", "END_CASE;", |page| page.lines(row.steps.iter().map(step)));
                });
            }
        });
        page.block("Enabled := Target >= 0;\nIF Enabled AND Follow THEN", "END_IF;", |page| {
            page.line(format!("{} := DINT_TO_{}(Target);", self.field(state), type_name(program.fields[state].ty)));
        });
    }

    fn rule(&self, page: &mut Page, decision: &[Stmt], rule: &Rule, trial: Option<&Trial>) {
        self.statements(page, decision);
        page.line(format!("Enabled := {}", self.enabled(rule, ";")));
        if let Some(trial) = trial {
            page.block("IF Enabled THEN (* try it out *)", "END_IF;", |page| self.trial(page, &rule.action, trial));
        } else if !rule.action.is_empty() {
            page.block("IF Enabled AND Follow THEN", "END_IF;", |page| self.statements(page, &rule.action));
        }
    }

    fn trial(&self, page: &mut Page, action: &[Stmt], Trial { kept, decision, holds }: &Trial) {
        page.lines(kept.iter().map(|&(field, local)| self.assignment(&Expr::Local(local), &Expr::Field(field))));
        self.statements(page, action);
        self.fill_slots(page, |field| kept.iter().any(|&(changed, _)| changed == field));
        self.statements(page, decision);
        page.line(format!("Enabled := {};  (* supervisor *)", self.wrapped(holds)));
        page.block("IF NOT (Enabled AND Follow) THEN", "END_IF;", |page| {
            page.lines(kept.iter().map(|&(field, local)| self.assignment(&Expr::Field(field), &Expr::Local(local))));
        });
    }
}
