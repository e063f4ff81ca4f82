"""Marks a whole class, on all cores, less those whose outcome is known from an earlier run."""

from __future__ import annotations

import sys
from functools import partial
from typing import NamedTuple

from . import grading, process, report, submission, workers
from .archives import Entry, Reader, Unreadable
from .display import printable
from .grading import Outcome, Setup
from .roster import Roster, Student
from .sandbox.isolation import Isolation, inside
from .term import exports, overrides
from .term.cache import Cache
from .term.overrides import Override, Overrides
from .term.record import Record, stems
from .term.tables import as_cell
from .verdict import Grade
from .versions import BY_NAME_ALONE


class Conditions(NamedTuple):
    """What is the same for all students."""

    setup: Setup
    sandbox: Isolation | None
    cache: Cache
    weights: dict[str, float]
    code_page: str | None


class _Checked(NamedTuple):
    outcome: Outcome
    source: bytes = b""
    is_unchanged: bool = False


def mark_class(
    roster: Roster, changes: Overrides, conditions: Conditions, at_once: int
) -> list[Record]:
    """In the roster's order."""
    names = stems(roster.students)
    jobs = ((who, partial(_check, who, own, conditions)) for who, own in roster.students.items())
    records: dict[Student, Record] = {}
    for student, checked in workers.run_all(jobs, at_once):
        notes = [roster.notes[student]] if student in roster.notes else []
        record = _record(student, names[student], checked, notes, conditions.weights)
        record = records[student] = _adjusted(record, changes.get(student, []))
        count = f"{len(records):{len(str(len(names)))}}/{len(names)}"
        state = "unchanged: " if isinstance(checked, _Checked) and checked.is_unchanged else ""
        # The name comes last, where one that is written from right to left moves nothing.
        line = f"[{count}] {as_cell(record.mark) or '?':>5}  {state}{student}"
        print(printable(line), file=sys.stderr)
    return [records[student] for student in roster.students]


def _check(student: Student, entries: list[Entry], conditions: Conditions) -> _Checked:
    reader = Reader(submission.MOST_UNPACKED_BYTES, conditions.code_page)
    try:
        found = submission.among(entries, reader, may_guess=True)
    except Unreadable as reason:
        return _Checked(grading.unreadable(str(reason)))
    known = outcome = conditions.cache.get(student, found)
    if outcome is None:
        kills = process.kills()
        with inside(conditions.sandbox):
            outcome = grading.grade(found, conditions.setup)
        if process.kills() == kills:
            conditions.cache.put(student, found, outcome)
        else:
            # A stalled machine may be to blame, so the next run checks again.
            outcome.doubts.append("a run was killed, by the clock or for lack of memory")
    return _Checked(outcome, exports.graded_source(found, outcome), known is not None)


def _record(
    student: Student,
    stem: str,
    checked: _Checked | Exception,
    notes: list[str],
    weights: dict[str, float],
) -> Record:
    if isinstance(checked, Exception):
        note = f"not marked, since the checker failed: {checked}"
        text = printable(f"{student}: {note}") + "\n"
        return Record(student, stem, [note, *notes], text, doubts=[note])
    outcome = checked.outcome._replace(notes=[*notes, *checked.outcome.notes])
    mark = report.mark(outcome, weights)
    unbuilt, guesses = _build_errors(outcome), [note for note in notes if BY_NAME_ALONE in note]
    return Record(
        student,
        stem,
        list(dict.fromkeys([*unbuilt, *_troubles(outcome), *outcome.notes])),
        report.as_text(str(student), outcome, weights),
        checked_mark=mark,
        mark=mark,
        points={name: points.earned for name, points in report.points(outcome, weights).items()},
        failed=[n for n, v in outcome.verdicts.items() if v.grade in (Grade.FAIL, Grade.WARN)],
        source=checked.source,
        doubts=[*unbuilt, *guesses, *outcome.doubts],
    )


def _adjusted(record: Record, changes: list[Override]) -> Record:
    if not changes:
        return record
    mark = overrides.applied(changes, record.checked_mark)
    lines = [f"adjusted: {change}" for change in changes]
    lines += [] if mark is None else [f"final mark: {mark:g} of 100"]
    text = record.report + "".join(f"{printable(line)}\n" for line in lines)
    return record._replace(mark=mark, adjustments=list(map(str, changes)), report=text)


def _build_errors(outcome: Outcome) -> list[str]:
    """The first for each module that is missing or does not build."""
    errors = (
        next((line for line in verdict.details if "error" in line), verdict.details[0])
        for name, verdict in outcome.verdicts.items()
        if name.endswith("_builds") and verdict.grade is Grade.FAIL
    )
    return list(dict.fromkeys(errors))


def _troubles(outcome: Outcome) -> list[str]:
    """Each way in which a run was cut short, with the first check that it failed."""
    troubles: dict[str, str] = {}
    for name, verdict in outcome.verdicts.items():
        if verdict.grade is Grade.FAIL and verdict.trouble and "not defined" not in verdict.trouble:
            troubles.setdefault(verdict.trouble, name)
    return [f"{check}: {trouble}" for trouble, check in troubles.items()]
