"""Tells whose files are whose in a course's download."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from .archives import SUFFIX, Entry, Reader, Unreadable, format_of, is_archive
from .c_source import AUTOMATON

MOST_DOWNLOAD_BYTES = 2 << 30

# A folder's name, or a file's with the name that the student gave it at the end.
_MOODLE = re.compile(r"(.*?)_(\d+)_assignsubmission_(?:file|[a-z]+)_?(.*)", re.DOTALL)


class Student(NamedTuple):
    name: str
    id: str

    def __str__(self) -> str:
        # A report shows other spaces as escapes, and Japanese names have a wide one.
        name = " ".join(self.name.split())
        return f"{name} ({self.id})" if self.id else name


class Roster(NamedTuple):
    """`strays` are the files that belong to nobody."""

    students: dict[Student, list[Entry]]
    strays: list[PurePosixPath]
    guessed_code_pages: set[str]


def read(download: Path, out: Path, code_page: str | None) -> Roster:
    entries = Reader(MOST_DOWNLOAD_BYTES, code_page).entries(download)
    if out.resolve() == download.resolve():
        raise Unreadable("the marks need a folder of their own")
    if out.resolve().is_relative_to(download.resolve()):
        ours = PurePosixPath(out.resolve().relative_to(download.resolve()))
        entries = [entry for entry in entries if not entry.path.is_relative_to(ours)]
    entries = [inner for entry in entries for inner in _opened(entry, len(entries) == 1, code_page)]
    classes = _moodle_folders(entries) or _plain_folders(entries)
    wrappers = {PurePosixPath(), *classes, *(above for c in classes for above in c.parents)}

    students: dict[Student, list[Entry]] = {}
    strays, guesses = [], set()
    for entry in (entry for entry in entries if entry.path not in wrappers):
        wrapper = next(folder for folder in entry.path.parents if folder in wrappers)
        first, *rest = entry.path.relative_to(wrapper).parts
        if moodle := _MOODLE.fullmatch(first):
            student, rest = Student(moodle[1], moodle[2]), [moodle[3], *rest]
        elif rest or entry.is_folder:
            student = Student(first, "")
        elif is_archive(entry):
            student, rest = Student(SUFFIX.sub("", first), ""), [first]
        else:
            strays.append(entry.path)
            continue
        # Someone who is in two downloads has two solutions, which must not be mixed.
        path = PurePosixPath(wrapper if len(classes) > 1 else "", *(rest if any(rest) else [first]))
        students.setdefault(student, []).append(entry._replace(path=path))
        if entry.guessed_code_page and not student.name.isascii():
            guesses.add(entry.guessed_code_page)
    if not classes and any(path.name == AUTOMATON for path in strays):
        raise Unreadable("this is one solution, and not a class; leave out --class")
    if not students:
        raise Unreadable("found no student's folder or archive")
    order = sorted(students, key=lambda student: (student.name.casefold(), student))
    return Roster({student: students[student] for student in order}, strays, guesses)


def _opened(entry: Entry, is_alone: bool, code_page: str | None) -> list[Entry]:
    """What an archive of a whole class holds. Any other entry stays as it is."""
    # Moodle writes zips, and those can be listed without unpacking them.
    if (
        not _moodle_folders([entry])
        and is_archive(entry)
        and (is_alone or format_of(entry) == "zip")
    ):
        with suppress(Unreadable):
            members = Reader(MOST_DOWNLOAD_BYTES, code_page).members(entry)
            if _moodle_folders(members) or (is_alone and _plain_folders(members)):
                return members
    return [entry]


def _moodle_folders(entries: list[Entry]) -> set[PurePosixPath]:
    """Those that hold a download, however deep they lie."""
    folders = set()
    for parts in (entry.path.parts for entry in entries):
        depth = next((i for i, part in enumerate(parts) if _MOODLE.fullmatch(part)), None)
        if depth is not None:
            folders.add(PurePosixPath(*parts[:depth]))
    return folders


def _plain_folders(entries: list[Entry]) -> set[PurePosixPath]:
    """The outermost folder in which several folders or archives hold a solution, if any does."""
    paths = [e.path.parts for e in entries if e.path.name == AUTOMATON or is_archive(e)]
    common = PurePosixPath(*os.path.commonprefix(paths))
    # ex1 and ex1.tar are one student's.
    holders = {SUFFIX.sub("", name) for parts in paths for name in parts[len(common.parts) :][:1]}
    is_class = len(holders - {AUTOMATON}) > 1
    # With other folders beside it, it is one student's and holds several copies.
    folders = (e.path if e.is_folder else e.path.parent for e in entries)
    has_neighbour = any(not (f.is_relative_to(common) or f in common.parents) for f in folders)
    return {common} if is_class and not has_neighbour else set()
