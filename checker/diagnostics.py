"""Reads the compiler's warnings, and puts each beside the failure that it may explain."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from .c_source import function_at
from .display import decoded, excerpt
from .verdict import Grade, Verdict

SHOWN_WARNINGS = 3

_WARNING = re.compile(r"(?m)^([^:\n]+):(\d+):(?:\d+:)? warning: (.*?)(?: \[-W([^\]]+)\])?$")
# The warnings about code that does something else than it seems to, the gravest first.
_GRAVE = [
    r"return-(type|mismatch|local-addr|stack-address)|dangling-pointer",
    r"(maybe-|sometimes-)?uninitialized|use-after-free.*|free-nonheap-object|infinite-recursion",
    r"implicit-function-declaration|int-conversion|incompatible-pointer-types|sizeof-.*|nonnull",
    r"array-bounds.*|stringop-.*|char-subscripts|parentheses|empty-body|misleading-indentation",
    r"sequence-point|unsequenced|unused-(value|comparison)|tautological-.*|address|dangling-else",
]
_OF_PRINTING = [r"format.*"]


class Diagnostic(NamedTuple):
    place: str
    message: str
    kind: str
    code: str

    def lines(self) -> list[str]:
        return [f"{self.place}: {self.message}", f"  {self.code}"]


def parse(messages: Iterable[str], files: dict[str, bytes]) -> list[Diagnostic]:
    """Those about `files`. A leftover main is compiled under another name, and never runs."""
    found = []
    for name, number, message, kind in _WARNING.findall("\n".join(messages))[:200]:
        if name in files and function_at(files[name], int(number)) != "main":
            code = b"".join(files[name].splitlines()[int(number) - 1 : int(number)])
            found.append(Diagnostic(f"{name}:{number}", message, kind, decoded(code).strip()))
    return list(dict.fromkeys(found))


def explain(verdicts: dict[str, Verdict], warnings: list[Diagnostic]) -> None:
    """Adds to the first failure of each kind, where a crash counts before a wrong answer."""
    failed = [name for name, verdict in verdicts.items() if verdict.grade is Grade.FAIL]
    failed = [name for name in failed if not name.endswith("_builds")]
    of_trace = [name for name in failed if name.startswith("trace_")]
    others = sorted((n for n in failed if n not in of_trace), key=lambda n: not verdicts[n].trouble)
    for names, kinds in ((others, _GRAVE), (of_trace, _OF_PRINTING)):
        bearing = [w for kind in kinds for w in warnings if re.fullmatch(kind, w.kind)]
        if names and bearing:
            lines = (f"  {line}" for w in bearing[:SHOWN_WARNINGS] for line in w.lines())
            verdict = verdicts[names[0]]
            details = [*verdict.details, "the compiler warns of what may be the cause:", *lines]
            verdicts[names[0]] = verdict._replace(details=details)


def as_advice(warnings: list[Diagnostic]) -> dict[str, Verdict]:
    lines = excerpt([warning.lines()[0] for warning in warnings])
    return {"no warnings from -Wall": Verdict(Grade.FAIL, 0, lines)} if warnings else {}
