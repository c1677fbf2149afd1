//! Checks that the model has an initial state.

use super::checker::Checker;
use crate::diagnostic::Diagnostic;
use crate::model::{Cond, Line, Role};

const QUESTION: &str = "the initial condition can hold";

/// How many of the conflicting lines are sought and shown.
const SHOWN: usize = 6;

impl Checker<'_> {
    pub fn check_initial(&mut self) -> Option<()> {
        let initial = self.model.components.iter().flat_map(|component| &component.initial);
        let invariants = self.model.with_role(Role::Plant).flat_map(|plant| &plant.invariants);
        let mut lines: Vec<Line> = initial.chain(invariants).cloned().collect();
        if self.report.is_stopped() || self.can_hold(&[], &lines)? {
            return Some(());
        }
        // The last line of the shortest run that conflicts with those found so far belongs to the conflict.
        let mut conflict = Vec::new();
        while conflict.len() < SHOWN && self.can_hold(&conflict, &[])? {
            let (mut holds, mut fails) = (0, lines.len());
            while holds + 1 < fails {
                let middle = holds.midpoint(fails);
                *(if self.can_hold(&conflict, &lines[..middle])? { &mut holds } else { &mut fails }) = middle;
            }
            lines.truncate(fails);
            conflict.extend(lines.pop());
        }
        let mut error = Diagnostic::error("impossible-initial", "no state satisfies the initial condition");
        for (at, line) in conflict.iter().enumerate() {
            let label = if conflict.len() == 1 {
                "this never holds"
            } else if at == 0 {
                "this cannot hold"
            } else {
                "together with this"
            };
            error = error.label(line.span, label);
        }
        self.fail(
            error.note("it is all `initial` lines, all variables' initial values and the plants' invariants together"),
        )
    }

    fn can_hold(&mut self, some: &[Line], others: &[Line]) -> Option<bool> {
        let Some(first) = some.first().or(others.first()) else { return Some(true) };
        let cond = Cond::all(some.iter().chain(others).map(|line| line.cond.clone()));
        self.example(&cond, first.span, QUESTION).map(|example| example.is_some())
    }
}
