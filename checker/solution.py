"""Compiles a student's solution into the drivers, and runs them."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Sequence
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from . import process
from .submission import MODULES

CHECKER = Path(__file__).resolve().parent
COMPILE_SECONDS = 60
# The drivers limit their own processor time; this is for one that sleeps or waits.
RUN_SECONDS = 5
VALGRIND_SECONDS = 60

# Newer compilers refuse what the course's compiler only warned about.
_LENIENT = [
    "-std=gnu11",
    "-g",
    "-fcommon",
    "-Wno-error=implicit-function-declaration",
    "-Wno-error=implicit-int",
    "-Wno-error=incompatible-pointer-types",
    "-Wno-error=int-conversion",
]


class Driver(Enum):
    LIST = "list"
    AUTOMATON = "automaton"


class Run(NamedTuple):
    """What a solution printed, what the driver saw, and how the run went wrong if it did."""

    trace: list[str]
    report: list[str]
    trouble: str
    stderr: str


class BuildError(Exception):
    """The compiler's or the linker's complaint."""


class Solution:
    def __init__(self, files: dict[str, bytes], scratch: Path) -> None:
        self._sources, self._work = scratch / "sources", scratch / "work"
        self._sources.mkdir()
        self._work.mkdir()
        for name, text in files.items():
            (self._sources / name).write_bytes(text)
        code = {name: _without_comments(text) for name, text in files.items()}
        interface = b" ".join(code.get(name, b"") for name in (*MODULES, "slist.h"))
        self.doubly_linked = bool(re.search(rb"\bdbllist_(t|init)\b", interface))
        self._includes_list = bool(re.search(rb'include\s*"slist\.c"', code["pattern_matching.c"]))

    def build(self, driver: Driver) -> None:
        """The list's driver comes first, and needs nothing but slist.c."""
        if driver is Driver.LIST:
            objects = [self._compile("slist")]
        else:
            objects = [self._compile("pattern_matching")]
            objects += [] if self._includes_list else ["slist.o"]
        sources = [str(CHECKER / "drivers" / f"{name}.c") for name in ("driver", driver.value)]
        libraries = [*shlex.split(os.environ.get("LDLIBS", "")), "-lm"]
        self._cc("-w", *sources, *objects, *libraries, "-o", driver.value)

    def warnings(self) -> str:
        return self._cc("-Wall", "-fsyntax-only", *(f"../sources/{name}" for name in MODULES))

    def run(self, driver: Driver, commands: Sequence[str], valgrind: Sequence[str] = ()) -> Run:
        """Runs the commands in a new process, under the `valgrind` command if there is one."""
        report_file = self._work / "report"
        report_file.write_bytes(b"")
        command = [*valgrind, f"./{driver.value}", *commands]
        if valgrind:
            ended = process.run(command, self._work, VALGRIND_SECONDS, UNDER_VALGRIND="1")
        else:
            ended = process.run(command, self._work, RUN_SECONDS)
        report, trouble = _lines(process.read_output(report_file)), ended.trouble
        if report[-1:] == ["end"]:
            report.pop()
        elif not trouble:
            trouble = "called exit"
        return Run(_lines(ended.stdout), report, trouble, ended.stderr)

    def _compile(self, module: str) -> str:
        # A main that was left in a module must not clash with the driver's.
        renames = ["-Dfree=watched_free", f"-Dmain={module}_main"]
        self._cc("-w", *renames, "-c", f"../sources/{module}.c", "-o", f"{module}.o")
        return f"{module}.o"

    def _cc(self, *arguments: str) -> str:
        """The student's own headers come first; ours stand in for those not submitted."""
        headers = CHECKER.parent / "include" / ("dbllist" if self.doubly_linked else "")
        compiler = shlex.split(os.environ.get("CC") or "cc")
        flags = [*_LENIENT, "-iquote", "../sources", f"-I{headers}", "-idirafter", "../sources"]
        ended = process.run([*compiler, *flags, *arguments], self._work, COMPILE_SECONDS)
        messages = ended.stderr.replace("../sources/", "")
        if ended.trouble:
            raise BuildError(messages or f"the compiler {ended.trouble}")
        return messages


def _without_comments(source: bytes) -> bytes:
    return re.sub(rb"//[^\r\n]*|/\*.*?(?:\*/|\Z)", b" ", source, flags=re.DOTALL)


def _lines(output: str) -> list[str]:
    *whole, rest = output.split("\n")
    return [*whole, f"{rest}(no newline)"] if rest else whole
