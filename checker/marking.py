"""Marks a whole class, and writes the marks and the reports."""

from __future__ import annotations

import csv
import json
import re
import statistics
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Union

from . import grading, report, submission, workers
from .archives import Entry, Reader, Unreadable
from .checks import CHECKS
from .display import listed, printable
from .grading import Outcome, Setup
from .names import on_disk
from .roster import Roster, Student
from .sandbox.isolation import Isolation, inside
from .verdict import Grade

Row = dict[str, Union[str, float, None]]

_COLUMNS = ["student", "id", "mark", *CHECKS, "notes", "report"]


def mark_class(
    roster: Roster,
    out: Path,
    setup: Setup,
    sandbox: Isolation | None,
    weights: dict[str, float],
    at_once: int,
    code_page: str | None,
) -> bool:
    """Whether everybody has a mark."""
    (out / "reports").mkdir(parents=True, exist_ok=True)
    # Excel locks a file that it has open, and that is better learnt now than at the end.
    (out / "marks.csv").open("a").close()
    paths = _report_paths(roster.students)
    jobs = (
        (who, _job(entries, setup, sandbox, code_page)) for who, entries in roster.students.items()
    )
    rows: dict[Student, Row] = {}
    for student, outcome in workers.run_all(jobs, at_once):
        row: Row = dict.fromkeys(_COLUMNS)
        row.update(student=student.name, id=student.id, report=paths[student])
        if isinstance(outcome, Exception):
            row["notes"] = f"not marked, since the checker failed: {outcome}"
            text = printable(f"{student}: {row['notes']}") + "\n"
        else:
            row.update({name: p.earned for name, p in report.points(outcome, weights).items()})
            row.update(mark=report.mark(outcome, weights), notes=_notes(outcome))
            text = report.as_text(str(student), outcome, weights)
        (out / on_disk(paths[student])).write_text(text, encoding="utf-8")
        rows[student] = row
        count = f"{len(rows):{len(str(len(paths)))}}/{len(paths)}"
        # The name comes last, where one that is written from right to left moves nothing.
        print(printable(f"[{count}] {_cell(row['mark']) or '?':>5}  {student}"), file=sys.stderr)

    table = [rows[student] for student in roster.students]
    _write_tables(table, out)
    _summarise(table, roster, out)
    return all(row["mark"] is not None for row in table)


def _job(
    entries: list[Entry], setup: Setup, sandbox: Isolation | None, code_page: str | None
) -> Callable[[], Outcome]:
    def job() -> Outcome:
        reader = Reader(submission.MOST_UNPACKED_BYTES, code_page)
        try:
            with inside(sandbox):
                return grading.grade(submission.among(entries, reader, may_guess=True), setup)
        except Unreadable as reason:
            return grading.unreadable(str(reason))

    return job


def _report_paths(students: Iterable[Student]) -> dict[Student, str]:
    """Names that Windows and macOS can hold too, and tell apart."""
    paths: dict[Student, str] = {}
    taken: set[str] = set()
    for student in students:
        name = "".join(
            c if c.isprintable() and c not in '<>:"/\\|?*' else "_" for c in student.name
        )
        stem = "_".join(filter(None, (name[:50].strip(" ."), student.id[:20]))) or "_"
        unique, copies = stem, 1
        while unique.casefold() in taken:
            copies += 1
            unique = f"{stem} ({copies})"
        taken.add(unique.casefold())
        paths[student] = f"reports/{unique}.txt"
    return paths


def _notes(outcome: Outcome) -> str:
    """What the numbers do not say: why something did not build or run, and what was assumed."""
    reasons = []
    troubles: dict[str, str] = {}
    for name, verdict in outcome.verdicts.items():
        if name.endswith("_builds") and verdict.grade is Grade.FAIL:
            errors = [line for line in verdict.details if "error" in line]
            reasons.append((errors or verdict.details)[0])
        if verdict.grade is Grade.FAIL and verdict.trouble and "not defined" not in verdict.trouble:
            troubles.setdefault(verdict.trouble, name)
    reasons += [f"{check}: {trouble}" for trouble, check in troubles.items()]
    return "; ".join(map(printable, dict.fromkeys([*reasons, *outcome.notes])))


def _cell(value: str | float | None) -> str:
    if not isinstance(value, str):
        return "" if value is None else f"{value:g}"
    # A spreadsheet would run these as formulas.
    return f"'{value}" if re.match(r"\s*[=+\-@]", value) else value


def _write_tables(table: list[Row], out: Path) -> None:
    text = json.dumps(table, ensure_ascii=False, indent=2)
    (out / "marks.json").write_text(f"{text}\n", encoding="utf-8")
    # Without the byte order mark Excel reads the names in the local code page.
    with (out / "marks.csv").open("w", encoding="utf-8-sig", newline="") as file:
        cells = ([_cell(row[column]) for column in _COLUMNS] for row in table)
        csv.writer(file).writerows([_COLUMNS, *cells])


def _summarise(table: list[Row], roster: Roster, out: Path) -> None:
    say = partial(print, file=sys.stderr)
    if roster.strays:
        say(printable(f"note: left out, as no student's: {listed(roster.strays)}"))
    if guesses := listed(sorted(roster.guessed_code_pages)):
        say(
            f"note: names that are not UTF-8 were read as {guesses}; --name-encoding says otherwise"
        )
    marks = [mark for row in table if isinstance(mark := row["mark"], (int, float))]
    if len(marks) < len(table):
        say(f"note: {len(table) - len(marks)} could not be marked; the notes say why")
    median = f", median {statistics.median(marks):.4g}" if marks else ""
    counts = f"{marks.count(100)} with 100, {marks.count(0)} with 0"
    print(printable(f"{out / 'marks.csv'}: {len(marks)} marked{median}, {counts}"))
