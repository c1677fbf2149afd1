//! Brings a solution into the forms that the outputs need, making and verifying each at most once.

use super::code::{self, Unit};
use super::foreign::{self, MarkedTable};
use super::header::{self, Shape};
use super::program::Program;
use super::{Form, Format, csv, initial, json, plan};
use crate::budget::{Budget, Limit};
use crate::diagnostic::Diagnostic;
use crate::model::{Model, State, VarId};
use crate::source::Sources;
use crate::supervisor::{ClosedLoop, Guards, Supervisor, Table};
use crate::synthesis::Solution;
use crate::verify::{Flaw, verify, verify_table};
use std::borrow::Cow;
use std::cell::OnceCell;

/// A closed loop of up to this many states is verified unasked, and considered for the table form.
const SMALL: usize = 10_000;

/// No more states than this are listed for a table.
const LARGEST_TABLE: usize = 1_000_000;

/// Nor are more values of variables, so that a wide model is refused before it fills the memory.
const MOST_LISTED_VALUES: usize = 50_000_000;

/// A table of up to this many bytes is chosen without a look at the guards.
const TINY_TABLE: usize = 1024;

/// The model that a supervisor is for.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub model: &'a Model,
    pub sources: &'a Sources,
    /// The overridden constants.
    pub defines: &'a [(String, String)],
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub form: Form,
    /// Whether tables are shrunk by supervisor reduction. It makes [`Form::Auto`] mean a table.
    pub reduce: bool,
    /// Whether to verify whatever the size.
    pub verify: bool,
}

/// One text to write.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub format: Format,
    /// What identifiers are made from.
    pub name: &'a str,
    /// The file that C includes. Without one, the source holds its own declarations.
    pub header: Option<&'a str>,
}

/// Why there is no output.
#[derive(Debug)]
pub enum Fault {
    Limit(Limit),
    /// The verifier rejects what was about to be written.
    Rejected(Box<Diagnostic>),
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Fault {
        Fault::Limit(limit)
    }
}

pub struct Emitter<'a> {
    subject: Subject<'a>,
    solution: &'a Solution,
    options: Options,
    budget: &'a Budget,
    /// The closed loop, if the engine gave diagrams and it has been listed since. `None` if it is not small.
    small: OnceCell<Option<Supervisor>>,
    large: OnceCell<Supervisor>,
    table: OnceCell<Table>,
    table_verified: OnceCell<()>,
    start: OnceCell<(State, Vec<VarId>)>,
    code: OnceCell<(Program, Shape)>,
}

/// The cell's value, which is computed first if need be.
fn cached<T, E>(cell: &OnceCell<T>, compute: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
    match cell.get() {
        Some(value) => Ok(value),
        None => compute().map(|value| cell.get_or_init(|| value)),
    }
}

fn listing(supervisor: &Supervisor) -> Option<&ClosedLoop> {
    if let Supervisor::Listed(closed) = supervisor { Some(closed) } else { None }
}

