"""Puts into words how and where a run was cut short."""

from __future__ import annotations

import re
import shutil
import signal
import subprocess
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from .display import decoded
from .names import on_disk

SHOWN_FRAMES = 4
# No input of ours is this deep. drivers/stop.c gives up a little later.
_ENDLESS_FRAMES = 1900

_ENDLESS: dict[int, str] = {
    signal.SIGPROF: "ran out of time: an endless loop?",
    signal.SIGKILL: "ran out of time: is it waiting for something?",
    signal.SIGXFSZ: "wrote too much: an endless loop?",
}
_HEAP_ERROR = rb"free\(\)|malloc|munmap|corrupt"
_READS = {"states", "links", "match-states"}
_FUNCTIONS = {
    "add": "pm_addstring",
    "make": "pm_makeFSM",
    "search": "pm_fsm_search",
    "goto-get": "pm_goto_get",
    "goto-set": "pm_goto_set",
    "free-matches": "freeing the matches",
    **dict.fromkeys(_READS, "reading the states"),
}


@dataclass(frozen=True)
class Trouble:
    """`notes` are the lines of drivers/stop.c, less their mark."""

    command: str
    status: int
    notes: tuple[str, ...]
    stderr: bytes
    library: Path
    had_large_limit: bool

    def _values(self, key: str) -> list[str]:
        return [note[len(key) + 1 :] for note in self.notes if note.startswith(key)]

    @property
    def signal_number(self) -> int:
        return int(next(iter(self._values("signal")), max(0, -self.status)))

    @property
    def is_endless(self) -> bool:
        return self.signal_number in _ENDLESS or self._is_recursion or "out of steps" in self.notes

    @property
    def is_killed(self) -> bool:
        """By the clock, which a stalled machine can run out as well as a solution that waits."""
        return self.signal_number == signal.SIGKILL

    @property
    def is_slow(self) -> bool:
        """Whether it took long to come about."""
        is_timed = self.is_killed or self.signal_number == signal.SIGPROF
        return is_timed or (self.is_endless and self.had_large_limit)

    @property
    def is_exit(self) -> bool:
        return self.cause.startswith("called exit")

    @property
    def is_at_null(self) -> bool:
        return "null" in self.notes

    @property
    def place(self) -> tuple[Path, str]:
        """The library, and the offset in it at which the run ended."""
        return self.library, next(iter(self._values("frame")), "")

    @property
    def _is_recursion(self) -> bool:
        return len(self._values("frame")) > _ENDLESS_FRAMES

    @property
    def cause(self) -> str:
        if causes := self._values("cause"):
            return causes[0]
        if self._is_recursion:
            return "ran out of stack: an endless recursion?"
        if "out of steps" in self.notes:
            return _ENDLESS[signal.SIGPROF]
        if finding := re.search(rb"ERROR: (AddressSanitizer: (?:attempting )?[\w-]+)", self.stderr):
            return f"was stopped by {finding[1].decode()}"
        if number := self.signal_number:
            crash = f"crashed: {signal.strsignal(number)}"
            return _ENDLESS.get(number) or crash + ", at a NULL pointer" * self.is_at_null
        return f"called exit({self.status - 256 * (self.status > 127)})"

    @property
    def _doing(self) -> str:
        is_automaton = self.library.stem != "slist"
        own = f"pm_{self.command}" if self.command in ("init", "destroy") else self.command
        return _FUNCTIONS.get(self.command, own) if is_automaton else self.command

    def summary(self) -> str:
        return f"{self._doing} {self.cause}"

    def details(self) -> list[str]:
        lines = [f"({self.cause})"]
        places = _places(self.library, tuple(dict.fromkeys(self._values("frame")))[:12])
        for index, place in enumerate(places[:SHOWN_FRAMES]):
            lines.append(f"  {'called from' if index else 'at'} {place}")
        if "Sanitizer" in self.cause or "allocation failed" in self.notes:
            return lines
        if not places and self.signal_number in (signal.SIGSEGV, signal.SIGBUS):
            lines.append(f"  during {self._doing}, outside your lines")
            lines.append("  hint: your code left behind a pointer that is uninitialised, NULL or")
            lines.append("  freed, or it wrote past the end of an array.")
        elif self.cause == f"crashed: {signal.strsignal(signal.SIGSEGV)}":
            lines.append("  hint: a pointer is uninitialised or freed, or an array overflowed.")
        elif b"stack smashing" in self.stderr:
            lines.append("  hint: a local array of this function overflowed.")
        elif self.signal_number == signal.SIGABRT and re.search(_HEAP_ERROR, self.stderr):
            lines.append("  hint: a block was freed twice, is not from malloc, or overflowed.")
        said = decoded(self.stderr).strip().splitlines()[-1:]
        return [*lines, *(f"  standard error: {line}" for line in said)]


def source_line(sources: Path, name: str, number: int, function: str) -> str | None:
    """A place with its code, if it is in one of the student's files."""
    path = sources / on_disk(name)
    if not path.is_file():
        return None
    code = path.read_bytes().splitlines()[number - 1 : number]
    return f"{name}:{number} in {function}: {decoded(b''.join(code)).strip()}"


@lru_cache(maxsize=64)
def _places(library: Path, offsets: tuple[str, ...]) -> list[str]:
    if addr2line := shutil.which("addr2line") or shutil.which("llvm-addr2line"):
        # Without -p, whose " at " is translated.
        command = [addr2line, "-f", "-s", "-e", str(library)]
        form = r"^(\S+)\n(.+?):(\d+)"
    elif atos := shutil.which("atos"):
        command, form = [atos, "-o", str(library)], r"^(\S+) \(in .*?\) \((.+?):(\d+)"
    else:
        return ["a line that only addr2line could name, which is not installed"]
    if not offsets:
        return []
    command += [f"0x{offset}" for offset in offsets]
    output = decoded(subprocess.run(command, capture_output=True, check=False).stdout)
    sources = library.parent.parent / "sources"
    places = (
        source_line(sources, name, int(number), function)
        for function, name, number in re.findall(form, output, flags=re.MULTILINE)
    )
    return list(dict.fromkeys(filter(None, places)))
