//! What may come next in a line that is not finished.

use super::tokens::{Beginning, is_name};
use crate::lsp::names::Want;

type Words = &'static [&'static str];

const ANYWHERE: Words = &["for", "if", "else"];
const DECLARATIONS: Words = &["const", "let", "enum", "controllable", "uncontrollable"];
const IN_FILE: Words = &["import", "plant", "spec", "template", "test"];
const IN_TEST: Words = &["allows", "forbids", "from", "unsolvable"];
const IN_COMPONENT: Words =
    &["states", "var", "initial", "marked", "on", "alphabet", "always", "never", "buchi", "rabin", "streett", "accept"];
const PREFIXES: Words = &["not", "if", "forall", "exists", "sum"];
const OPERANDS: Words = &["true", "false", "min", "max", "abs", "count"];
const CONNECTIVES: Words = &["and", "or"];

/// What to offer.
#[derive(Default)]
pub struct Slot {
    pub keywords: Vec<&'static str>,
    pub names: Option<Want>,
}

/// The part of a line that a token is in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Clause {
    /// The line began with a name, so it is an edge, a `needs` or a `leadsto`.
    Undecided,
    /// New names, for which nothing can be offered.
    Declaration,
    Parameters,
    ParameterType,
    VariableType,
    Template,
    Target,
    Events,
    Variable,
    Expression,
}

/// Follows a line token by token. Most keywords are names too, and are keywords only where a name cannot stand.
struct Reader<'t> {
    opener: &'t str,
    clause: Clause,
    /// Whether the last token ended an operand.
    is_after_operand: bool,
    /// How many brackets and parentheses are open.
    depth: usize,
    /// The keywords seen so far.
    seen: Vec<&'t str>,
}

pub fn slot(line: &Beginning) -> Slot {
    let openers = openers(line);
    let Some((&first, rest)) = line.tokens.split_first() else {
        let names = openers.contains(&"states").then_some(Want::Value);
        return Slot { keywords: openers, names };
    };
    let is_keyword = openers.contains(&first) && !matches!(rest.first(), Some(&("->" | "," | "." | "[" | "needs")));
    let (opener, rest) = if is_keyword { (first, rest) } else { ("", &line.tokens[..]) };
    let clause = match opener {
        "" if openers.contains(&"states") => Clause::Undecided,
        "on" | "alphabet" | "allows" | "forbids" => Clause::Events,
        "" | "states" | "var" | "for" | "else" | "unsolvable" => Clause::Declaration,
        _ if DECLARATIONS.contains(&opener) || IN_FILE.contains(&opener) => Clause::Declaration,
        _ => Clause::Expression,
    };
    let mut reader = Reader { opener, clause, is_after_operand: opener == "else", depth: 0, seen: vec![opener] };
    rest.iter().for_each(|token| reader.pass(token));
    reader.slot()
}

/// The words that may begin a line where the cursor is.
fn openers(line: &Beginning) -> Vec<&'static str> {
    match line.blocks.iter().map(|&(opener, _)| opener).rfind(|opener| !ANYWHERE.contains(opener)) {
        None => [IN_FILE, DECLARATIONS, ANYWHERE].concat(),
        Some("test") => [IN_TEST, ANYWHERE].concat(),
        Some("enum") => Vec::new(),
        Some(_) => [IN_COMPONENT, DECLARATIONS, ANYWHERE].concat(),
    }
}

impl<'t> Reader<'t> {
    fn pass(&mut self, token: &'t str) {
        use Clause::*;
        let is_keyword = match self.is_after_operand {
            true => is_name(token),
            false => matches!(self.clause, Expression | Undecided) && PREFIXES.contains(&token),
        };
        if is_keyword {
            self.seen.push(token);
        }
        match token {
            "(" | "[" => self.depth += 1,
            ")" | "]" => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        self.clause = match (self.clause, token) {
            (Declaration, "(") | (ParameterType, ",") => Parameters,
            (Parameters, ":") => ParameterType,
            (Parameters | ParameterType, ")") => Declaration,
            (Template, "(") => Expression,
            (clause, _) if self.depth > 0 => clause,
            (Declaration, ":") => VariableType,
            (Declaration, "=") if matches!(self.opener, "plant" | "spec" | "template") => Template,
            (Declaration | VariableType, "=") | (VariableType, "..") | (Variable, ":=") => Expression,
            (Undecided, "->") => Target,
            (Expression, ",") if self.seen.contains(&"do") => Variable,
            (_, "on") if is_keyword => Events,
            (_, "do") if is_keyword => Variable,
            _ if is_keyword => Expression,
            (clause, _) => clause,
        };
        let is_operand = is_name(token) || token.starts_with(|c: char| c.is_ascii_digit() || c == '"');
        self.is_after_operand = is_operand && !is_keyword
            || matches!(token, ")" | "]")
            || token == "*" && self.clause == Events && self.depth == 0;
    }

    fn slot(&self) -> Slot {
        let offer = |keywords: &[Words], want| Slot { keywords: keywords.concat(), names: Some(want) };
        let is_acceptance = matches!(self.opener, "rabin" | "streett" | "accept");
        match self.clause {
            _ if self.is_after_operand => Slot { keywords: self.continuations(), names: None },
            Clause::Parameters => Slot::default(),
            Clause::ParameterType => offer(&[&["event", "int", "bool"]], Want::Type),
            Clause::Expression if is_acceptance => offer(&[&["inf", "fin"], PREFIXES, OPERANDS], Want::Value),
            Clause::Expression => offer(&[PREFIXES, OPERANDS], Want::Value),
            _ if self.depth > 0 => offer(&[], Want::Value),
            Clause::Declaration => Slot::default(),
            Clause::Undecided => offer(&[], Want::Value),
            Clause::VariableType => offer(&[&["bool"]], Want::Type),
            Clause::Template => offer(&[], Want::Template),
            Clause::Target => offer(&[], Want::State),
            Clause::Events => offer(&[], Want::Event),
            Clause::Variable => offer(&[], Want::Variable),
        }
    }

    /// The keywords that may follow an operand.
    fn continuations(&self) -> Vec<&'static str> {
        let is_edge = self.seen.contains(&"on");
        let own: Words = match (self.clause, self.seen.last().copied().unwrap_or_default()) {
            (Clause::Declaration, _) if self.depth > 0 => &["in"],
            (_, "for" | "forall" | "exists" | "sum") => &["in"],
            (Clause::Declaration, "else") => &["if"],
            (Clause::Declaration, "plant" | "spec") => &["from"],
            (Clause::Target, _) => &["on"],
            (Clause::Events, _) if is_edge && self.depth == 0 => &["if", "do"],
            (Clause::Undecided, _) => &["needs", "leadsto", "and", "or"],
            (Clause::Expression, _) => CONNECTIVES,
            _ => &[],
        };
        let mut words = own.to_vec();
        if own == CONNECTIVES {
            let count = |word| self.seen.iter().filter(|&&seen| seen == word).count();
            let has_own_if =
                self.seen.windows(2).any(|pair| matches!(pair, ["on" | "else", "if"])) || self.opener == "if";
            let endings = [
                ("then", count("if") > count("then") + usize::from(has_own_if)),
                ("else", count("then") > count("else")),
                ("do", is_edge && count("do") == 0),
                ("leadsto", self.opener.is_empty() && !is_edge && count("needs") + count("leadsto") == 0),
            ];
            words.extend(endings.into_iter().filter(|&(_, fits)| fits).map(|(word, _)| word));
        }
        words
    }
}
