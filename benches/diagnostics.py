"""Measures how long the language server takes from a keystroke to its diagnostics, on a model of 2,000 lines."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

LINES = 2000

CELL = """\
// Cell {n}
controllable start{n}, repair{n};
uncontrollable done{n}, fail{n};
plant Machine{n} {{
  states idle, busy, down;
  var wear: 0..7 = 0;
  initial idle;
  idle -> busy on start{n} if wear < 7 do wear := wear + 1;
  busy -> idle on done{n};
  busy -> down on fail{n};
  down -> idle on repair{n} do wear := 0;
  streett inf(start{n}) => inf(done{n});
}}
spec Buffer{n} {{
  var parts: 0..3 = 0;
  on done{n} if parts < 3 do parts := parts + 1;
  on start{next} if parts > 0 do parts := parts - 1;
  repair{n} needs not Machine{next}.down or parts == 0;
  start{n} leadsto done{n};
}}
"""

# What is typed into the middle of the model, and the codes of the diagnostics that it must give.
EDITS: dict[str, tuple[str, list[str]]] = {
    "No error": ("  always parts <= 3;\n", []),
    "A misspelt name": ("  always prats <= 3;\n", ["unknown-name"]),
    "A half-written line": ("  always parts <= ;\n", ["syntax"]),
}


def model(extra: str) -> str:
    """A ring of cells, each written out, with `extra` as a line of the buffer in the middle."""
    count = LINES // CELL.count("\n")
    cells = [CELL.format(n=n, next=(n + 1) % count) for n in range(count)]
    cells[count // 2] = cells[count // 2].removesuffix("}\n") + extra + "}\n"
    return "".join(cells)


class Server:
    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdin and process.stdout
        self.input, self.output = process.stdin, process.stdout

    def send(self, method: str, params: object, **more: int) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.input.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.input.flush()

    def receive(self) -> Any:
        length = int(self.output.readline().split(b":")[1])
        self.output.readline()
        return json.loads(self.output.read(length))


def measure(server: Server, uri: str, runs: int) -> None:
    server.send("initialize", {"capabilities": {}}, id=1)
    server.receive()
    document = {"uri": uri, "languageId": "sct", "version": 0, "text": model("")}
    server.send("textDocument/didOpen", {"textDocument": document})
    server.receive()
    print("| Edit | Median, ms | Slowest, ms |\n| --- | --- | --- |")
    version = 0
    for name, (line, expected) in EDITS.items():
        times = []
        for _ in range(runs):
            version += 1
            changes = [{"text": model(f"{line}// {version}\n")}]
            began = time.perf_counter()
            params = {"textDocument": {"uri": uri, "version": version}, "contentChanges": changes}
            server.send("textDocument/didChange", params)
            published = server.receive()["params"]
            times.append((time.perf_counter() - began) * 1000)
            if published["version"] != version or [found["code"] for found in published["diagnostics"]] != expected:
                sys.exit(f"{name}: expected {expected}, but got {published}")
        print(f"| {name} | {statistics.median(times):.0f} | {max(times):.0f} |")
    server.send("shutdown", None, id=2)
    server.send("exit", None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sctc", type=Path, help="the binary to measure")
    parser.add_argument("--runs", type=int, default=100, help="keystrokes for each figure (default: 100)")
    options = parser.parse_args()
    command = [options.sctc.resolve(), "lsp"]
    with (
        tempfile.TemporaryDirectory() as scratch,
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process,
    ):
        measure(Server(process), Path(scratch, "ring.sct").as_uri(), options.runs)
    used = os.times()
    each = (used.children_user + used.children_system) * 1000 / (options.runs * len(EDITS))
    print(f"\nThe server used {each:.0f} ms of processor time for each edit.")


if __name__ == "__main__":
    main()
