"""Writes seeded random CIF models, and their numbers of controlled states as `expected.tsv`.

Usage: cif_oracle.py FIRST_SEED END_SEED

The numbers come from CIF's own semantics, state by state, so they owe nothing to the translation. The models mix
what `.sct` lacks: monitors, channels, nondeterminism, input variables and plants that read requirements.
"""

import itertools
import random
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

State = dict[str, int]
Key = tuple[int, ...]

CONTROLLABLE = ["c0", "c1", "c2"]
UNCONTROLLABLE = ["u0", "u1"]
CHANNEL = "ch"
LOW, HIGH = -1, 1


@dataclass
class Expr:
    """An expression's text, and its value in a state."""

    text: str
    value: Callable[[State], int]


TRUE = Expr("true", lambda _: 1)


def read(name: str) -> Expr:
    return Expr(name, lambda state: state[name])


def at(automaton: str, location: int) -> Expr:
    return Expr(f"{automaton}.l{location}", lambda state: state[automaton] == location)


def constant(number: int) -> Expr:
    return Expr(str(number), lambda _: number)


OPERATORS: dict[str, Callable[[int, int], int]] = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "div": lambda a, b: int(a / b),
    "mod": lambda a, b: a - b * int(a / b),
    "=": lambda a, b: a == b,
    "!=": lambda a, b: a != b,
    "<": lambda a, b: a < b,
    ">=": lambda a, b: a >= b,
    "and": lambda a, b: a and b,
    "or": lambda a, b: a or b,
    "=>": lambda a, b: not a or b,
    "<=>": lambda a, b: bool(a) == bool(b),
}


def infix(left: Expr, operator: str, right: Expr) -> Expr:
    apply = OPERATORS[operator]
    return Expr(f"({left.text} {operator} {right.text})", lambda state: apply(left.value(state), right.value(state)))


@dataclass
class Edge:
    event: str
    source: int
    target: int
    guard: Expr
    update: Expr | None
    sent: Expr | None

    def text(self, usage: str) -> str:
        event = self.event + (usage if self.event == CHANNEL else "") + (self.sent.text if self.sent else "")
        update = f" do x := {self.update.text}" if self.update else ""
        return f"edge {event} when {self.guard.text}{update} goto l{self.target};"


@dataclass
class Automaton:
    name: str
    is_plant: bool
    # What it does with the channel: `!`, `?`, or nothing but synchronise.
    usage: str
    initial: list[int]
    values: list[int]
    marked: dict[int, Expr] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    alphabet: list[str] = field(default_factory=list)
    monitored: list[str] = field(default_factory=list)

    def enabled(self, state: State, event: str) -> list[Edge]:
        return [e for e in self.edges if e.event == event and e.source == state[self.name] and e.guard.value(state)]

    def text(self) -> str:
        lines = [f"alphabet {', '.join(self.alphabet)};"]
        lines += [f"monitor {', '.join(self.monitored)};"] if self.monitored else []
        lines.append(f"disc int[{LOW}..{HIGH}] x in {{{', '.join(map(str, self.values))}}};")
        for location in range(2):
            lines.append(f"location l{location}" + ": marked " + self.marked[location].text + ";")
            lines += ["initial;"] if location in self.initial else []
            lines += [edge.text(self.usage) for edge in self.edges if edge.source == location]
        body = "".join(f"  {line}\n" for line in lines)
        return f"{'plant' if self.is_plant else 'requirement'} {self.name}:\n{body}end\n"


Move = tuple[Automaton, Edge]


