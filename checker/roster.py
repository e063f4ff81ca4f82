"""Tells whose files are whose in a course's download."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from .archives import SUFFIX, Entry, Reader, Unreadable, is_archive
from .c_source import AUTOMATON

MOST_DOWNLOAD_BYTES = 2 << 30

# A folder's name, or a file's with the name that the student gave it at the end.
_MOODLE = re.compile(r"(.*?)_(\d+)_assignsubmission_(?:file|[a-z]+)_?(.*)", re.DOTALL)


class Student(NamedTuple):
    name: str
    id: str

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.id else self.name


class Roster(NamedTuple):
    """`strays` are the files that belong to nobody."""

    students: dict[Student, list[Entry]]
    strays: list[PurePosixPath]
    guessed_code_pages: set[str]


def read(download: Path, out: Path, code_page: str | None) -> Roster:
    reader = Reader(MOST_DOWNLOAD_BYTES, code_page)
    entries = reader.entries(download)
    if out.resolve() == download.resolve():
        raise Unreadable("the marks need a folder of their own")
    if out.resolve().is_relative_to(download.resolve()):
        ours = PurePosixPath(out.resolve().relative_to(download.resolve()))
        entries = [entry for entry in entries if not entry.path.is_relative_to(ours)]

    students: dict[Student, list[Entry]] = {}
    strays, guesses = [], set()
    for entry in _unwrapped(entries, reader):
        first, *rest = entry.path.parts
        if moodle := _MOODLE.fullmatch(first):
            student, rest = Student(moodle[1], moodle[2]), [moodle[3], *rest]
        elif rest or entry.is_folder:
            student = Student(first, "")
        elif is_archive(entry):
            student, rest = Student(SUFFIX.sub("", first), ""), [first]
        else:
            strays.append(entry.path)
            continue
        path = PurePosixPath(*rest)
        students.setdefault(student, []).append(
            entry._replace(path=path if path.parts else PurePosixPath(first))
        )
        if entry.guessed_code_page and not student.name.isascii():
            guesses.add(entry.guessed_code_page)
    if any(path.name == AUTOMATON for path in strays):
        raise Unreadable("this is one solution, and not a class; leave out --class")
    if not students:
        raise Unreadable("found no student's folder or archive")
    order = sorted(students, key=lambda student: (student.name.casefold(), student))
    return Roster({student: students[student] for student in order}, strays, guesses)


def _unwrapped(entries: list[Entry], reader: Reader) -> list[Entry]:
    """Takes off the folders, or the archive, that someone has put around the whole class."""
    if len(entries) == 1 and not _has_moodle_names(entries) and is_archive(entries[0]):
        with suppress(Unreadable):
            if _has_moodle_names(members := reader.members(entries[0])):
                entries = members
    inner = entries
    while len(tops := {e.path.parts[0] for e in inner if e.is_folder or e.path.parent.parts}) == 1:
        top = tops.pop()
        beside = [entry for entry in inner if entry.path.parts[0] != top]
        if _MOODLE.fullmatch(top) or _has_moodle_names(beside) or any(map(is_archive, beside)):
            break
        inside = (e for e in inner if e.path.parts[0] == top and e.path.parent.parts)
        inner = [entry._replace(path=entry.path.relative_to(top)) for entry in inside]
        if any(entry.path == PurePosixPath(AUTOMATON) for entry in inner):
            break
        # ex1 and ex1.tar are one student's.
        holders = {
            SUFFIX.sub("", entry.path.parts[0])
            for entry in inner
            if entry.path.name == AUTOMATON or is_archive(entry)
        }
        if len(holders) > 1 or any(_MOODLE.fullmatch(entry.path.parts[0]) for entry in inner):
            return inner + [entry for entry in beside if entry.path.name != AUTOMATON]
    return entries


def _has_moodle_names(entries: list[Entry]) -> bool:
    return any(_MOODLE.fullmatch(part) for entry in entries for part in entry.path.parts)
