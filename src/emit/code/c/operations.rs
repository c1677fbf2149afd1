//! The functions that ask about an event and follow it.

use super::{C, refuse_if};
use crate::emit::code::page::Page;
use crate::emit::code::syntax::Syntax;
use crate::emit::code::{ACCEPTS, APPLY, PERMITS};
use crate::emit::program::{Expr, Logic};

impl C<'_> {
    pub(super) fn operations(&self, page: &mut Page) {
        let p = &self.prefix.lower;
        let head =
            |result: &str, name: &str, state: &str| format!("\n{result} {p}_{name}({state}{p}_t *s, {p}_event e)\n{{");
        let (enabled, step) = (head("bool", "enabled", "const "), head("bool", "step", ""));
        if self.unit.program.lookaheads.is_empty() {
            page.block(enabled, "}", |page| self.conditions(page));
            return page.block(step, "}", |page| {
                refuse_if(page, &format!("!{p}_enabled(s, e)"));
                self.actions(page);
                page.line("return true;");
            });
        }
        let helper = |about: &str, result: &str, name: &str, state: &str| {
            format!("\n/* {about} */{}", head(&format!("static {result}"), name, state))
        };
        page.block(helper(PERMITS, "bool", "permits", "const "), "}", |page| self.conditions(page));
        page.block(helper(APPLY, "void", "apply", ""), "}", |page| self.actions(page));
        page.block(helper(ACCEPTS, "bool", "accepts", "const "), "}", |page| self.lookaheads(page));
        let try_out = |page: &mut Page| {
            refuse_if(page, &format!("!{p}_permits(s, e)"));
            page.line(format!("{p}_t next = *s;\n{p}_apply(&next, e);"));
        };
        page.block(enabled, "}", |page| {
            try_out(page);
            page.line(format!("return {p}_accepts(&next, e);"));
        });
        page.block(step, "}", |page| {
            try_out(page);
            refuse_if(page, &format!("!{p}_accepts(&next, e)"));
            page.line("*s = next;\nreturn true;");
        });
    }

    fn conditions(&self, page: &mut Page) {
        match &self.unit.program.logic {
            Logic::Shared(rule) => {
                refuse_if(page, &format!("(unsigned long)e >= (unsigned long){}_EVENT_COUNT", self.prefix.upper));
                page.line(format!("return {}", self.enabled(rule, ";")));
            }
            Logic::PerEvent(rules) => {
                let mut conditions = rules.iter().flat_map(|rule| &rule.conditions);
                page.lines(conditions.all(|condition| matches!(condition.holds, Expr::Bool(_))).then_some("(void)s;"));
                page.line("switch (e) {");
                for (name, rule) in self.names.events.iter().zip(rules) {
                    let answer = format!("return {}", self.enabled(rule, ";"));
                    page.block(format!("case {name}:"), "", |page| page.line(answer));
                }
                page.block("default:", "}", |page| page.line("return false;"));
            }
        }
    }

    fn actions(&self, page: &mut Page) {
        match &self.unit.program.logic {
            Logic::Shared(rule) => self.statements(page, &rule.action),
            Logic::PerEvent(rules) => {
                page.line("switch (e) {");
                for (name, rule) in self.names.events.iter().zip(rules).filter(|(_, rule)| !rule.action.is_empty()) {
                    page.block(format!("case {name}: {{"), "}", |page| {
                        self.statements(page, &rule.action);
                        page.line("break;");
                    });
                }
                page.block("default:", "}", |page| page.line("break;"));
            }
        }
    }

    fn lookaheads(&self, page: &mut Page) {
        page.line("switch (e) {");
        for lookahead in &self.unit.program.lookaheads {
            let labels: Vec<_> =
                lookahead.events.iter().map(|&id| format!("case {}:", self.names.events[id])).collect();
            page.block(labels.join("\n"), "", |page| page.line(format!("return {};", self.wrapped(&lookahead.holds))));
        }
        page.block("default:", "}", |page| page.line("return true;"));
    }
}
