"""The table in which staff change marks, so that a rerun keeps the changes."""

from __future__ import annotations

import re
from collections.abc import Collection
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from ..display import listed
from ..roster import Student
from . import tables
from .tables import Line, TableError, words

FILE = "overrides.csv"
COLUMNS = ("id", "student", "mark", "penalty", "bonus", "reason")
_KINDS = ("mark", "penalty", "bonus")


class Override(NamedTuple):
    """`kind` is the column in which the amount stands."""

    kind: str
    amount: float
    is_percent: bool
    reason: str

    def __str__(self) -> str:
        amount = f"{self.amount:g}{'%' * self.is_percent}"
        change = f"set to {amount}" if self.kind == "mark" else f"{self.kind} of {amount}"
        return f"{change} ({self.reason})"


Overrides = dict[Student, list[Override]]


def applied(overrides: list[Override], checked: float | None) -> float | None:
    """A percentage is of the mark before any penalty or bonus, so their order does not matter."""
    base = next((o.amount for o in overrides if o.kind == "mark"), checked)
    if base is None or not overrides:
        return base
    signs = {"mark": 0, "penalty": -1, "bonus": 1}
    change = sum(signs[o.kind] * o.amount * (base / 100 if o.is_percent else 1) for o in overrides)
    return round(min(100.0, max(0.0, base + change)), 2)


def read(
    path: Path, students: Collection[Student], code_page: str | None
) -> tuple[Overrides, list[str]]:
    """Also notes."""
    lines = tables.read(path, code_page) if path.exists() else []
    lines = [line for line in lines if not line.cell(0).startswith("#") or len(line.cells) > 2]
    if not lines:
        return {}, []
    # A title may stand above the headings.
    heading, *rows = lines[next((i for i, line in enumerate(lines) if len(line.cells) > 2), 0) :]
    columns, ignored = _columns(heading)
    found: Overrides = {}
    for row in rows:
        if len(row.cells) > len(heading.cells):
            raise row.error("more cells than headings; put quotes around a cell with a comma")
        cells = {name: row.cell(columns.get(name)) for name in COLUMNS}
        if not any(cells[name] for name in (*_KINDS, "reason")):
            continue
        try:
            own = found.setdefault(_student(cells["id"], cells["student"], students), [])
            for override in _overrides(cells):
                if override in own:
                    raise TableError("this row is there twice")
                if override.kind == "mark" and any(other.kind == "mark" for other in own):
                    raise TableError("this student's mark is set twice")
                own.append(override)
        except TableError as error:
            raise row.error(str(error)) from None
        own.sort(key=lambda override: _KINDS.index(override.kind))
    return found, [f"{path}: columns that are not used: {listed(ignored)}"] if ignored else []


def _columns(heading: Line) -> tuple[dict[str, int], list[str]]:
    columns: dict[str, int] = {}
    ignored = []
    for index, text in enumerate(heading.cells):
        name = " ".join(words(text))
        if name in columns:
            raise heading.error(f"two columns are headed '{name}'")
        if name in COLUMNS:
            if "%" in text:
                raise heading.error(f"write the % in each cell, and not in the heading '{text}'")
            columns[name] = index
        elif close := [c for word in words(text) for c in get_close_matches(word, _KINDS, 1, 0.75)]:
            raise heading.error(f"no column is named '{text}'; is it {close[0]}?")
        elif name:
            ignored.append(text)
    needed = (("id", "student"), _KINDS, ("reason",))
    if lacking := [" or ".join(names) for names in needed if columns.keys().isdisjoint(names)]:
        raise heading.error(
            f"no column is headed {lacking[0]}; the headings are {','.join(COLUMNS)}"
        )
    return columns, ignored


def _student(identifier: str, name: str, students: Collection[Student]) -> Student:
    if not identifier and not name:
        raise TableError("neither an id nor a student")
    found = list(students)
    if identifier:
        # The worksheet has a word before the number, and a spreadsheet may add a fraction.
        digits = re.fullmatch(r"\D*(\d{1,20})(?:[.,]00?)?", identifier)
        found = [s for s in found if digits and s.id and int(s.id) == int(digits[1])]
        if not found:
            raise TableError(f"nobody in the download has the id '{identifier}'")
    if name:
        named = [s for s in found if s.name == name]
        named = named or [s for s in found if words(s.name) == words(name)]
        if not named and identifier:
            raise TableError(f"the id {identifier} is that of {found[0].name}, and not of {name}")
        if not named:
            close = get_close_matches(name, [student.name for student in students], 1)
            hint = f"; is it {close[0]}?" if close else ""
            raise TableError(f"nobody in the download is named '{name}'{hint}")
        found = named
    if len(found) > 1:
        raise TableError(f"this could be any of {listed(found)}; give both the id and the student")
    return found[0]


def _overrides(cells: dict[str, str]) -> list[Override]:
    found = []
    for kind in (kind for kind in _KINDS if cells[kind]):
        text = cells[kind].removesuffix("%").strip()
        amount = tables.number(text)
        if amount is None or amount > 100:
            raise TableError(f"a {kind} must be a number from 0 to 100, and not '{cells[kind]}'")
        if re.fullmatch(r"[1-9]\d?[.,]\d{3}", text):
            raise TableError(f"'{text}' is unclear; give at most two decimals")
        is_percent = kind != "mark" and text != cells[kind]
        if amount or kind == "mark":
            found.append(Override(kind, amount, is_percent, cells["reason"]))
    if not any(cells[kind] for kind in _KINDS):
        raise TableError("a reason, but no mark, penalty or bonus")
    if found and not cells["reason"]:
        raise TableError("no reason is given; the student's report shows it")
    return found
