"""All that is known of one student at the end of a run."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ..roster import Student


class Record(NamedTuple):
    """`checked_mark` is None if the checker failed. `mark` is that after the `adjustments`.

    `failed` names the checks that found a fault, and `source` is all the code that was graded.
    `doubts` are the reasons to look at the mark by hand.
    """

    student: Student
    stem: str
    notes: list[str]
    report: str
    checked_mark: float | None = None
    mark: float | None = None
    adjustments: Sequence[str] = ()
    points: Mapping[str, float] = {}
    failed: Sequence[str] = ()
    source: bytes = b""
    doubts: Sequence[str] = ()

    @property
    def report_path(self) -> str:
        return f"reports/{self.stem}.txt"


def as_file_name(name: str) -> str:
    """One that Windows and macOS can hold too, and do not hide."""
    safe = "".join(c if c.isprintable() and c not in '<>:"/\\|?*' else "_" for c in name)
    return safe[:50].strip(" .")


def stems(students: Iterable[Student]) -> dict[Student, str]:
    """For the names of their files. No two differ only in case."""
    found: dict[Student, str] = {}
    taken: set[str] = set()
    for student in students:
        stem = "_".join(filter(None, (as_file_name(student.name), student.id[:20]))) or "_"
        unique, copies = stem, 1
        while unique.casefold() in taken:
            copies += 1
            unique = f"{stem} ({copies})"
        taken.add(unique.casefold())
        found[student] = unique
    return found
