"""The result of a check, and how it follows from the results on many inputs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum
from typing import NamedTuple

from .display import side_by_side
from .program import Blocked
from .shrink import Case, shrink
from .trouble import Trouble

# Wrong code is right on many easy inputs, so those earn only this much of their share.
PARTIAL_CREDIT = 0.5
# Shrinking ends after this many tries that ran into a limit of time, or a large one of steps.
MOST_SLOW_TRIES = 2


class Grade(Enum):
    OK = "ok"
    FAIL = "FAIL"
    WARN = "warn"
    ADVICE = "advice"
    SKIP = "skip"


class Verdict(NamedTuple):
    """`credit` is from 0 to 1. It is None if the student is not the reason for a skip.

    `trouble` says in a line how a run was cut short, if one was. If this is the same fault as that
    of the check `charged_with`, only the greater of the two losses counts.
    """

    grade: Grade
    credit: float | None
    details: Sequence[str] = ()
    trouble: str = ""
    charged_with: str = ""


OK = Verdict(Grade.OK, 1)


def skipped(reason: str) -> Verdict:
    return Verdict(Grade.SKIP, 0, [f"not run: {reason}"])


class Fault(NamedTuple):
    """What went wrong on one input. In the lines, each character stands for one byte."""

    expected: list[str]
    actual: list[str]
    trouble: Trouble | None = None
    hints: Sequence[str] = ()
    titles: tuple[str, str] = ("expected:", "actual:")

    def details(self) -> list[str]:
        differ = self.expected != self.actual
        lines = side_by_side(self.expected, self.actual, self.titles) if differ else []
        return [*lines, *(self.trouble.details() if self.trouble else []), *self.hints]


def compare(expected: list[str], actual: list[str], trouble: Trouble | None = None) -> Fault | None:
    return Fault(expected, actual, trouble) if trouble or actual != expected else None


def check_all(
    cases: Sequence[Case],
    judge: Callable[[Case], Fault | None],
    shown: int = 1,
    explain: Callable[[Case], list[str]] = lambda _: [],
) -> Verdict:
    """Tries every case, and shows the smallest form of the first `shown` that fail.

    A crash is shown besides, since it is seldom the same fault as a wrong answer. `explain`
    gives the lines that tell where to see the right answer.
    """
    faults: dict[Case, Fault] = {}
    blocked: list[str] = []
    for case in cases:
        try:
            if fault := judge(case):
                faults[case] = fault
        except Blocked as reason:
            blocked.append(str(reason))
    share = (len(cases) - len(faults) - len(blocked)) / len(cases)
    if not faults and not blocked:
        return OK
    if not faults:
        extent = f" on {len(blocked)} of {len(cases)} inputs" if share else ""
        return Verdict(Grade.SKIP, share, [f"not run{extent}: {blocked[0]}"])

    kinds = {fault.trouble is None: case for case, fault in reversed(faults.items())}
    chosen = [case for i, case in enumerate(faults) if i < shown or case in kinds.values()]
    details = []
    if len(cases) > 1:
        right = len(cases) - len(faults) - len(blocked)
        not_run = f", and not run on {len(blocked)}" if blocked else ""
        details.append(f"right on {right} of {len(cases)} inputs{not_run}")
    inputs: dict[tuple[str, ...], list[Case]] = {}
    for case, fault in (_smallest(case, faults[case], judge) for case in chosen):
        inputs.setdefault(tuple(fault.details()), []).append(case)
    for evidence, alike in inputs.items():
        details += [*dict.fromkeys(f"input: {case}" for case in alike), *evidence]
        details += explain(alike[0])
    trouble = next((fault.trouble.summary() for fault in faults.values() if fault.trouble), "")
    return Verdict(Grade.FAIL, share * PARTIAL_CREDIT, details, trouble)


def _smallest(
    case: Case, fault: Fault, judge: Callable[[Case], Fault | None]
) -> tuple[Case, Fault]:
    found = {case: fault}
    slow_tries = 0

    def fails_alike(candidate: Case) -> bool:
        nonlocal slow_tries
        if slow_tries >= MOST_SLOW_TRIES:
            return False
        try:
            other = judge(candidate)
        except Blocked:
            return False
        slow_tries += bool(other and other.trouble and other.trouble.is_slow)
        if other is None or (other.trouble is None) != (fault.trouble is None):
            return False
        found[candidate] = other
        return True

    smallest = shrink(case, fails_alike)
    return smallest, found[smallest]
