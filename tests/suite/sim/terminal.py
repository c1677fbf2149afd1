"""Runs `SCTC sim model.sct` at a terminal, types each further argument at a prompt, and prints what appears."""

import os
import pty
import select
import sys

PATIENCE_SECONDS = 120

# The line editor asks for bracketed paste once for each line, when it is ready to read keys.
READY = b"\x1b[?2004h"


def read(terminal: int) -> bytes:
    """What the program writes next; nothing once it has ended."""
    if not select.select([terminal], [], [], PATIENCE_SECONDS)[0]:
        sys.exit("the program is silent")
    try:
        return os.read(terminal, 4096)
    except OSError:
        return b""


def main(sctc: str, keys: list[str]) -> int:
    """Holds the dialogue, and gives the program's exit code."""
    child, terminal = pty.fork()
    if child == 0:
        os.execve(sctc, [sctc, "sim", "model.sct"], {"TERM": "xterm", "NO_COLOR": "1"})
    screen, typed = b"", 0
    while more := read(terminal):
        screen += more
        if typed < min(screen.count(READY), len(keys)):
            os.write(terminal, keys[typed].encode())
            typed += 1
    sys.stdout.buffer.write(screen)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
