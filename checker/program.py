"""Runs the driver's commands against one of a solution's libraries."""

from __future__ import annotations

import signal
import time
from collections import Counter
from collections.abc import Sequence
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from . import process
from .trouble import Trouble

# Processor time. A right solution needs a small fraction of each.
SMALL_MILLISECONDS = 100
LARGE_MILLISECONDS = 1000
VALGRIND_MILLISECONDS = 10_000
# For a run that sleeps or waits.
WAIT_SECONDS = 5
ALL_RUNS_SECONDS = 180
# A command that has run away this often is not tried again.
MOST_RUNAWAYS = 8


class Command(NamedTuple):
    """A line of drivers/driver.h. Each character of `data` stands for one byte."""

    name: str
    number: int = 0
    data: str = ""


class Heap(Enum):
    """What the solution's malloc returns."""

    PLAIN = "plain"
    GARBAGE = "garbage"
    VALGRIND = "valgrind"


class Blocked(Exception):
    """An input never reached the code that a check is about. The argument says why."""


class Step(NamedTuple):
    """What a command printed, what the driver saw, and which calls did not return 0."""

    name: str
    trace: list[str]
    report: list[str]
    statuses: list[str]


class Run(NamedTuple):
    """If there was trouble, it was in the last step."""

    steps: list[Step]
    trouble: Trouble | None
    stderr: bytes

    def about(self, *own: str, until: str = "") -> Run:
        """The run up to the command `until`. Trouble in a command that is not `own` blocks."""
        finished = [step.name for step in self.steps[: -1 if self.trouble else None]]
        if self.trouble is None or (until in finished and self.trouble.command != until):
            return self._replace(trouble=None)
        if self.trouble.command not in own:
            raise Blocked(self.trouble.summary())
        return self

    def report(self, *names: str) -> list[str]:
        """Of the steps with these names, or of all."""
        steps = (step for step in self.steps if not names or step.name in names)
        return [line for step in steps for line in step.report]

    def trace(self, *names: str) -> list[str]:
        steps = (step for step in self.steps if not names or step.name in names)
        return [line for step in steps for line in step.trace]


class Program:
    """Each run has a process of its own, and is remembered, since many checks look at one run."""

    def __init__(self, driver_folder: Path, library: Path, doubly_linked: bool) -> None:
        self.library, self.doubly_linked = library, doubly_linked
        self.is_list = library.stem == "slist"
        self._driver = driver_folder / "driver"
        self._runs: dict[tuple[tuple[Command, ...], Heap], Run] = {}
        self._runaways: Counter[str] = Counter()
        self._last_runaway: dict[str, Trouble] = {}
        self._seconds = 0.0

    def run(
        self,
        commands: Sequence[Command],
        heap: Heap = Heap.PLAIN,
        under: Sequence[str] = (),
        hurried: bool = False,
    ) -> Run:
        key = (tuple(commands), heap)
        if key not in self._runs:
            is_large = sum(1 + len(command.data) for command in commands) > 250
            # Large inputs and odd heaps have runaways of their own, which say nothing of others.
            kinds = {command.name: f"{command.name} {is_large} {heap}" for command in commands}
            for kind in kinds.values():
                if self._runaways[kind] >= MOST_RUNAWAYS:
                    raise Blocked(self._last_runaway[kind].summary())
            if self._seconds > ALL_RUNS_SECONDS:
                raise Blocked(f"the runs before it took over {ALL_RUNS_SECONDS} seconds")
            limit = VALGRIND_MILLISECONDS if under else LARGE_MILLISECONDS
            # Nothing loses points as endless before it has once had the longer limit.
            has_run_away = any(self._runaways[kind] for kind in kinds.values())
            if not under and not is_large and (hurried or has_run_away):
                limit = SMALL_MILLISECONDS
            started = time.monotonic()
            run = self._runs[key] = self._execute(commands, heap, under, limit)
            self._seconds += time.monotonic() - started
            if run.trouble and run.trouble.is_endless:
                kind = kinds[run.trouble.command]
                waited = run.trouble.signal_number == signal.SIGKILL
                self._runaways[kind] += MOST_RUNAWAYS if waited else 3 if is_large else 1
                self._last_runaway[kind] = run.trouble
        return self._runs[key]

    def run_at_least(self, commands: Sequence[Command], until: str) -> Run:
        """Stops after `until` if what follows is known to run away."""
        try:
            return self.run(commands)
        except Blocked:
            return self.run(commands[: [command.name for command in commands].index(until) + 1])

    def _execute(
        self, commands: Sequence[Command], heap: Heap, under: Sequence[str], limit: int
    ) -> Run:
        work = self.library.parent
        lines = (f"{name} {n} {data.encode('latin-1').hex()}\n" for name, n, data in commands)
        for old in ("commands", "report"):
            (work / old).unlink(missing_ok=True)
        (work / "commands").write_text("".join(lines), encoding="ascii")
        part = "list" if self.is_list else "automaton"
        command = [*under, str(self._driver), str(self.library), part, heap.value, str(limit)]
        status = process.run(command, work, WAIT_SECONDS + limit / 200)

        report = process.read_output(work / "report").decode("latin-1").split("\n")
        trace = process.read_output(work / "stdout").decode("latin-1")
        stderr = process.read_output(work / "stderr", 1 << 16)
        steps, rest, printed = _finished_steps(commands, report, trace)
        if len(steps) >= len(commands):
            return Run(steps, None, stderr)
        name = commands[len(steps)].name
        notes = tuple(line[2:] for line in rest if line.startswith("! "))
        # What was cut short may be endless, and its report may end in the middle of a line.
        steps.append(Step(name, _lines(trace[printed : printed + 4096]), [], []))
        return Run(steps, Trouble(name, status, notes, stderr, self.library), stderr)


def _finished_steps(
    commands: Sequence[Command], report: list[str], trace: str
) -> tuple[list[Step], list[str], int]:
    """Also the rest of the report, and the length of the trace that the steps account for."""
    steps: list[Step] = []
    lines: list[str] = []
    printed = 0
    for line in report:
        if line.startswith("= ") and len(steps) < len(commands):
            end = max(printed, int(line[2:] or 0))
            seen = [line for line in lines if not line.startswith("? ")]
            statuses = [line[2:] for line in lines if line.startswith("? ")]
            steps.append(
                Step(commands[len(steps)].name, _lines(trace[printed:end]), seen, statuses)
            )
            lines, printed = [], end
        else:
            lines.append(line)
    return steps, lines, printed


def _lines(output: str) -> list[str]:
    *whole, rest = output.split("\n")
    return [*whole, f"{rest} (no newline)"] if rest else whole
