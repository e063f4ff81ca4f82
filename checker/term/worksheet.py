"""Fills in Moodle's offline grading worksheet.

Its headings are in the user's language, so the columns are found by their order, which is fixed in
Moodle's mod/assign/gradingtable.php: identifier, [name, e-mail, ...], status, [group], [marker],
grade, maximum grade, [workflow], whether the grade can be changed, and so on.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from ..display import listed
from ..roster import Student
from . import tables
from .tables import Line, TableError, number, words

# "Participant 17", or "Teilnehmer/in17".
_IDENTIFIER = re.compile(r"(\D+)(\d{1,20})")


class Worksheet(NamedTuple):
    """`grade` is a column, and `owners` says for each row whose submission it gets the mark of."""

    heading: Line
    rows: list[Line]
    grade: int
    maximum: str
    owners: list[Student | None]


def read(path: Path, students: Collection[Student], code_page: str | None) -> Worksheet:
    lines = tables.read(path, code_page)
    # A title may stand above the headings.
    start = next((i for i, line in enumerate(lines) if len(line.cells) > 4), len(lines))
    if not lines[start + 1 :]:
        raise TableError(f"{path}: no participants; it takes Moodle's grading worksheet")
    heading, *rows = lines[start:]
    english = {" ".join(words(text)): index for index, text in enumerate(heading.cells)}
    first = english.get("identifier", next(i for i, cell in enumerate(heading.cells) if cell))
    if _IDENTIFIER.fullmatch(heading.cell(first)):
        raise heading.error("the line of headings is missing")
    identifiers = []
    for row in rows:
        if len(row.cells) > len(heading.cells):
            raise row.error("more cells than headings")
        if not (identifier := _IDENTIFIER.fullmatch(row.cell(first))):
            raise row.error(f"'{row.cell(first)}' is no identifier like 'Participant 17'")
        identifiers.append(identifier)

    fitting = [column for column in range(len(heading.cells)) if _is_maximum(rows, column)]
    maximum = english.get("maximum grade", fitting[-1] if fitting else None)
    if maximum is None or not _has_one_number(rows, maximum):
        why = "the assignment must be graded in points, and not on a scale"
        raise heading.error(f"no column has the same maximum grade in every row; {why}")
    grade = english.get("grade", maximum - 1)
    name = english.get("full name", first + 1)
    # Before these stand at least the identifier and the status.
    groups = [english["group"]] if "group" in english else range(max(first + 2, grade - 2), grade)
    owners = _by_participant(rows, identifiers, name, students)
    for column in groups:
        others = [student for student in students if student not in owners]
        owners = [own or group for own, group in zip(owners, _by_group(rows, column, others))]
    if not any(owners):
        raise TableError(f"{path}: none of its rows is anyone's in the download")
    return Worksheet(heading, rows, grade, rows[0].cell(maximum), owners)


def _has_one_number(rows: list[Line], column: int) -> bool:
    values = {number(row.cell(column)) for row in rows}
    return len(values) == 1 and all(values)


def _is_maximum(rows: list[Line], column: int) -> bool:
    """One number all the way down, with a grade or nothing before it and a word after it."""
    return (
        column > 2
        and _has_one_number(rows, column)
        and all(number(row.cell(column - 1) or "0") is not None for row in rows)
        and all(re.match(r"[^\W\d]", row.cell(column + 1)) for row in rows)
    )


def _by_participant(
    rows: list[Line], identifiers: list[re.Match[str]], name: int, students: Collection[Student]
) -> list[Student | None]:
    """The name must agree too, since a group's number may be some participant's as well."""
    names = [sorted(words(row.cell(name))) for row in rows]
    by_id: dict[str, list[Student]] = {}
    for student in students:
        by_id.setdefault(student.id, []).append(student)
    # In blind marking all have one name, and a translation may word it unlike the identifier.
    is_blind = len(students) > 1 and len({student.name for student in students}) == 1
    owners = []
    for identifier, own_name in zip(identifiers, names):
        found = by_id.get(identifier[2], [])
        found = [s for s in found if is_blind or _has_name(s, own_name, words(identifier[1]))]
        if not found and names.count(own_name) == 1:
            found = [s for s in by_id.get("", []) if sorted(words(s.name)) == own_name]
        owners.append(found[0] if len(found) == 1 else None)
    return owners


def _has_name(student: Student, name: list[str], anonymous: list[str]) -> bool:
    """A download's name may have more in it: a user name, or in older Moodles the group's."""
    letters = "".join(words(student.name))
    is_within = bool(name) and all(word in letters for word in name)
    return is_within or letters.endswith("".join(anonymous))


def _by_group(rows: list[Line], column: int, students: Collection[Student]) -> list[Student | None]:
    """A download has a group's number, and the worksheet only its name."""
    groups: dict[str, list[Student]] = {}
    for student in students:
        groups.setdefault(_as_in_a_download(student.name), []).append(student)
    found = (groups.get(_as_in_a_download(row.cell(column)), []) for row in rows)
    return [same[0] if len(same) == 1 else None for same in found]


def _as_in_a_download(group: str) -> str:
    """Moodle drops from a file's name what a system might refuse, and keeps _ for its own use."""
    dropped = re.sub(r"""&amp;|amp;|[&<>"`|':\\/]""", "", group).replace("_", " ")
    return " ".join(dropped.split())


def filled(sheet: Worksheet, marks: dict[Student, float | None]) -> tuple[bytes, list[str]]:
    """The file, as Moodle reads it by default, and notes."""
    most = number(sheet.maximum) or 0
    point, decimals = re.findall(r"\d*([.,]?)(\d*)", sheet.maximum)[0]
    width = len(sheet.heading.cells)
    table, empty, replaced = [sheet.heading.cells], [], []
    for row, owner in zip(sheet.rows, sheet.owners):
        # Moodle takes the last column, the feedback, as it stands, and "-" is its empty date.
        cells = [*row.cells, *[""] * (width - len(row.cells))]
        cells[:-1] = (cell if cell == "-" else tables.as_cell(cell) for cell in cells[:-1])
        label = " ".join(filter(None, map(row.cell, range(2))))
        if owner is None or (mark := marks[owner]) is None:
            empty.append(label)
        else:
            grade = f"{mark * most / 100:.{max(2, len(decimals))}f}"
            old = number(row.cell(sheet.grade))
            if old is not None and abs(old - float(grade)) > 0.51 / 10 ** len(decimals):
                replaced.append(f"{label} ({old:g} to {float(grade):g})")
            cells[sheet.grade] = grade.replace(".", point or ".")
        table.append(cells)

    column, count = sheet.heading.cell(sheet.grade), len(sheet.rows) - len(empty)
    notes = [
        f"worksheet.csv: '{column}' is filled in {count} of {len(sheet.rows)} rows, out of {most:g}"
    ]
    lists: dict[str, Sequence[object]] = {
        "rows left as they were, for want of a marked submission": empty,
        "submissions with no row, or none that is surely theirs": absent(sheet, marks),
        "grades that were there and have changed": replaced,
    }
    notes += [f"worksheet.csv: {what}: {listed(whose)}" for what, whose in lists.items() if whose]
    return tables.as_csv(table), notes


def absent(sheet: Worksheet, students: Collection[Student]) -> list[Student]:
    owners = set(sheet.owners)
    return [student for student in students if student not in owners]
