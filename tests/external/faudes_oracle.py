"""Writes seeded random problems as `.sct` files, and what libFAUDES makes of them as `expected.tsv`.

Usage: faudes_oracle.py marked|buchi FIRST_SEED END_SEED

For `marked` the answer is the number of states of `SupCon`; for `buchi` it is 1 if `SupBuechiCon` is not empty.
In both, 0 means that no supervisor exists.
"""

import importlib
import random
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

faudes: Any = importlib.import_module("faudes")


@dataclass
class Automaton:
    """A deterministic automaton that starts in its first state."""

    states: list[str]
    alphabet: list[str]
    edges: list[list[str]]
    marked: list[str]

    @staticmethod
    def draw(rng: random.Random, alphabet: list[str], density: float) -> "Automaton":
        states = [f"s{number}" for number in range(rng.randint(2, 5))]
        pairs = [(source, event) for source in states for event in alphabet if rng.random() < density]
        edges = [[source, event, rng.choice(states)] for source, event in pairs]
        return Automaton(states, alphabet, edges, rng.sample(states, rng.randint(1, len(states) - 1)))

    def text(self, header: str, marking: str) -> str:
        lines = [
            f"states {', '.join(self.states)}",
            f"initial {self.states[0]}",
            f"alphabet {', '.join(self.alphabet)}",
            f"{marking} {' or '.join(self.marked)}",
            *(f"{source} -> {target} on {event}" for source, event, target in self.edges),
        ]
        return header + " {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"

    def generator(self) -> Any:
        return faudes.Generator.NewFromLists(
            Q=self.states, Sigma=self.alphabet, delta=self.edges, Q0=self.states[:1], Qm=self.marked
        )


def problem(seed: int, marking: str) -> tuple[str, int]:
    """A model's text, and libFAUDES's answer."""
    rng = random.Random(seed)
    events = [f"e{number}" for number in range(rng.randint(3, 5))]
    cut = rng.randint(1, 2)
    uncontrollable, controllable = events[:cut], events[cut:]
    plants = [Automaton.draw(rng, events, 0.65)]
    if marking == "marked":
        plants.append(Automaton.draw(rng, rng.sample(events, 2), 0.8))
    spec = Automaton.draw(rng, events, 0.9)

    text = f"controllable {', '.join(controllable)};\nuncontrollable {', '.join(uncontrollable)};\n"
    text += "".join(plant.text(f"plant P{number}", marking) for number, plant in enumerate(plants))
    text += spec.text("spec S", marking)

    free = faudes.EventSet.NewFromList(controllable)
    if marking == "marked":
        plant = faudes.Parallel(*(plant.generator() for plant in plants))
        return text, int(faudes.SupCon(plant, free, spec.generator()).Size())
    return text, int(faudes.SupBuechiCon(plants[0].generator(), free, spec.generator()).Size() > 0)


def main() -> None:
    marking, first, end = sys.argv[1:]
    rows = []
    for seed in range(int(first), int(end)):
        text, answer = problem(seed, marking)
        Path(f"{seed}.sct").write_text(text, encoding="utf-8")
        rows.append(f"{seed}.sct\t{answer}\n")
    Path("expected.tsv").write_text("".join(rows), encoding="utf-8")


if __name__ == "__main__":
    main()
