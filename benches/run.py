"""Builds sctc, runs the benchmarks, checks every answer, and prints the figures as Markdown tables.

Each figure is for the whole process of `sctc build MODEL -o sup.c` with default flags: the median wall time of
several runs, and the largest resident memory.
"""

import argparse
import csv
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import generate

HERE = Path(__file__).resolve().parent
STATES: dict[str, Callable[[int], int]] = {
    "transfer_line": lambda n: int(28 * 45 ** (n - 1)),
    "philosophers": lambda n: int(3**n - 2),
    "live_line": lambda n: int(3 * 7 ** (n - 1)),
    "fair_line": lambda n: int(3 * 4 ** (n - 1)),
}
SIZES = {
    "transfer_line": (10, 30, 100, 300),
    "philosophers": (40, 100, 300, 600),
    "live_line": (8, 20, 30, 40),
    "fair_line": (4, 8, 20, 30),
}
BESIDE_LIBFAUDES = {"transfer_line": 3, "philosophers": 10, "live_line": 4}
SHUFFLES = 3


@dataclass
class Cost:
    seconds: float
    megabytes: float

    def cells(self) -> list[str]:
        return [f"{self.seconds:.3g}", f"{self.megabytes:.0f}"]


class Bench:
    def __init__(self, sctc: Path, scratch: Path, runs: int) -> None:
        self.sctc, self.scratch, self.runs = sctc, scratch, runs

    def run(self, command: Sequence[str | Path]) -> tuple[float, str]:
        began = time.perf_counter()
        done = subprocess.run(command, cwd=self.scratch, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - began
        if done.returncode != 0:
            sys.exit(f"{' '.join(map(str, command))} exited with {done.returncode}:\n{done.stderr}")
        return seconds, done.stdout

    def run_with_memory(self, command: Sequence[str | Path]) -> tuple[float, str]:
        """The peak in MB, and the output. A child of this process would inherit its peak, so GNU time starts it."""
        _, output = self.run(["time", "--format=%M", "--output=memory", *command])
        return int((self.scratch / "memory").read_text()) * 1024 / 1e6, output

    def measure(self, *arguments: str | Path) -> Cost:
        command = [self.sctc, *arguments]
        megabytes, _ = self.run_with_memory(command)
        return Cost(statistics.median(self.run(command)[0] for _ in range(self.runs)), megabytes)

    def states(self, model: Path, *flags: str) -> int:
        return int(json.loads(self.run([self.sctc, "build", model, *flags, "--report", "-"])[1])["controlled_states"])

    def build(self, model: Path, states: int, *flags: str) -> Cost:
        cost = self.measure("build", model, *flags, "-o", "sup.c", "--report", "report.json")
        found = json.loads((self.scratch / "report.json").read_text())["controlled_states"]
        if found != str(states):
            sys.exit(f"{model} {' '.join(flags)}: {found} controlled states, but {states} are expected")
        return cost

    def family(self, name: str, n: int, *flags: str) -> Cost:
        return self.build(HERE / "models" / f"{name}.sct", STATES[name](n), f"-DN={n}", *flags)

    def save(self, text: str) -> Path:
        path = self.scratch / "generated.sct"
        path.write_text(text, encoding="utf-8")
        return path

    def slowdown(self, model: Path, n: int | None, states: int, usual: Cost) -> str:
        """How many times longer the worst of several shuffles of the declarations takes."""
        text, flags = model.read_text(encoding="utf-8"), [] if n is None else [f"-DN={n}"]
        costs = [self.build(self.save(generate.shuffled(text, n, seed)), states, *flags) for seed in range(SHUFFLES)]
        return f"{max(cost.seconds for cost in costs) / usual.seconds:.1f}"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def families(bench: Bench) -> None:
    table("Families", "Family", "N", "States", "s", "MB", "Shuffled, times slower")
    for name, sizes in SIZES.items():
        for n in sizes:
            states, cost = STATES[name](n), bench.family(name, n)
            slowdown = bench.slowdown(HERE / "models" / f"{name}.sct", n, states, cost)
            row(f"`{name}`", n, f"{str(states)[0]}e{len(str(states)) - 1}", *cost.cells(), slowdown)


def others(bench: Bench) -> None:
    table("Small and flat models", "Work", "s", "MB")
    small = HERE.parent / "examples" / "machines.sct"
    row("`examples/machines.sct`", *bench.build(small, bench.states(small, "--engine=reference")).cells())
    row("`transfer_line` N=4, `--engine explicit`", *bench.family("transfer_line", 4, "--engine=explicit").cells())
    flat = bench.save(generate.flat_game(50_000, 5, seed=1))
    states = bench.states(flat, "--engine=explicit", "--verify")
    row("A flat game of 50,000 states and 5 Rabin pairs", *bench.build(flat, states).cells())


def front_end(bench: Bench) -> None:
    table("`sctc check` on flat games", "States", "Text, MB", "s", "MB")
    for states in (25_000, 50_000, 100_000, 200_000):
        model = bench.save(generate.flat_game(states, 5, seed=1))
        row(f"{states:,}", f"{model.stat().st_size / 1e6:.1f}", *bench.measure("check", model).cells())


def libfaudes(bench: Bench) -> None:
    table("Beside libFAUDES", "Family", "N", "s", "MB", "libFAUDES s", "libFAUDES MB", "Times faster")
    for name, n in BESIDE_LIBFAUDES.items():
        ours = bench.family(name, n)
        megabytes, output = bench.run_with_memory([sys.executable, HERE / "peer.py", name, str(n)])
        answer = json.loads(output.splitlines()[-1])
        # Its supervisor for `live_line` has states of its own, so only the verdict can be compared.
        if answer["states"] == 0 or (name != "live_line" and answer["states"] != STATES[name](n)):
            sys.exit(f"libFAUDES finds {answer['states']} states for {name} N={n}")
        theirs = Cost(answer["seconds"], megabytes)
        row(f"`{name}`", n, *ours.cells(), *theirs.cells(), f"{theirs.seconds / ours.seconds:.0f}")


def cif(bench: Bench, folder: Path) -> None:
    columns = "Import s", "Build s", "MB", "CIF s", "CIF MB", "Times faster", "Shuffled, times slower"
    table("CIF models", "Model", *columns)
    ratios, model = [], bench.scratch / "imported.sct"
    with (folder / "expected.tsv").open(encoding="utf-8") as file:
        for expected in csv.DictReader(file, delimiter="\t"):
            states = int(expected["controlled_states"])
            reading = bench.measure("import", folder / expected["model"], "-o", model)
            cost = bench.build(model, states)
            peer = ["-"] * 3
            if "cif_seconds" in expected:
                ratios.append(float(expected["cif_seconds"]) / (reading.seconds + cost.seconds))
                peer = [expected["cif_seconds"], expected["cif_mb"], f"{ratios[-1]:.0f}"]
            ours = Cost(cost.seconds, max(cost.megabytes, reading.megabytes)).cells()
            name = expected["model"].removesuffix(".cif")
            row(f"`{name}`", reading.cells()[0], *ours, *peer, bench.slowdown(model, None, states, cost))
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"\nImport and build together: {mean:.0f} times faster by geometric mean, {min(ratios):.1f} at least.")


def main() -> None:
    sections = {section.__name__: section for section in (families, others, front_end, libfaudes)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="*", choices=list(sections), default=list(sections), help="sections to run")
    parser.add_argument("--cif", type=Path, help="also run a folder of CIF models that has an expected.tsv")
    parser.add_argument("--runs", type=int, default=5, help="timed runs for each figure (default: 5)")
    parser.add_argument("--sctc", type=Path, help="measure this binary instead of building one")
    options = parser.parse_args()
    if options.sctc is None:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=HERE.parent, check=True)
    sctc = (options.sctc or HERE.parent / "target" / "release" / "sctc").resolve()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(sctc, Path(scratch), options.runs)
        for name in options.only:
            sections[name](bench)
        if options.cif is not None:
            cif(bench, options.cif.resolve())


if __name__ == "__main__":
    main()
