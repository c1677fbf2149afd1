//! One typed Python module that imports only from the standard library.

use super::names::{Convention, Kind, Names, is_listed};
use super::page::Page;
use super::syntax::{Binding, Syntax, Text, Tokens};
use super::{ACCEPTS, Unit, comment_text, is_visible};
use crate::emit::program::{Expr, Extremum, FieldId, LocalId, Logic, Routine, RoutineId, Rule, Start, Type};
use crate::model::Interval;

/// The keywords, the built-in names that class bodies use, the names that linters forbid, and our own.
const RESERVED: &str = "and as assert async await break class continue def del elif else except finally for from global
    if import in is lambda nonlocal not or pass raise return try while with yield bool classmethod int l mro I O
    cls self enabled step starting_from EVENT_NAMES EVENT_CONTROLLABLE _SLOTS _ENABLED _FOLLOW _ACCEPTS _start _accepted";

/// A comment that starts with one of these words speaks to a tool.
const DIRECTIVES: &str = "flake8 fmt isort mypy noqa nosec pragma pylint pyright ruff type yapf";

pub fn module(unit: Unit) -> String {
    let (python, mut page) = (Python { unit, names: Names::new(unit, &Habits) }, Page::default());
    let line = |line: &String| comment_text(line, &[]).replace('\\', "\\\\").replace('"', "\\\"");
    // Python looks for an encoding in comments only, so the header is a string.
    page.line(format!("\"\"\"{}\n\"\"\"\n", unit.header.iter().map(line).collect::<Vec<_>>().join("\n")));
    page.lines(matches!(unit.program.logic, Logic::PerEvent(_)).then_some("from collections.abc import Callable"));
    page.lines((!unit.program.lookaheads.is_empty()).then_some("from copy import copy"));
    page.line("from dataclasses import dataclass\nfrom enum import IntEnum\nfrom typing import Final");
    python.events(&mut page);
    python.classes(&mut page);
    python.helpers(&mut page);
    if let Logic::PerEvent(rules) = &unit.program.logic {
        python.rules(&mut page, rules);
    }
    if !unit.program.lookaheads.is_empty() {
        python.lookaheads(&mut page);
    }
    page.finish()
}

struct Habits;

impl Convention for Habits {
    fn spell(&self, kind: Kind, words: &str) -> String {
        match kind {
            Kind::Event | Kind::Constant => words.to_ascii_uppercase(),
            Kind::Array => format!("_{}", words.to_ascii_uppercase()),
            Kind::Routine => format!("_{words}"),
            Kind::Local | Kind::Field | Kind::Given => words.to_owned(),
        }
    }

    fn is_reserved(&self, identifier: &str) -> bool {
        is_listed(RESERVED, identifier)
    }
}

struct Python<'a> {
    unit: Unit<'a>,
    names: Names,
}

fn type_name(ty: Type) -> &'static str {
    if ty == Type::Bool { "bool" } else { "int" }
}

