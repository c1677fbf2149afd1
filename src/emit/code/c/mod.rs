//! C99 that is also C++: no heap, no mutable globals, no recursion.

mod operations;
mod prefix;

use super::names::Names;
use super::page::Page;
use super::syntax::{BRACES, Binding, Syntax, Text, Tokens};
use super::{Unit, comment_text, describe};
use crate::emit::program::{Expr, Extremum, FieldId, LocalId, Routine, RoutineId, Slots, Start, Type};
use prefix::Prefix;
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// C99 promises no longer string literals.
const LONGEST_STRING: usize = 4095;

/// The `.h` file.
pub fn header(unit: Unit) -> String {
    let (c, mut page) = (C::new(unit), Page::default());
    c.opening_comment(&mut page);
    c.declarations(&mut page);
    page.finish()
}

/// The `.c` file. It includes `header`, or holds the declarations itself if there is none that `#include` can name.
pub fn source(unit: Unit, header: Option<&str>) -> String {
    let (c, mut page) = (C::new(unit), Page::default());
    c.opening_comment(&mut page);
    match header.filter(|name| !name.contains(['"', '\\', '\'', '?']) && name.chars().all(super::is_visible)) {
        Some(name) => page.line(format!("#include \"{name}\"")),
        None => c.declarations(&mut page),
    }
    c.data(&mut page);
    c.helpers(&mut page);
    c.initialisers(&mut page);
    c.operations(&mut page);
    page.finish()
}

struct C<'a> {
    unit: Unit<'a>,
    prefix: Prefix,
    names: Names,
}

fn type_name(ty: Type) -> String {
    match ty {
        Type::Bool => "bool".into(),
        _ => format!("{}int{}_t", if ty.is_signed() { "" } else { "u" }, ty.bits()),
    }
}

fn safe(text: &str) -> String {
    comment_text(text, &[['*', '/'], ['/', '*'], ['?', '?']])
}

fn string(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}

