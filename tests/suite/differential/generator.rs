//! Seeded random models that use the whole language and are free of errors by construction.
//!
//! The unit tests of the verifier include this file too.

use super::outline::{Item, Outline, block, list};
use fastrand::Rng;

/// The model for `seed`.
pub fn model(seed: u64) -> Outline {
    let mut random = Rng::with_seed(seed);
    let roomy = random.u8(..100) < 60;
    let events = (0..random.usize(if roomy { 4 } else { 3 }..=5)).map(|number| format!("$e{number}")).collect();
    let mut generator = Generator { random, roomy, events, items: Vec::new(), facts: Vec::new(), numbers: Vec::new() };
    generator.declare_events();
    let live = generator.chance(if roomy { 95 } else { 65 });
    generator.component("plant", "$Plant", live);
    match generator.random.u8(..6) {
        0 | 1 => generator.component("plant", "$Other", live),
        2 => generator.family(),
        _ => {}
    }
    if generator.restricts(35) {
        generator.component("spec", "$Spec", false);
    }
    if generator.chance(15) {
        generator.template();
    }
    generator.rules(live);
    Outline(generator.items)
}

struct Generator {
    random: Rng,
    /// Whether the supervisor gets many choices and few prohibitions, so that the outcome turns on the game.
    roomy: bool,
    events: Vec<String>,
    items: Vec<Item>,
    /// Conditions on the components so far. Plants come first, so that none reads a spec.
    facts: Vec<String>,
    /// Integer terms over the components so far.
    numbers: Vec<String>,
}

/// A variable, by its name within its component.
#[derive(Clone, Copy)]
enum Variable {
    Counter,
    Flag,
    Colour,
}

impl Generator {
    fn chance(&mut self, percent: u8) -> bool {
        self.random.u8(..100) < percent
    }

    /// Whether to add a line that takes choices away.
    fn restricts(&mut self, percent: u8) -> bool {
        self.chance(if self.roomy { percent / 4 } else { percent })
    }

