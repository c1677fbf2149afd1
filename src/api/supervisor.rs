//! A synthesised supervisor.

use super::{Error, Format, Message, Model, Run, stack};
use crate::budget::Budget;
use crate::emit::{Emitter, Fault, Subject, Target, least_accepted};
use crate::synthesis::Solution;
use std::fmt;

/// A supervisor for a [`Model`].
pub struct Supervisor {
    model: Model,
    solution: Solution,
    warnings: Vec<Message>,
    verified: bool,
}

impl Supervisor {
    pub(super) fn new(
        model: Model,
        solution: Solution,
        warnings: Vec<Message>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut supervisor = Supervisor { model, solution, warnings, verified: false };
        supervisor.verified = supervisor.with_emitter(budget, |emitter| emitter.verify())?;
        Ok(supervisor)
    }

    /// How many of the model's states can be reached through winning states, in decimal: it often passes `u128`.
    pub fn controlled_states(&self) -> String {
        self.solution.controlled_states.to_string()
    }

    /// Whether it is the most permissive supervisor. If not, there is no such thing for this model.
    pub fn is_maximal(&self) -> bool {
        self.solution.maximal
    }

    /// Whether the independent verifier has judged it. See [`Compiler::verify`](super::Compiler::verify).
    pub fn is_verified(&self) -> bool {
        self.verified
    }

    /// The warnings that only synthesis finds, such as an event that the closed loop never takes.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    /// The text that `sctc build` writes to a file whose stem is `name`. [`Format::C`] includes `name.h`, which is
    /// [`Format::CHeader`].
    ///
    /// # Errors
    ///
    /// [`Error::Limit`] if the closed loop is too large for a table, or time or memory runs out.
    pub fn emit(&self, format: Format, name: &str) -> Result<String, Error> {
        let header = format!("{name}.h");
        let target = Target { format, name, header: Some(&header) };
        stack::run(|| self.with_emitter(&self.model.settings().budget(), |emitter| emitter.write(target)))
    }

    /// The closed loop in its initial state. Of several, it is the one in which generated code starts by default.
    pub fn start(&self) -> Run<'_> {
        self.start_from([]).expect("the default initial state is accepted")
    }

    /// The closed loop in the initial state that differs from the default by `values`, such as `("Tank.level", "2")`
    /// and `("Machine[1]", "idle")`. It is `None` if that is no initial state that the supervisor accepts.
    pub fn start_from<'v>(&self, values: impl IntoIterator<Item = (&'v str, &'v str)>) -> Option<Run<'_>> {
        let (model, supervisor) = (self.model.subject().model, &self.solution.supervisor);
        Run::new(model, supervisor, least_accepted(model, supervisor), values)
    }

    fn with_emitter<T>(&self, budget: &Budget, work: impl FnOnce(&Emitter) -> Result<T, Fault>) -> Result<T, Error> {
        let subject @ Subject { sources, .. } = self.model.subject();
        work(&Emitter::new(subject, &self.solution, self.model.settings().options, budget)).map_err(|fault| match fault
        {
            Fault::Limit(limit) => Error::Limit(limit),
            Fault::Rejected(diagnostic) => Error::Rejected(Box::new(Message::new(sources, &diagnostic))),
        })
    }
}

impl fmt::Debug for Supervisor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Supervisor").field("model", &self.model).finish_non_exhaustive()
    }
}
