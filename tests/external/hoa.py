"""Has Spot translate seeded random LTL formulas for sctc to read, and judge the automata that sctc writes.

Usage: hoa.py SCTC, in a scratch folder.

The plant has an event for each valuation of two propositions, so that it can produce every word.
"""

import importlib
import itertools
import subprocess
import sys
from pathlib import Path
from typing import Any

spot: Any = importlib.import_module("spot")

FORMULAS = 84
EVENTS = ["none", "p", "q", "both"]
PLANT = f"<Generator> <T> {' '.join(f'1 {event} 1' for event in EVENTS)} </T> <I> 1 </I> <M> 1 </M> </Generator>"
ONE_EVENT = " | ".join(" & ".join(e if e == event else f"!{e}" for e in EVENTS) for event in EVENTS)

# How Spot is asked for an automaton, and its letters for how to print it: implicit labels, labels on states, one line.
STYLES = itertools.cycle(
    [
        (["generic"], ""),
        (["parity"], "l"),
        (["parity max odd", "state-based"], ""),
        (["generic", "complete"], "i"),
        (["colored", "parity min even", "state-based", "complete"], "i"),
        (["generic", "state-based"], "k"),
        (["generic"], "1.1m"),
    ]
)


def run(*args: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([sys.argv[1], *args], capture_output=True, text=True, check=False)


def sctc(*args: str) -> bool:
    """Whether the answer is yes."""
    finished = run(*args)
    assert finished.returncode in (0, 3), finished.stderr
    return finished.returncode == 0


def substituted(formula: Any, meanings: dict[str, str]) -> Any:
    if formula.kind() == spot.op_ap:
        return spot.formula(meanings[formula.ap_name()])
    return formula.map(lambda part: substituted(part, meanings))


def check(formula: Any, meanings: dict[str, str]) -> bool:
    """Checks one formula, and says whether there is a supervisor for it."""
    options, letters = next(STYLES)
    quoted = substituted(formula, {name: f'"{meaning}"' for name, meaning in meanings.items()})
    automaton = spot.translate(quoted, "deterministic", *options)
    if "state-based" in options and letters == "":
        automaton = spot.to_generalized_rabin(automaton)
    Path("f.hoa").write_text(automaton.to_str("hoa", letters), encoding="utf-8")
    over_events = substituted(formula, {name: meaning.replace(" or ", " | ") for name, meaning in meanings.items()})
    language = spot.translate(f"({over_events}) & G({ONE_EVENT})")

    assert sctc("import", "--plant", "plant.gen", "--spec", "f.hoa", "-o", "imported.sct")
    for model in ("included.sct", "imported.sct"):
        assert sctc("export", model, "--stage", "product", "-o", "product.hoa")
        product = spot.automaton("product.hoa")
        assert spot.is_deterministic(product) and spot.are_equivalent(product, language), model

    exists = sctc("build", "included.sct", "-o", "sup.hoa")
    assert exists != language.is_empty()
    if exists:
        supervisor = spot.automaton("sup.hoa")
        assert spot.is_deterministic(supervisor) and not supervisor.is_empty() and spot.contains(language, supervisor)
    return exists


def refusals() -> None:
    """What Spot cannot make deterministic as a Büchi automaton is refused with advice, and so is alternation."""
    nondeterministic = spot.translate("FG p", "Buchi")
    for automaton in (nondeterministic, spot.dualize(nondeterministic)):
        Path("f.hoa").write_text(automaton.to_str("hoa"), encoding="utf-8")
        finished = run("check", "included.sct")
        assert finished.returncode == 1 and "autfilt --deterministic" in finished.stderr, finished.stderr


def main() -> None:
    Path("plant.gen").write_text(PLANT, encoding="utf-8")
    assert sctc("import", "--plant", "plant.gen", "--controllable", ",".join(EVENTS), "-o", "plant.sct")
    Path("included.sct").write_text('import "plant.sct"; spec F from "f.hoa";', encoding="utf-8")
    meanings = itertools.cycle([{"a": "p or both", "b": "q or both"}, {"a": "p", "b": "q"}])
    solvable = 0
    for formula in itertools.islice(spot.randltl(["a", "b"], seed=1, tree_size=(10, 22)), FORMULAS):
        print(formula, flush=True)
        solvable += check(formula, next(meanings))
    assert solvable >= FORMULAS // 2
    refusals()


if __name__ == "__main__":
    main()
