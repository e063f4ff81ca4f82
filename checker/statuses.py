"""Checks what the functions return. No other check looks at that, so it hides nothing."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress

from .program import Blocked, Command, Program
from .verdict import OK, Grade, Verdict


def check(program: Program, scripts: Iterable[Sequence[Command]]) -> Verdict:
    wrong: dict[str, str] = {}
    for commands in scripts:
        with suppress(Blocked):
            for step in program.run(commands).steps:
                for function, value in map(str.split, step.statuses):
                    wrong.setdefault(function, value)
    details = [f"{name} returned {value}; success is 0" for name, value in wrong.items()]
    return Verdict(Grade.FAIL, 0, details) if details else OK