    fn one_of<const N: usize>(&mut self, choices: [&'static str; N]) -> &'static str {
        choices[self.random.usize(..N)]
    }

    fn event(&mut self) -> String {
        self.random.choice(&self.events).unwrap().clone()
    }

    fn declare_events(&mut self) {
        let (uncontrollable, controllable) =
            self.events.split_at(if self.roomy { 1 } else { self.random.usize(1..=2) });
        self.items.push(format!("uncontrollable {};", list(uncontrollable)).into());
        self.items.push(format!("controllable {};", list(controllable)).into());
        self.items.push(format!("const $TOP = {};", self.random.u8(1..=2)).into());
        self.items.push(format!("enum $Colour {{ {} }}", list(&["$red", "$green", "$blue"])).into());
    }

    fn number(&mut self, depth: u8) -> String {
        if depth == 0 || self.numbers.is_empty() {
            let constant = self.random.i8(0..3).to_string();
            return self.random.choice(&self.numbers).cloned().filter(|_| self.chance(75)).unwrap_or(constant);
        }
        let (left, right) = (self.number(depth - 1), self.number(0));
        match self.random.u8(..8) {
            0..3 => format!("({left} {} {right})", self.one_of(["+", "-", "*"])),
            3 => format!("({left} {} {})", self.one_of(["/", "%"]), self.one_of(["2", "3", "-2"])),
            4 => format!("{}({left}, {right})", self.one_of(["min", "max"])),
            5 => format!("abs(-{left})"),
            6 => format!("count({}, {})", self.condition(0), self.condition(0)),
            _ => format!("(if {} then {left} else {right})", self.condition(0)),
        }
    }

    fn condition(&mut self, depth: u8) -> String {
        let fact = self.random.choice(&self.facts).unwrap().clone();
        match if depth == 0 { 0 } else { self.random.u8(..8) } {
            0..3 => fact,
            3 => format!("(not {fact})"),
            4 | 5 => format!("({fact} {} {})", self.one_of(["and", "or", "or", "=>"]), self.condition(depth - 1)),
            _ => format!("({} {} {})", self.number(1), self.one_of(["==", "!=", "<", "<=", ">", ">="]), self.number(0)),
        }
    }

    /// A condition on a step.
    fn step_condition(&mut self) -> String {
        match self.random.u8(..8) {
            0..3 => self.event(),
            3 => format!("({} {} {})", self.event(), self.one_of(["and", "or"]), self.condition(0)),
            4 => self.condition(1),
            _ => self.condition(0),
        }
    }

    fn acceptance(&mut self) -> Item {
        let [p, q, r, s] = [(); 4].map(|()| self.step_condition());
        Item::from(match self.random.u8(..13) {
            0..5 => format!("buchi {p};"),
            5 => format!("rabin inf({p}) and fin({q});"),
            6 => format!("rabin {};", list(&[format!("inf({p}) and fin({q})"), format!("inf({r}) and fin({s})")])),
            7 => format!("streett inf({p}) => inf({q});"),
            8 => format!("streett {};", list(&[format!("inf({p}) => inf({q})"), format!("inf({r}) => inf({s})")])),
            9 => format!("accept fin({p}) or not (inf({q}) => inf({r}));"),
            10 => format!("accept inf({p}) and inf({q}) => inf({r});"),
            _ => format!("{p} leadsto {q};"),
        })
    }

    /// Declares a variable of `owner`, which now and then is free at the start.
    fn variable(&mut self, owner: &str, lines: &mut Vec<Item>) -> Variable {
        let variable = [Variable::Counter, Variable::Counter, Variable::Flag, Variable::Colour][self.random.usize(..4)];
        let (declared, start, fact) = match variable {
            Variable::Counter => (self.one_of(["0..$TOP", "-1..1"]), "0", format!("({owner}.$v > 0)")),
            Variable::Flag => ("bool", "false", format!("{owner}.$v")),
            Variable::Colour => ("$Colour", "$red", format!("({owner}.$v != $green)")),
        };
        let start = if self.chance(30) { String::new() } else { format!(" = {start}") };
        lines.push(format!("var $v: {declared}{start};").into());
        self.facts.push(fact);
        self.numbers.extend(matches!(variable, Variable::Counter).then(|| format!("{owner}.$v")));
        variable
    }

    /// Some updates leave the range or divide by zero.
    fn update(&mut self, variable: Option<Variable>) -> String {
        let value = match variable.filter(|_| self.chance(45)) {
            None => return String::new(),
            Some(Variable::Counter) if self.chance(15) => format!("$v - {}", self.number(1)),
            Some(Variable::Counter) => {
                self.one_of(["$v + 1", "$v - 1", "0", "1", "($v + 1) % 2", "1 - abs($v)", "1 / $v"]).to_owned()
            }
            Some(Variable::Flag) if self.chance(50) => "not $v".to_owned(),
            Some(Variable::Flag) => self.condition(1),
            Some(Variable::Colour) => self.one_of(["$red", "$green", "if $v == $red then $blue else $red"]).to_owned(),
        };
        format!(" do $v := {value}")
    }

    /// An automaton. The first has every event in its alphabet.
    fn component(&mut self, role: &str, name: &str, live: bool) {
        let first = self.facts.is_empty();
        let states: Vec<_> = (0..self.random.usize(2..=3) + usize::from(first) * (1 + usize::from(self.roomy)))
            .map(|n| format!("$s{n}"))
            .collect();
        self.facts.extend(states.iter().map(|state| format!("{name}.{state}")));
        let initial = if self.chance(20) { "$s0 or $s1" } else { "$s0" };
        let mut lines = vec![format!("states {};", list(&states)).into(), format!("initial {initial};").into()];
        let variable = self.chance(40).then(|| self.variable(name, &mut lines));
        for event in self.events.clone() {
            if first || self.chance(50) {
                let density = match (first, self.roomy) {
                    (true, true) if event == self.events[0] => 35,
                    (true, false) => 70,
                    _ => 90,
                };
                lines.push(format!("alphabet {event};").into());
                self.edges(&event, &states, variable, density, &mut lines);
            }
        }
        if self.chance(if live { 15 } else { 45 }) {
            lines.push(format!("marked {} or {};", self.random.choice(&states).unwrap(), self.condition(1)).into());
        }
        if self.restricts(20) {
            lines.push(format!("{} needs {};", self.event(), self.condition(1)).into());
        }
        if self.restricts(20) {
            // All components can start in their first state, so the initial condition stays satisfiable.
            lines.push(format!("never {} and {};", states[states.len() - 1], self.condition(1)).into());
        }
        if live && self.chance(if first { 70 } else { 30 }) {
            lines.push(self.acceptance());
        }
        self.items.push(block(format!("{role} {name}"), lines));
    }

    fn edges(
        &mut self,
        event: &str,
        states: &[String],
        variable: Option<Variable>,
        density: u8,
        lines: &mut Vec<Item>,
    ) {
        if self.chance(10) {
            return lines.push(format!("on {event}{};", self.update(variable)).into());
        }
        for source in states {
            let guard = self.condition(1);
            let guards = match self.random.u8(..10) {
                _ if !self.chance(density) => Vec::new(),
                0 => vec![format!(" if {guard}")],
                1 => vec![format!(" if {guard}"), format!(" if not {guard}")],
                _ => vec![String::new()],
            };
            for guard in guards {
                let target = self.random.choice(states).unwrap();
                lines.push(format!("{source} -> {target} on {event}{guard}{};", self.update(variable)).into());
            }
        }
    }

    /// Two switches with an array of events, read through quantifiers.
    fn family(&mut self) {
        let reset = self.event();
        self.items.push("controllable $set[1..2];".to_owned().into());
        let lines = ["var $on: bool = false;", "on $set[$i] if not $on do $on := true;"];
        let mut lines: Vec<_> = lines.map(|line| Item::from(line.to_owned())).into();
        lines.push(block("if $i <= $TOP".to_owned(), vec![format!("on {reset} do $on := false;").into()]));
        self.items.push(block("plant $Switch[$i in 1..2]".to_owned(), lines));
        let quantifier = self.one_of(["forall", "exists"]);
        self.items.push(format!("let $lit = {quantifier} $k in 1..2: $Switch[$k].$on;").into());
        self.facts.extend(["$lit".to_owned(), "$Switch[1].$on".to_owned()]);
        self.numbers.push("(sum $k in 1..2: (if $Switch[$k].$on then $k else 0))".to_owned());
        if self.chance(50) {
            let rule = format!("$set[$j] needs $j == 1 or {};", self.condition(1));
            self.items
                .push(block("spec $Order".to_owned(), vec![block("for $j in 1..2".to_owned(), vec![rule.into()])]));
        }
        self.events.push("$set[1]".to_owned());
    }

    /// A spec that watches every step, and forbids an event twice in a row unless a condition holds.
    fn template(&mut self) {
        let lines = [
            "var $last: bool = false;",
            "on * if not $go do $last := false;",
            "on $go if not $last or $ok do $last := true;",
        ];
        let header = "template $Once($go: event, $ok: bool)".to_owned();
        self.items.push(block(header, lines.map(|line| line.to_owned().into()).into()));
        let instance = format!("spec $Watch = $Once({}, {});", self.event(), self.condition(1));
        self.items.push(instance.into());
        self.facts.push("$Watch.$last".to_owned());
    }

    fn rules(&mut self, live: bool) {
        let mut lines = Vec::new();
        if self.restricts(20) {
            lines.push(format!("{} needs {};", self.event(), self.condition(2)).into());
        }
        if self.restricts(if live { 15 } else { 50 }) {
            lines.push(format!("always not {} or {};", self.condition(0), self.condition(1)).into());
        }
        if live {
            lines.extend((0..self.random.u8(1..=2)).map(|_| self.acceptance()));
        }
        self.items.push(block("spec $Rules".to_owned(), lines));
    }
}
