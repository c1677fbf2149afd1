"""Has libFAUDES write seeded random problems for `sctc import`, and judge the generators that sctc writes.

Usage: faudes_import.py SCTC, in a scratch folder.
"""

import importlib
import random
import subprocess
import sys
from pathlib import Path
from typing import Any

faudes: Any = importlib.import_module("faudes")

SEEDS = range(60)
CONTROLLABLE = ["go", "a<b&c", "7", "+x+"]
EVENTS = [*CONTROLLABLE, "cb1-y", "100%"]


def sctc(*args: str) -> bool:
    """Whether the answer is yes."""
    run = subprocess.run([sys.argv[1], *args], capture_output=True, text=True, check=False)
    assert run.returncode in (0, 3), run.stderr
    return run.returncode == 0


def draw(rng: random.Random, kind: Any, density: float) -> Any:
    """A deterministic generator with named and numbered states, and gaps in their indices."""
    generator = kind()
    for event in EVENTS:
        generator.InsEvent(event)
    states = [generator.InsState(f"{n}") if rng.random() < 0.3 else generator.InsState() for n in range(9, 0, -1)]
    for state in rng.sample(states, rng.randint(0, 6)):
        generator.DelState(state)
        states.remove(state)
    for state in states:
        for event in (event for event in EVENTS if rng.random() < density):
            generator.SetTransition(state, generator.EventIndex(event), rng.choice(states))
    generator.SetInitState(states[0])
    for state in rng.sample(states, 2):
        generator.SetMarkedState(state)
    return generator


def import_problem(rng: random.Random, plant: Any, spec: Any, marking: str) -> None:
    for event in CONTROLLABLE:
        plant.SetControllable(event)
    for generator, name in ((plant, "plant.gen"), (spec, "spec.gen")):
        rng.choice([generator.Write, generator.XWrite])(name)
    assert sctc("import", "--plant", "plant.gen", "--spec", "spec.gen", "--marking", marking, "-o", "model.sct")


def have_the_same_languages(ours: Any, theirs: Any) -> bool:
    """Whether the marked languages are equal, and the generated ones."""
    are_equal = faudes.LanguageEquality(ours, theirs)
    ours, theirs = faudes.Generator(ours), faudes.Generator(theirs)
    faudes.MarkAllStates(ours)
    faudes.MarkAllStates(theirs)
    return bool(are_equal and faudes.LanguageEquality(ours, theirs))


def terminating(rng: random.Random) -> bool:
    """Our product is that of `Parallel`, and our supervisor that of `SupCon`."""
    plant, spec = draw(rng, faudes.System, 0.5), draw(rng, faudes.Generator, 0.85)
    import_problem(rng, plant, spec, "marked")
    assert sctc("export", "model.sct", "--stage", "product", "-o", "product.gen")
    assert have_the_same_languages(faudes.System("product.gen"), faudes.Parallel(faudes.Generator(plant), spec))
    theirs = faudes.SupCon(plant, spec)
    exists = sctc("build", "model.sct", "-o", "sup.gen")
    assert exists == (theirs.Size() > 0)
    if exists:
        ours = faudes.System("sup.gen")
        assert have_the_same_languages(ours, theirs)
        assert [event for event in EVENTS if ours.Controllable(event)] == CONTROLLABLE
    return exists


def has_accepted_run(automaton: Any) -> bool:
    faudes.RabinTrim(automaton)
    return bool(automaton.InitStatesSize() > 0)


def rabin(rng: random.Random) -> bool:
    """Where every event is controllable, there is a supervisor exactly if libFAUDES finds an accepted run."""
    spec, pair = draw(rng, faudes.RabinAutomaton, 0.3), faudes.RabinPair()
    states = list(spec.States())
    pair.RSet().Insert(rng.choice(states))
    for state in rng.sample(states, len(states) - 2):
        pair.ISet().Insert(state)
    spec.RabinAcceptance().Insert(pair)
    rng.choice([spec.Write, spec.XWrite])("spec.gen")
    assert sctc("import", "--spec", "spec.gen", "--controllable", ",".join(EVENTS), "-o", "model.sct")
    assert sctc("export", "model.sct", "--stage", "product", "-o", "product.gen")
    exists = sctc("build", "model.sct")
    assert exists == has_accepted_run(spec) == has_accepted_run(faudes.RabinAutomaton("product.gen"))
    return exists


def odd_names() -> None:
    """Names that libFAUDES would refuse are changed, and stay distinct."""
    events = '`Füller an`, Fuller_an, `a#1`, `a"1`, `</Alphabet>`, 機械'
    Path("odd.sct").write_text(f"controllable {events}; plant P {{ on *; }}", encoding="utf-8")
    assert sctc("build", "odd.sct", "-o", "sup.gen", "--name", '<"ü">')
    assert faudes.System("sup.gen").TransRelSize() == 6


def main() -> None:
    for check in (terminating, rabin):
        answers = []
        for seed in SEEDS:
            print(check.__name__, seed, flush=True)
            answers.append(check(random.Random(seed)))
        assert 5 <= sum(answers) <= len(answers) - 5, answers
    odd_names()


if __name__ == "__main__":
    main()