fn string(text: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        _ if is_visible(letter) => letter.to_string(),
        _ => format!("\\u{:04x}", u32::from(letter)),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

impl Python<'_> {
    fn events(&self, page: &mut Page) {
        let events = &self.unit.model.events;
        page.block("\n\nclass Event(IntEnum):", "", |page| {
            page.line("\"\"\"The model's events. They index EVENT_NAMES and EVENT_CONTROLLABLE.\"\"\"\n");
            page.lines(self.names.events.iter().enumerate().map(|(number, name)| format!("{name} = {number}")));
        });
        page.block("\n\nEVENT_NAMES: Final[tuple[str, ...]] = (", ")", |page| {
            page.list(events.iter().map(|event| string(&event.name)), ",");
        });
        page.block("EVENT_CONTROLLABLE: Final[tuple[bool, ...]] = (", ")", |page| {
            page.list(events.iter().map(|event| Self::TOKENS.truth[usize::from(event.controllable)]), ",");
        });
        let constants = self.names.constants.iter().zip(&self.unit.program.constants);
        page.lines((constants.len() > 0).then_some("\n# The model's named states and values."));
        page.lines(constants.map(|(name, constant)| format!("{name}: Final[int] = {}", constant.value)));
    }

    fn classes(&self, page: &mut Page) {
        let program = self.unit.program;
        if let Some(start) = &program.start {
            page.block("\n\n@dataclass(frozen=True)\nclass Initial:", "", |page| {
                page.line("\"\"\"What the model leaves open about the plant's initial state.\"\"\"\n");
                for (name, (field, _)) in self.names.given.iter().zip(&start.given) {
                    page.line(format!("{name}: {}  {}", type_name(field.ty), self.comment(&field.about)));
                }
            });
        }
        page.block("\n\n@dataclass\nclass Supervisor:", "", |page| {
            let first = if program.start.is_some() { "the default" } else { "the plant's" };
            page.line(format!(
                "\"\"\"The supervisor's whole state. Supervisor() starts in {first} initial state.\"\"\"\n"
            ));
            for (name, field) in self.names.fields.iter().zip(&program.fields) {
                let (ty, initial) = (type_name(field.ty), self.expr(&field.initial));
                page.line(format!("{name}: {ty} = {initial}  {}", self.comment(&field.about)));
            }
            if program.start.is_some() {
                page.block(
                    "\n@classmethod\ndef starting_from(cls, initial: Initial) -> \"Supervisor | None\":",
                    "",
                    |page| {
                        page.line(
                            "\"\"\"Start in the given state of the plant; None if the supervisor refuses it.\"\"\"",
                        );
                        page.line("fresh = cls()\nreturn fresh if _start(fresh, initial) else None");
                    },
                );
            }
            self.operations(page);
        });
    }

    fn operations(&self, page: &mut Page) {
        let (logic, looks_ahead) = (&self.unit.program.logic, !self.unit.program.lookaheads.is_empty());
        page.block("\ndef enabled(self, event: Event) -> bool:", "", |page| {
            page.line("\"\"\"Tell whether the event may occur now.\"\"\"");
            refuse_if(page, "not 0 <= event < len(EVENT_NAMES)");
            page.line(match logic {
                Logic::Shared(rule) => format!("return {}", self.enabled(rule, "")),
                _ if looks_ahead => "return _ENABLED[event](self) and _accepted(self, event)".to_owned(),
                Logic::PerEvent(_) => "return _ENABLED[event](self)".to_owned(),
            });
        });
        page.block("\ndef step(self, event: Event) -> bool:", "", |page| {
            page.line("\"\"\"Follow the event. False, with nothing changed, if it is not enabled.\"\"\"");
            refuse_if(page, "not self.enabled(event)");
            match logic {
                Logic::Shared(rule) => self.statements(page, &rule.action),
                Logic::PerEvent(_) => page.line("_FOLLOW[event](self)"),
            }
            page.line("return True");
        });
    }

    fn helpers(&self, page: &mut Page) {
        let program = self.unit.program;
        program.start.iter().for_each(|start| self.start(page, start));
        self.names.routines.iter().zip(&program.routines).for_each(|(name, routine)| self.routine(page, name, routine));
        if let Some(slots) = &program.slots {
            page.line("\n\n# The values whose bits the decision diagrams test.");
            page.block("_SLOTS: Final[tuple[Callable[[Supervisor], int], ...]] = (", ")", |page| {
                page.lines(slots.values.iter().map(|value| format!("lambda self: {},", self.expr(value))));
            });
        }
        for (name, array) in self.names.arrays.iter().zip(&program.arrays) {
            page.block(format!("\n\n{name}: Final[tuple[int, ...]] = ("), ")", |page| self.values(page, array, ","));
        }
    }

    fn start(&self, page: &mut Page, start: &Start) {
        page.block("\n\ndef _start(self: Supervisor, initial: Initial) -> bool:", "", |page| {
            start.out_of_range(|_| Interval::ALL).iter().for_each(|fault| refuse_if(page, &self.wrapped(fault)));
            self.statements(page, &start.body);
            page.line(format!("return {}", self.wrapped(&start.accepted)));
        });
    }

    fn routine(&self, page: &mut Page, name: &str, routine: &Routine) {
        let state = routine.reads_state.then(|| "self: Supervisor".to_owned());
        let parameter =
            |&id: &LocalId| format!("{}: {}", self.names.locals[id], type_name(self.unit.program.locals[id].ty));
        let parameters: Vec<_> = state.into_iter().chain(routine.parameters.iter().map(parameter)).collect();
        page.block(format!("\n\ndef {name}({}) -> {}:", parameters.join(", "), type_name(routine.ty)), "", |page| {
            page.line(format!("\"\"\"{}\"\"\"", routine.about));
            self.statements(page, &routine.body);
            page.line(format!("return {}", self.expr(&routine.result)));
        });
    }

    /// Two functions for each event, and tuples that find them by its number. Their names have both cases, which no
    /// routine's or array's has.
    fn rules(&self, page: &mut Page, rules: &[Rule]) {
        let events = || self.names.events.iter().zip(rules);
        for (name, rule) in events() {
            page.block(format!("\n\ndef _may_{name}(self: Supervisor) -> bool:"), "", |page| {
                page.line(format!("return {}", self.enabled(rule, "")));
            });
            page.block(format!("\n\ndef _follow_{name}(self: Supervisor) -> None:"), "", |page| {
                page.lines(rule.action.is_empty().then_some("\"\"\"Nothing changes.\"\"\""));
                self.statements(page, &rule.action);
            });
        }
        page.block("\n\n_ENABLED: Final[tuple[Callable[[Supervisor], bool], ...]] = (", ")", |page| {
            page.list(events().map(|(name, _)| format!("_may_{name}")), ",");
        });
        page.block("_FOLLOW: Final[tuple[Callable[[Supervisor], None], ...]] = (", ")", |page| {
            page.list(events().map(|(name, _)| format!("_follow_{name}")), ",");
        });
    }

    /// A function for each look-ahead, and one that tries an event out on a copy of the state.
    fn lookaheads(&self, page: &mut Page) {
        let lookaheads = || (1..).zip(&self.unit.program.lookaheads);
        for (number, lookahead) in lookaheads() {
            page.block(format!("\n\ndef _accepts_{number}(self: Supervisor) -> bool:"), "", |page| {
                page.line(format!("\"\"\"{ACCEPTS}\"\"\"\nreturn {}", self.wrapped(&lookahead.holds)));
            });
        }
        page.block("\n\n_ACCEPTS: Final[dict[Event, Callable[[Supervisor], bool]]] = {", "}", |page| {
            for (number, lookahead) in lookaheads() {
                page.list(
                    lookahead.events.iter().map(|&id| format!("Event.{}: _accepts_{number}", self.names.events[id])),
                    ",",
                );
            }
        });
        page.block("\n\ndef _accepted(self: Supervisor, event: Event) -> bool:", "", |page| {
            page.block("if event not in _ACCEPTS:", "", |page| page.line("return True"));
            page.line("trial = copy(self)\n_FOLLOW[event](trial)\nreturn _ACCEPTS[event](trial)");
        });
    }
}