impl<'a> C<'a> {
    fn new(unit: Unit<'a>) -> C<'a> {
        let prefix = Prefix::new(unit.name);
        C { unit, names: Names::new(unit, &prefix), prefix }
    }

    fn opening_comment(&self, page: &mut Page) {
        page.line("/*");
        page.lines(self.unit.header.iter().map(|line| format!(" * {}", safe(line)).trim_end().to_owned()));
        page.line(" */\n");
    }

    /// How many bytes make the state a multiple of its alignment, and not empty.
    fn padding(&self) -> usize {
        let sizes = || self.unit.program.fields.iter().map(|field| field.ty.bytes());
        let size: usize = sizes().sum();
        size.max(1).next_multiple_of(sizes().max().unwrap_or(1)) - size
    }

    /// The length of an array with an entry for each event. C has no empty arrays.
    fn per_event(&self) -> String {
        if self.unit.model.events.is_empty() { "1".into() } else { format!("{}_EVENT_COUNT", self.prefix.upper) }
    }

    fn declarations(&self, page: &mut Page) {
        let (Prefix { lower: p, upper }, program) = (&self.prefix, self.unit.program);
        page.line(format!("#ifndef {upper}_SUPERVISOR_H\n#define {upper}_SUPERVISOR_H\n"));
        page.line("#include <stdbool.h>\n#include <stdint.h>\n\n#ifdef __cplusplus\nextern \"C\" {\n#endif\n");
        page.block("typedef enum {", &format!("}} {p}_event;\n"), |page| {
            for (name, event) in self.names.events.iter().zip(&self.unit.model.events) {
                page.line(format!("{name}, /* {} */", safe(&describe(event))));
            }
            page.line(format!("{upper}_EVENT_COUNT"));
        });
        if !program.constants.is_empty() {
            page.line("/* The model's named states and values. */");
            let values = self.names.constants.iter().zip(&program.constants);
            page.lines(values.map(|(name, constant)| format!("#define {name} {}", constant.value)));
            page.blank();
        }
        page.line("/* The supervisor's whole state. It has no hidden padding: copy it, and compare it with memcmp. */");
        page.block("typedef struct {", &format!("}} {p}_t;\n"), |page| {
            let mut fields: Vec<_> = self.names.fields.iter().zip(&program.fields).collect();
            fields.sort_by_key(|(_, field)| Reverse(field.ty.bytes()));
            page.lines(fields.iter().map(|(name, f)| format!("{} {name}; /* {} */", type_name(f.ty), safe(&f.about))));
            page.lines((self.padding() > 0).then(|| format!("uint8_t padding[{}]; /* always 0 */", self.padding())));
        });
        let count = self.per_event();
        page.line("/* Each event's name as the model spells it, in UTF-8, and whether it can be disabled. */");
        page.line(format!("extern const char *const {p}_event_names[{count}];"));
        page.line(format!("extern const bool {p}_event_controllable[{count}];\n"));
        match &program.start {
            None => page.line(format!("/* Starts in the plant's initial state. */\nvoid {p}_init({p}_t *s);\n")),
            Some(start) => self.start_declarations(page, start),
        }
        page.line(format!("/* May e occur now? */\nbool {p}_enabled(const {p}_t *s, {p}_event e);\n"));
        page.line("/* Follows e. False, with s unchanged, if e is not enabled. */");
        page.line(format!("bool {p}_step({p}_t *s, {p}_event e);\n\n#ifdef __cplusplus\n}}\n#endif\n\n#endif"));
    }

    fn start_declarations(&self, page: &mut Page, start: &Start) {
        let p = &self.prefix.lower;
        page.line("/* What the model leaves open about the plant's initial state. */");
        page.block("typedef struct {", &format!("}} {p}_initial;\n"), |page| {
            for (name, (field, _)) in self.names.given.iter().zip(&start.given) {
                page.line(format!("{} {name}; /* {} */", type_name(field.ty), safe(&field.about)));
            }
        });
        page.line(
            "/* Starts in the given state of the plant. False, with s unchanged, if the supervisor refuses it. */",
        );
        page.line(format!("bool {p}_init_from({p}_t *s, const {p}_initial *from);\n"));
        page.line(format!("/* Starts in the default initial state, named above. */\nvoid {p}_init({p}_t *s);\n"));
    }

    fn data(&self, page: &mut Page) {
        let (p, count, events) = (&self.prefix.lower, self.per_event(), &self.unit.model.events);
        let mut names = Vec::new();
        for (id, event) in events.iter_enumerated() {
            if event.name.len() <= LONGEST_STRING {
                names.push(string(&event.name));
                continue;
            }
            names.push(format!("{p}_Name{}", id.index()));
            let letters = event.name.bytes().chain([0]).map(|byte| format!("'\\{byte:03o}'"));
            page.block(format!("\nstatic const char {}[] = {{", names[id.index()]), "};", |page| {
                page.list(letters, "")
            });
        }
        let mut controllable: Vec<_> = events.iter().map(|event| event.controllable).collect();
        if events.is_empty() {
            (names, controllable) = (vec![string("")], vec![false]);
        }
        page.block(format!("\nconst char *const {p}_event_names[{count}] = {{"), "};", |page| page.list(names, ""));
        page.block(format!("\nconst bool {p}_event_controllable[{count}] = {{"), "};", |page| {
            page.list(controllable, "")
        });
        for (name, array) in self.names.arrays.iter().zip(&self.unit.program.arrays) {
            let head = format!("\nstatic const {} {name}[{}] = {{", type_name(array.ty), array.values.len());
            page.block(head, "};", |page| self.values(page, array, ""));
        }
    }

    fn helpers(&self, page: &mut Page) {
        let program = self.unit.program;
        let mut extrema = BTreeSet::new();
        program.visit_rules(&mut |expr| {
            if let Expr::Extremum(which, ty, ..) = expr {
                extrema.insert((*which, *ty));
            }
        });
        for (which, ty) in extrema {
            let (name, relation) = (type_name(ty), if which == Extremum::Min { '<' } else { '>' });
            let head = format!("\nstatic {name} {}", self.extremum(which, ty, format!("{name} a, {name} b")));
            page.block(head + "\n{", "}", |page| page.line(format!("return a {relation} b ? a : b;")));
        }
        program.slots.iter().for_each(|slots| self.slots(page, slots));
        self.names.routines.iter().zip(&program.routines).for_each(|(name, routine)| self.routine(page, name, routine));
    }

    fn slots(&self, page: &mut Page, Slots { index_type, value_type, values }: &Slots) {
        let (p, index_type) = (&self.prefix.lower, type_name(*index_type));
        page.line("\n/* The values whose bits the decision diagrams test. */");
        page.block(
            format!("static {} {p}_slot(const {p}_t *s, {index_type} slot)\n{{", type_name(*value_type)),
            "}",
            |page| {
                page.line("switch (slot) {");
                for (index, value) in values.iter().enumerate() {
                    page.line(format!("case {index}: return {};", self.narrowed(*value_type, value)));
                }
                page.line("default: return 0;\n}");
            },
        );
    }

    fn routine(&self, page: &mut Page, name: &str, routine: &Routine) {
        let state = routine.reads_state.then(|| format!("const {}_t *s", self.prefix.lower));
        let parameter =
            |&id: &LocalId| format!("{} {}", type_name(self.unit.program.locals[id].ty), self.names.locals[id]);
        let parameters: Vec<_> = state.into_iter().chain(routine.parameters.iter().map(parameter)).collect();
        page.line(format!("\n/* {} */", routine.about));
        page.block(format!("static {} {name}({})\n{{", type_name(routine.ty), parameters.join(", ")), "}", |page| {
            self.statements(page, &routine.body);
            page.line(format!("return {};", self.expr(&routine.result)));
        });
    }

    fn initialisers(&self, page: &mut Page) {
        let (p, program) = (&self.prefix.lower, self.unit.program);
        page.block(format!("\nvoid {p}_init({p}_t *s)\n{{"), "}", |page| {
            page.lines(program.fields.iter_enumerated().map(|(id, f)| self.assignment(&Expr::Field(id), &f.initial)));
            page.lines((0..self.padding()).map(|at| format!("s->padding[{at}] = 0;")));
        });
        let Some(start) = &program.start else { return };
        page.block(format!("\nstatic bool {p}_start({p}_t *s, const {p}_initial *from)\n{{"), "}", |page| {
            start.out_of_range(Type::range).iter().for_each(|fault| refuse_if(page, &self.wrapped(fault)));
            page.line(format!("{p}_init(s);"));
            self.statements(page, &start.body);
            page.line(format!("return {};", self.wrapped(&start.accepted)));
        });
        page.block(format!("\nbool {p}_init_from({p}_t *s, const {p}_initial *from)\n{{"), "}", |page| {
            page.line(format!("{p}_t fresh;"));
            refuse_if(page, &format!("!{p}_start(&fresh, from)"));
            page.line("*s = fresh;\nreturn true;");
        });
    }

    /// C computes in `int` at least, so a result for a narrower type gets a cast.
    fn narrowed(&self, ty: Type, value: &Expr) -> String {
        let mut inner = value;
        while let Expr::Cast(from, to, operand) = inner
            && is_promotion(*from, *to)
        {
            inner = operand;
        }
        let computed = matches!(inner, Expr::Arithmetic(..) | Expr::Choose(..));
        let changes_sign = inner != value && !matches!(value, Expr::Cast(Type::Bool | Type::U8, ..));
        if (computed && ty.bytes() <= 2) || changes_sign {
            return format!("({}){}", type_name(ty), self.operand(inner, Binding::Prefix));
        }
        self.wrapped(value)
    }
}

fn refuse_if(page: &mut Page, cond: &str) {
    page.block(format!("if ({cond}) {{"), "}", |page| page.line("return false;"));
}

/// Whether C makes the conversion unasked in arithmetic, even where `int` has 16 bits.
fn is_promotion(from: Type, to: Type) -> bool {
    from.bytes() == 1 && from != Type::Bool && matches!(to, Type::U8 | Type::I8 | Type::I16)
}

impl Syntax for C<'_> {
    const TOKENS: Tokens = BRACES;

