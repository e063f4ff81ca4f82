"""The result of a check, and how it is shown."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from typing import NamedTuple

from .shrink import Case, shrink

SHOWN_LINES = 10
SHOWN_COLUMNS = 400


class Grade(Enum):
    OK = "ok"
    FAIL = "FAIL"
    WARN = "warn"
    ADVICE = "advice"
    SKIP = "skip"


class Verdict(NamedTuple):
    grade: Grade
    name: str
    details: Sequence[str] = ()

    def __str__(self) -> str:
        lines = [f"{self.grade.value:<7}{self.name}", *(" " * 9 + line for line in self.details)]
        return "\n".join(map(printable, lines))


class Difference(NamedTuple):
    expected: list[str]
    actual: list[str]

    def details(self) -> list[str]:
        """Both outputs, from shortly before the first line that differs."""
        pairs = zip(self.expected, self.actual)
        shorter = min(len(self.expected), len(self.actual))
        same = next((i for i, (ours, theirs) in enumerate(pairs) if ours != theirs), shorter)
        start = 0 if same < SHOWN_LINES - 2 else same - 3
        details = []
        for title, lines in (("expected:", self.expected), ("actual:", self.actual)):
            shown = ["..."] * (start > 0) + excerpt(lines[start:])
            details += [title, *(f"  {line}" for line in shown or ["(nothing)"])]
        return details


def compare(expected: list[str], actual: list[str], trouble: str) -> Difference | None:
    if trouble:
        # Cut short, so that the cause is among the lines that are shown.
        kept = actual[: len(expected) + 2]
        return Difference(expected, [*kept, *["..."] * (len(kept) < len(actual)), f"({trouble})"])
    return None if actual == expected else Difference(expected, actual)


def check_all(
    name: str,
    cases: Iterable[Case],
    differs: Callable[[Case], Difference | None],
    otherwise: Grade = Grade.FAIL,
) -> Verdict:
    """Stops at the first case that differs, and reports the smallest form of it."""
    seen: dict[Case, Difference | None] = {}

    def fails(case: Case) -> bool:
        if case not in seen:
            seen[case] = differs(case)
        return seen[case] is not None

    for case in filter(fails, cases):
        smallest = shrink(case, fails)
        difference = seen[smallest]
        assert difference is not None
        return Verdict(otherwise, name, [f"input: {smallest}", *difference.details()])
    return Verdict(Grade.OK, name)


def excerpt(lines: Sequence[str]) -> list[str]:
    """The start of `lines`, and the last one."""
    if len(lines) <= SHOWN_LINES + 2:
        return list(lines)
    return [*lines[:SHOWN_LINES], "...", lines[-1]]


def printable(line: str) -> str:
    """A student's text, safe for a terminal."""
    line = line if len(line) <= SHOWN_COLUMNS else f"{line[:SHOWN_COLUMNS]}..."
    return re.sub(r"[^ -~]", lambda match: ascii(match[0])[1:-1], line)