impl<'a> Emitter<'a> {
    pub fn new(subject: Subject<'a>, solution: &'a Solution, options: Options, budget: &'a Budget) -> Emitter<'a> {
        Emitter {
            subject,
            solution,
            options,
            budget,
            small: OnceCell::new(),
            large: OnceCell::new(),
            table: OnceCell::new(),
            table_verified: OnceCell::new(),
            start: OnceCell::new(),
            code: OnceCell::new(),
        }
    }

    /// Verifies the supervisor if its closed loop is small or the options ask for it, and says whether it did.
    pub fn verify(&self) -> Result<bool, Fault> {
        if !self.verifies()? {
            return Ok(false);
        }
        let supervisor = self.at_hand()?.unwrap_or(&self.solution.supervisor);
        self.judge("the synthesised supervisor", |model, budget| verify(model, supervisor, budget))?;
        Ok(true)
    }

    pub fn write(&self, Target { format, name, header }: Target) -> Result<String, Fault> {
        let model = self.subject.model;
        let code = |write: &dyn Fn(Unit) -> String| {
            let (program, shape) = self.code()?;
            self.budget.phase("writing");
            let (first, open) = self.start();
            let header = header::lines(self.subject, self.solution, *shape, first, open);
            Ok(write(Unit { model, program, name, header: &header }))
        };
        let table = |write: fn(&Model, &Table, &[VarId], bool) -> String| {
            let table = self.verified_table()?;
            self.budget.phase("writing");
            Ok(write(model, table, &self.start().1, self.options.reduce))
        };
        match format {
            Format::C => code(&|unit| code::c::source(unit, header)),
            Format::CHeader => code(&code::c::header),
            Format::Rust => code(&code::rust::module),
            Format::Python => code(&code::python::module),
            Format::StructuredText => code(&code::structured_text::function_block),
            Format::Json => table(json::write),
            Format::Csv => table(csv::write),
            Format::Gen | Format::Hoa => {
                Ok(foreign::supervisor(self.subject, &self.marked_table(format)?, format, name))
            }
            Format::Sct => Ok(foreign::component(self.subject, self.verified_table()?, &self.start().1, name)),
        }
    }

    /// The table, which for libFAUDES also tells marked states from the others.
    fn marked_table(&self, format: Format) -> Result<MarkedTable, Fault> {
        if format != Format::Gen || self.options.reduce {
            return Ok(MarkedTable::all_marked(self.verified_table()?.clone()));
        }
        let marked = MarkedTable::minimal(self.subject.model, self.closed_loop()?, self.budget)?;
        if self.verifies()? {
            self.judge("the generator", |model, budget| verify_table(model, &marked.table, budget))?;
        }
        Ok(marked)
    }

    /// The whole closed loop, unless it is too large for a table.
    pub fn closed_loop(&self) -> Result<&ClosedLoop, Limit> {
        let most = LARGEST_TABLE.min(MOST_LISTED_VALUES / self.subject.model.variables.len().max(1));
        let listed = match self.at_hand()? {
            Some(listed) => listed,
            None => cached(&self.large, || self.list(most)?.ok_or_else(|| too_large(most)))?,
        };
        listing(listed).ok_or_else(|| too_large(most))
    }

    /// The minimised table, reduced if the options ask for it, and verified whenever the supervisor is.
    pub fn verified_table(&self) -> Result<&Table, Fault> {
        let table = self.table()?;
        cached(&self.table_verified, || match self.verifies()? {
            true => self.judge("the table", |model, budget| verify_table(model, table, budget)),
            false => Ok(()),
        })?;
        Ok(table)
    }

    fn table(&self) -> Result<&Table, Limit> {
        cached(&self.table, || {
            let closed = self.closed_loop()?;
            self.budget.phase("minimising");
            let table = Table::of(closed).minimised(self.budget)?;
            if !self.options.reduce {
                return Ok(table);
            }
            self.budget.phase("reducing");
            table.reduced(self.subject.model, closed, self.budget)
        })
    }

    /// The supervisor as a list, if the engine gave one or the closed loop is small.
    fn at_hand(&self) -> Result<Option<&Supervisor>, Limit> {
        match &self.solution.supervisor {
            listed @ Supervisor::Listed(_) => Ok(Some(listed)),
            Supervisor::Guarded(_) => Ok(cached(&self.small, || self.list(SMALL))?.as_ref()),
        }
    }

    fn list(&self, at_most: usize) -> Result<Option<Supervisor>, Limit> {
        // The closed loop of a maximal supervisor is exactly the controlled states. Another's may be larger or smaller.
        if self.solution.maximal && self.solution.controlled_states > at_most.into() {
            return Ok(None);
        }
        self.budget.phase("listing the closed loop");
        let closed = self.solution.supervisor.closed_loop(self.subject.model, at_most, self.budget)?;
        Ok(closed.map(|closed| Supervisor::Listed(closed.into_owned())))
    }

    fn verifies(&self) -> Result<bool, Limit> {
        Ok(self.options.verify || self.at_hand()?.and_then(listing).is_some_and(|closed| closed.len() <= SMALL))
    }

    fn judge(
        &self,
        what: &str,
        verdict: impl FnOnce(&Model, &Budget) -> Result<Result<(), Flaw>, Limit>,
    ) -> Result<(), Fault> {
        self.budget.phase("verifying");
        verdict(self.subject.model, self.budget)?.map_err(|flaw| {
            let note = format!("the verifier rejects {what}. That is a fault in sctc: please report it with the model");
            Fault::Rejected(Box::new(flaw.diagnostic(self.subject.model).note(note)))
        })
    }

    /// The default initial state, and the variables that a caller must give to start in another.
    fn start(&self) -> &(State, Vec<VarId>) {
        self.start.get_or_init(|| {
            let first = initial::least_accepted(self.subject.model, &self.solution.supervisor);
            let open = initial::open_variables(self.subject.model, &first);
            (first, open)
        })
    }

    fn code(&self) -> Result<&(Program, Shape), Fault> {
        cached(&self.code, || match self.options.form {
            Form::Table => self.table_code(self.verified_table()?),
            Form::Auto if self.options.reduce => self.table_code(self.verified_table()?),
            Form::Auto if self.at_hand()?.is_some() => self.smaller_code(),
            Form::Auto | Form::Guards => {
                let (guards, program) = self.guards_code()?;
                self.verify_guards(guards)?;
                Ok(as_guards(program))
            }
        })
    }

    /// The smaller form, for a closed loop that is listed already.
    fn smaller_code(&self) -> Result<(Program, Shape), Fault> {
        let table = self.table()?;
        let tabled = self.table_code(table)?;
        // Guards hold every edge of the model, so they gain nothing where the model is as flat as the table.
        let edges: usize = self.subject.model.components.iter().map(|component| component.edges.len()).sum();
        if tabled.0.size() > TINY_TABLE && table.step_count() > 2 * edges {
            let (guards, program) = self.guards_code()?;
            if program.size() < tabled.0.size() {
                self.verify_guards(guards)?;
                return Ok(as_guards(program));
            }
        }
        self.verified_table()?;
        Ok(tabled)
    }

    fn table_code(&self, table: &Table) -> Result<(Program, Shape), Fault> {
        self.budget.phase("planning the code");
        let shape = Shape::Table { rows: table.rows.len(), reduced: self.options.reduce };
        Ok((plan::from_table(self.subject.model, table, self.closed_loop()?, &self.start().1), shape))
    }

    fn guards_code(&self) -> Result<(Cow<'a, Guards>, Program), Limit> {
        self.budget.phase("planning the code");
        let (guards, (first, open)) = (self.solution.supervisor.guards(self.subject.model, self.budget)?, self.start());
        let program = plan::from_guards(self.subject.model, &guards, first, open);
        Ok((guards, program))
    }

    /// Guards that were derived from a list are new to the verifier.
    fn verify_guards(&self, guards: Cow<Guards>) -> Result<(), Fault> {
        match guards {
            Cow::Owned(guards) if self.verifies()? => {
                self.judge("the guards", |model, budget| verify(model, &Supervisor::Guarded(guards), budget))
            }
            _ => Ok(()),
        }
    }
}

fn as_guards(program: Program) -> (Program, Shape) {
    let shape = Shape::Guards { looks_ahead: !program.lookaheads.is_empty() };
    (program, shape)
}

fn too_large(most: usize) -> Limit {
    Limit::size(
        format!("the closed loop has more than {most} states, which is too many for a table"),
        "write `.c`, `.rs`, `.py` or `.st` with `--form guards`, whose size does not follow the number of states",
    )
}
