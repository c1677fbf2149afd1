"""Obeys the script on standard input; see script.rs. The argument lists the initial states as JSON."""

import copy
import importlib
import json
import sys


def main() -> None:
    sup = importlib.import_module("sup")
    starts = json.loads(sys.argv[1])
    state = sup.Supervisor()
    stack = []
    for outside in (-1, len(sup.Event)):
        assert not state.enabled(outside) and not state.step(outside)
    for line in sys.stdin:
        command, argument, before, answer = line[0], int(line[2:]), copy.copy(state), ""
        if command == "s":
            done = state.step(sup.Event(argument))
            assert done or state == before, "a refusal changed the state"
            answer = f"{done:d}"
        elif command == "i":
            fresh = sup.Supervisor.starting_from(sup.Initial(*starts[argument]))
            state, answer = fresh or state, f"{fresh is not None:d}"
        elif command == "e":
            answer = "".join(f"{state.enabled(event):d}" for event in sup.Event)
        elif command == "n":
            for event in sup.Event:
                answer += sup.EVENT_NAMES[event].encode().hex() + "-+"[sup.EVENT_CONTROLLABLE[event]]
        elif command == "(":
            stack.append(before)
        elif command == ")":
            state = stack.pop()
        else:
            state = sup.Supervisor()
        print(answer)


main()