class Model:
    def __init__(self, seed: int) -> None:
        rng = self.rng = random.Random(seed)
        self.inputs = ["sensor"] if rng.random() < 0.3 else []
        usages = rng.choice([["", ""], ["!", "?"], ["!", "?", "?"], ["!", "!", "?"], ["!", ""]])
        roles = [(True, usage) for usage in usages] + [(False, "")] * rng.randint(0, 4 - len(usages))
        self.automata = [
            Automaton(f"a{n}", is_plant, usage, rng.choice([[0], [0], [0, 1]]), rng.choice([[0], [-1, 1]]))
            for n, (is_plant, usage) in enumerate(roles)
        ]
        for automaton in self.automata:
            self.fill(automaton)
        self.invariants = [(rng.random() < 0.5, self.likely()) for _ in range(rng.randint(0, 1))]
        events = rng.sample([*CONTROLLABLE, *UNCONTROLLABLE, CHANNEL], rng.randint(0, 2))
        self.needs = [(rng.random() < 0.5, event, self.likely()) for event in events]

    def number(self, extra: list[str]) -> Expr:
        rng, names = self.rng, [f"{automaton.name}.x" for automaton in self.automata] + self.inputs + extra
        left = read(rng.choice(names))
        match rng.randrange(6):
            case 0:
                return constant(rng.randint(LOW, HIGH))
            case 1:
                return infix(left, rng.choice(["+", "-", "*"]), read(rng.choice(names)))
            case 2:
                return infix(infix(left, "-", constant(1)), rng.choice(["div", "mod"]), constant(2))
            case _:
                return left

    def condition(self) -> Expr:
        rng = self.rng
        match rng.randrange(4):
            case 0:
                return at(rng.choice(self.automata).name, rng.randrange(2))
            case 1:
                return infix(self.condition(), rng.choice(["and", "or", "=>", "<=>"]), self.condition())
            case _:
                return infix(self.number([]), rng.choice(["=", "!=", "<", ">="]), self.number([]))

    def likely(self) -> Expr:
        return infix(self.condition(), "or", self.condition())

    def fill(self, automaton: Automaton) -> None:
        rng = self.rng
        events = rng.sample(CONTROLLABLE + UNCONTROLLABLE, rng.randint(1, 3))
        events += [CHANNEL] if automaton.usage or rng.random() < 0.2 else []
        automaton.alphabet = [event for event in events if event != CHANNEL or not automaton.usage]
        automaton.monitored = [event for event in automaton.alphabet if rng.random() < 0.3]
        for source in range(2):
            automaton.marked[source] = TRUE if rng.random() < 0.7 else self.condition()
            for event in events:
                for _ in range(rng.choice([0, 1, 1, 1] if event in CONTROLLABLE else [0, 1, 1, 2])):
                    usage = automaton.usage if event == CHANNEL else ""
                    guard = TRUE if rng.random() < 0.5 else self.condition()
                    update = self.number(["?"] * 4 if usage == "?" else []) if rng.random() < 0.5 else None
                    sent = self.number([]) if usage == "!" else None
                    automaton.edges.append(Edge(event, source, rng.randrange(2), guard, update, sent))

    def text(self) -> str:
        kind = {True: "plant", False: "requirement"}
        lines = [
            f"controllable {', '.join(CONTROLLABLE)};",
            f"uncontrollable {', '.join(UNCONTROLLABLE)};",
            f"uncontrollable int {CHANNEL};",
            *(f"input int[{LOW}..{HIGH}] {name};" for name in self.inputs),
            *(automaton.text() for automaton in self.automata),
            *(f"{kind[is_plant]} invariant {holds.text};" for is_plant, holds in self.invariants),
            *(f"{kind[is_plant]} invariant {event} needs {holds.text};" for is_plant, event, holds in self.needs),
        ]
        return "\n".join(lines) + "\n"

    def holds(self, of_plant: bool, state: State) -> bool:
        return all(holds.value(state) for is_plant, holds in self.invariants if is_plant == of_plant)

    def steps(self, state: State, event: str) -> Iterator[State | None]:
        """Where the plant can go on `event`. `None` is a step that must be prevented."""
        if any(is_plant and on == event and not holds.value(state) for is_plant, on, holds in self.needs):
            return
        is_violation = any(on == event and not holds.value(state) for _, on, holds in self.needs)
        parties: list[list[Move]] = []
        if event == CHANNEL:
            for usage in "!?":
                parties.append([(a, e) for a in self.automata if a.usage == usage for e in a.enabled(state, event)])
        elif not any(event in automaton.alphabet for automaton in self.automata):
            return
        for automaton in (automaton for automaton in self.automata if event in automaton.alphabet):
            moves = [(automaton, edge) for edge in automaton.enabled(state, event)]
            if moves or (automaton.is_plant and event not in automaton.monitored):
                parties.append(moves)
            elif event not in automaton.monitored:
                is_violation = True
        for choice in itertools.product(*parties):
            before = state | {"?": sum(edge.sent.value(state) for _, edge in choice if edge.sent)}
            after = state | {automaton.name: edge.target for automaton, edge in choice}
            after |= {f"{automaton.name}.x": edge.update.value(before) for automaton, edge in choice if edge.update}
            if self.holds(True, after):
                is_good = all(LOW <= value <= HIGH for value in after.values()) and self.holds(False, after)
                yield after if is_good and not is_violation else None

    def starts(self) -> Iterator[State]:
        options = {name: list(range(LOW, HIGH + 1)) for name in self.inputs}
        for automaton in self.automata:
            options |= {automaton.name: automaton.initial, f"{automaton.name}.x": automaton.values}
        states = (dict(zip(options, values, strict=True)) for values in itertools.product(*options.values()))
        return (state for state in states if self.holds(True, state) and self.holds(False, state))

    def successors(self, state: State) -> Iterator[tuple[bool, State | None]]:
        """Whether each step is controllable, and where it leads."""
        for event in [*CONTROLLABLE, *UNCONTROLLABLE, CHANNEL]:
            yield from ((event in CONTROLLABLE, after) for after in self.steps(state, event))
        for name, value in itertools.product(self.inputs, range(LOW, HIGH + 1)):
            if self.holds(True, after := state | {name: value}):
                yield False, after if self.holds(False, after) else None

    def controlled_states(self) -> int:
        pending = list(self.starts())
        initial = {tuple(state.values()) for state in pending}
        graph: dict[Key, list[tuple[bool, Key]]] = {}
        marked = set()
        while pending:
            state = pending.pop()
            if (key := tuple(state.values())) not in graph:
                steps = list(self.successors(state))
                graph[key] = [(free, tuple(after.values()) if after else ()) for free, after in steps]
                pending += [after for _, after in steps if after]
                if all(automaton.marked[state[automaton.name]].value(state) for automaton in self.automata):
                    marked.add(key)
        good = set(graph)
        while True:
            safe = {key for key in good if all(free or after in good for free, after in graph[key])}
            edges = [(key, after) for key in safe for _, after in graph[key] if after in safe]
            alive = closure(marked & safe, [(after, key) for key, after in edges])
            if alive == good:
                return len(closure(initial & good, edges))
            good = alive


def closure(start: set[Key], edges: list[tuple[Key, Key]]) -> set[Key]:
    following: dict[Key, list[Key]] = {}
    for source, target in edges:
        following.setdefault(source, []).append(target)
    found, pending = set(start), list(start)
    while pending:
        new = set(following.get(pending.pop(), [])) - found
        found |= new
        pending += new
    return found


def main() -> None:
    rows = []
    for seed in range(int(sys.argv[1]), int(sys.argv[2])):
        model = Model(seed)
        Path(f"{seed}.cif").write_text(model.text(), encoding="utf-8")
        rows.append(f"{seed}.cif\t{model.controlled_states()}\n")
    Path("expected.tsv").write_text("".join(rows), encoding="utf-8")


if __name__ == "__main__":
    main()