fn refuse_if(page: &mut Page, cond: &str) {
    page.block(format!("if {cond}:"), "", |page| page.line("return False"));
}

impl Syntax for Python<'_> {
    const TOKENS: Tokens = Tokens {
        truth: ["False", "True"],
        and: "and",
        or: "or",
        not: "not ",
        equal: "==",
        not_equal: "!=",
        quotient: "//",
        remainder: "%",
        assign: "=",
        compound_assignment: true,
        end_of_statement: "",
        if_: ["if ", ":"],
        else_if: ["elif ", ":"],
        else_: "else:",
        end_if: "",
        while_: ["while ", ":"],
        end_while: "",
    };

    fn names(&self) -> &Names {
        &self.names
    }

    fn field(&self, id: FieldId) -> String {
        format!("self.{}", self.names.fields[id])
    }

    fn given(&self, id: FieldId) -> String {
        format!("initial.{}", self.names.given[id])
    }

    fn event(&self, _: Type) -> Text {
        Text(Binding::Atom, "event".into())
    }

    fn typed(&self, value: i64, _: Type) -> Text {
        self.number(value)
    }

    fn slot(&self, index: &Expr) -> String {
        format!("_SLOTS[{}](self)", self.expr(index))
    }

    fn call(&self, routine: RoutineId, arguments: &[Expr]) -> String {
        let state = if self.unit.program.routines[routine].reads_state { "self, " } else { "" };
        format!("{}({state}{})", self.names.routines[routine], self.arguments(arguments).join(", "))
    }

    fn cast(&self, from: Type, _: Type, value: &Expr) -> Text {
        if from == Type::Bool { Text(Binding::Atom, format!("int({})", self.expr(value))) } else { self.text(value) }
    }

    fn extremum(&self, which: Extremum, _: Type, arguments: String) -> String {
        format!("{}({arguments})", which.name())
    }

    fn choose(&self, cond: &Expr, then: &Expr, otherwise: &Expr) -> Text {
        let [cond, then] = [cond, then].map(|part| self.operand(part, Binding::Logic));
        Text(Binding::Choice, format!("{then} if {cond} else {}", self.expr(otherwise)))
    }

    /// Tools read directives after any `#`, so the text has none, and is in parentheses if it starts like one.
    fn comment(&self, text: &str) -> String {
        let text = comment_text(text, &[]).replace('#', "<U+0023>");
        let start = text.trim_start().to_ascii_lowercase();
        let is_directive = DIRECTIVES.split(' ').any(|word| start.starts_with(word));
        if is_directive { format!("# ({text})") } else { format!("# {text}") }
    }

    fn declare(&self, id: LocalId) -> String {
        self.names.locals[id].clone()
    }

    fn continued(&self, lines: String) -> String {
        format!("(\n    {lines}\n)")
    }
}