    fn names(&self) -> &Names {
        &self.names
    }

    fn field(&self, id: FieldId) -> String {
        format!("s->{}", self.names.fields[id])
    }

    fn given(&self, id: FieldId) -> String {
        format!("from->{}", self.names.given[id])
    }

    fn event(&self, ty: Type) -> Text {
        Text(Binding::Prefix, format!("({})e", type_name(ty)))
    }

    fn number(&self, value: i64) -> Text {
        match value {
            i64::MIN => Text(Binding::Atom, "INT64_MIN".into()),
            _ => Text(if value < 0 { Binding::Prefix } else { Binding::Atom }, value.to_string()),
        }
    }

    fn typed(&self, value: i64, ty: Type) -> Text {
        self.cast(Type::I8, ty, &Expr::Number(value))
    }

    fn slot(&self, index: &Expr) -> String {
        format!("{}_slot(s, {})", self.prefix.lower, self.expr(index))
    }

    fn call(&self, routine: RoutineId, arguments: &[Expr]) -> String {
        let (program, called) = (self.unit.program, &self.unit.program.routines[routine]);
        let values =
            called.parameters.iter().zip(arguments).map(|(&id, value)| self.narrowed(program.locals[id].ty, value));
        let all: Vec<_> = called.reads_state.then(|| "s".to_owned()).into_iter().chain(values).collect();
        format!("{}({})", self.names.routines[routine], all.join(", "))
    }

    fn cast(&self, from: Type, to: Type, value: &Expr) -> Text {
        if is_promotion(from, to) {
            return self.text(value);
        }
        Text(Binding::Prefix, format!("({}){}", type_name(to), self.operand(value, Binding::Prefix)))
    }

    /// The capital keeps it apart from every identifier that is made from a name in the model.
    fn extremum(&self, which: Extremum, ty: Type, arguments: String) -> String {
        format!("{}_{}{ty:?}({arguments})", self.prefix.lower, which.name())
    }

    fn choose(&self, cond: &Expr, then: &Expr, otherwise: &Expr) -> Text {
        let [cond, then] = [cond, then].map(|part| self.operand(part, Binding::Comparison));
        Text(Binding::Choice, format!("{cond} ? {then} : {}", self.expr(otherwise)))
    }

    fn comment(&self, text: &str) -> String {
        format!("/* {} */", safe(text))
    }

    fn declare(&self, id: LocalId) -> String {
        let local = &self.unit.program.locals[id];
        format!("{}{} {}", if local.mutable { "" } else { "const " }, type_name(local.ty), self.names.locals[id])
    }

    fn assigned(&self, place: &Expr, value: &Expr) -> String {
        match place {
            Expr::Field(id) => self.narrowed(self.unit.program.fields[*id].ty, value),
            Expr::Local(id) => self.narrowed(self.unit.program.locals[*id].ty, value),
            _ => self.wrapped(value),
        }
    }
}
