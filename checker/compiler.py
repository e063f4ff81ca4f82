"""Runs the C compiler that CC names, so that it accepts what the course's compiler did."""

from __future__ import annotations

import os
import re
import shlex
from functools import cache
from pathlib import Path

from . import process
from .display import decoded

DRIVERS = Path(__file__).resolve().parent / "drivers"
# By the clock, for a compiler that waits. Its processor time has a much lower limit.
COMPILE_SECONDS = 600
COUNT_STEPS = "-fsanitize-coverage=trace-pc"

# A macro can expand without end, and an #include can name a device.
_LIMITED = 'ulimit -v 2097152 2>/dev/null; ulimit -f 262144; ulimit -t 30; LC_ALL=C exec "$@"'
# GCC 14 and clang refuse what the course's compiler only warned about.
_ONCE_WARNINGS = [
    "implicit-function-declaration",
    "implicit-int",
    "incompatible-pointer-types",
    "int-conversion",
    "return-type",
]
# GCC refuses the name of a warning that it does not have.
_IF_KNOWN = [
    "-Wno-error=return-mismatch",
    "-Wno-error=declaration-missing-parameter-type",
    "-Wno-error=incompatible-function-pointer-types",
    COUNT_STEPS,
]


class BuildError(Exception):
    """The compiler's or the linker's complaint."""


def _command() -> list[str]:
    return shlex.split(os.environ.get("CC") or "cc")


def run(folder: Path, *arguments: str) -> str:
    """Returns the warnings."""
    command = ["sh", "-c", _LIMITED, "sh", *_command(), *arguments]
    status = process.run(command, folder, COMPILE_SECONDS)
    messages = decoded(process.read_output(folder / "stderr", 1 << 18))
    messages = messages.replace("../sources/", "").replace(f"{folder.parent}/sources/", "")
    messages = messages.replace(f"{DRIVERS}/", "the checker's ")
    if status != 0:
        raise BuildError(messages or "the compiler ran out of time or memory")
    return messages


@cache
def flags_for_solutions(driver_folder: Path) -> list[str]:
    """Asks the compiler, in that folder, the first time."""

    def is_known(flag: str) -> bool:
        try:
            run(driver_folder, "-w", flag, "-fsyntax-only", "-x", "c", str(DRIVERS / "bridge.h"))
        except BuildError:
            return False
        return True

    lenient = (f"-Wno-error={name}" for name in _ONCE_WARNINGS)
    return ["-Wno-error", *lenient, *filter(is_known, _IF_KNOWN)]


def dialects() -> list[list[str]]:
    """The flags for each C to try. Before C23 `bool` is a free name, and then it is a keyword."""
    if any(re.match(r"--?(std\b|ansi$)", word) for word in _command()):
        return [[]]
    # GCC before 13 has a C23 without that keyword.
    return [["-std=gnu11"], ["-std=gnu2x", "-include", "stdbool.h"]]


def sanitizes_addresses() -> bool:
    return any(re.match(r"-fsanitize=.*\baddress\b", word) for word in _command())
