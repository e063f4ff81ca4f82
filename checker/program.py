"""Runs the driver's commands against one of a solution's libraries."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from . import compiler, process
from .trouble import Trouble

# The basic blocks that one command may run through. A count, unlike a time, is the same on any
# machine and under any load, and finds an endless loop in milliseconds. A right solution needs
# some thousands on a small input.
SMALL_STEPS = 1_000_000
LARGE_STEPS = 200_000_000
LARGEST_SMALL_INPUT = 250
# Processor time as well, for a loop that is mostly in libc or that the compiler could not count.
LEAST_MILLISECONDS = 250
STEPS_A_MILLISECOND = 80_000
VALGRIND_MILLISECONDS = 10_000
# Only a run that waits is stopped by the clock, and only if it waits again in a second try. Each
# pair is seconds, and the multiple of the run's processor time that is added to them.
WAITS = ((2, 4), (5, 20))
# Processor time for all runs of one library, so that no solution holds up a class. An endless
# loop on every input stays well below it.
ALL_RUNS_SECONDS = 180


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
    """What a command printed, what the driver saw, and which calls did not return 0.

    `work` is the number of basic blocks that the solution ran through.
    """

    name: str
    trace: list[str]
    report: list[str]
    statuses: list[str]
    work: int = 0


class Run(NamedTuple):
    """If there was trouble, it was in the last step."""

    steps: list[Step]
    trouble: Trouble | None
    stderr: bytes
    has_allocation_failed: bool = False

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
    """Each run has a process of its own, and is remembered, since many checks look at one run.

    A run's limits depend on its input alone, so the order of the checks changes no mark.
    """

    def __init__(self, driver_folder: Path, library: Path, doubly_linked: bool) -> None:
        self.library, self.doubly_linked = library, doubly_linked
        self.is_list = library.stem == "slist"
        self.counts_steps = compiler.COUNT_STEPS in compiler.flags_for_solutions(driver_folder)
        self._driver = driver_folder / "driver"
        self._runs: dict[tuple[tuple[Command, ...], Heap], Run] = {}
        self._waiting: dict[str, Trouble] = {}
        self._seconds = 0.0

    def source(self, name: str) -> bytes:
        return (self.library.parent.parent / "sources" / name).read_bytes()

    def run(
        self, commands: Sequence[Command], heap: Heap = Heap.PLAIN, under: Sequence[str] = ()
    ) -> Run:
        key = (tuple(commands), heap)
        if key not in self._runs:
            for command in commands:
                if command.name in self._waiting:
                    raise Blocked(self._waiting[command.name].summary())
            if self._seconds > ALL_RUNS_SECONDS:
                raise Blocked(f"the runs before it took {ALL_RUNS_SECONDS} s of processor time")
            size = sum(1 + max(command.number, len(command.data)) for command in commands)
            steps = LARGE_STEPS if size > LARGEST_SMALL_INPUT else self._most_steps_small
            run = self._runs[key] = self._execute_with_retry(commands, heap, under, steps)
            if run.trouble and run.trouble.is_killed and not under:
                self._waiting[run.trouble.command] = run.trouble
        return self._runs[key]

    @cached_property
    def _most_steps_small(self) -> int:
        """More for a solution that is wasteful on any input, such as one with a vast table."""
        if self.is_list:
            return SMALL_STEPS
        commands = [Command("init"), Command("add", 2, "ab"), Command("make")]
        commands += [Command("search", 2, "ab"), Command("destroy")]
        # The small limit comes first, since the clock then stops a solution that waits sooner.
        run = self._execute_with_retry(commands, Heap.PLAIN, (), SMALL_STEPS)
        if run.trouble and run.trouble.is_endless and not run.trouble.is_killed:
            run = self._execute_with_retry(commands, Heap.PLAIN, (), LARGE_STEPS)
        return min(LARGE_STEPS, SMALL_STEPS + 1000 * max(step.work for step in run.steps))

    def run_at_least(self, commands: Sequence[Command], until: str) -> Run:
        """Stops after `until` if what follows is known to wait."""
        try:
            return self.run(commands)
        except Blocked:
            return self.run(commands[: [command.name for command in commands].index(until) + 1])

    def _execute_with_retry(
        self, commands: Sequence[Command], heap: Heap, under: Sequence[str], most_steps: int
    ) -> Run:
        for wait in WAITS:
            run = self._execute(commands, heap, under, most_steps, wait)
            if not (run.trouble and run.trouble.is_killed):
                break
        return run

    def _execute(
        self,
        commands: Sequence[Command],
        heap: Heap,
        under: Sequence[str],
        most_steps: int,
        wait: tuple[int, int],
    ) -> Run:
        work = self.library.parent
        lines = (f"{name} {n} {data.encode('latin-1').hex()}\n" for name, n, data in commands)
        for old in ("commands", "report"):
            (work / old).unlink(missing_ok=True)
        (work / "commands").write_text("".join(lines), encoding="ascii")
        part = "list" if self.is_list else "automaton"
        milliseconds = LEAST_MILLISECONDS + most_steps // STEPS_A_MILLISECOND
        milliseconds += VALGRIND_MILLISECONDS if under else 0
        command = [self._driver, self.library, part, heap.value, milliseconds, most_steps]
        seconds = wait[0] + wait[1] * milliseconds / 1000
        before = process.processor_seconds()
        status = process.run([*under, *map(str, command)], work, seconds)
        self._seconds += process.processor_seconds() - before

        report = process.read_output(work / "report").decode("latin-1").split("\n")
        trace = process.read_output(work / "stdout").decode("latin-1")
        stderr = process.read_output(work / "stderr", 1 << 16)
        steps, rest, printed = _finished_steps(commands, report, trace)
        has_allocation_failed = "! allocation failed" in report
        if len(steps) >= len(commands):
            return Run(steps, None, stderr, has_allocation_failed)
        name = commands[len(steps)].name
        notes = tuple(line[2:] for line in rest if line.startswith("! "))
        # What was cut short may be endless, and its report may end in the middle of a line.
        steps.append(Step(name, _lines(trace[printed : printed + 4096]), [], []))
        trouble = Trouble(name, status, notes, stderr, self.library, most_steps > 10 * SMALL_STEPS)
        return Run(steps, trouble, stderr, has_allocation_failed)


def _finished_steps(
    commands: Sequence[Command], report: list[str], trace: str
) -> tuple[list[Step], list[str], int]:
    """Also the rest of the report, and the length of the trace that the steps account for."""
    steps: list[Step] = []
    lines: list[str] = []
    printed = 0
    for line in report:
        if line.startswith("= ") and len(steps) < len(commands):
            offset, _, work = line[2:].partition(" ")
            end = max(printed, int(offset or 0))
            seen = [line for line in lines if not line.startswith(("? ", "! "))]
            statuses = [line[2:] for line in lines if line.startswith("? ")]
            name = commands[len(steps)].name
            steps.append(Step(name, _lines(trace[printed:end]), seen, statuses, int(work or 0)))
            lines, printed = [], end
        else:
            lines.append(line)
    return steps, lines, printed


def _lines(output: str) -> list[str]:
    *whole, rest = output.split("\n")
    return [*whole, f"{rest} (no newline)"] if rest else whole
