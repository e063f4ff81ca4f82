"""Tells whose files are whose in a course's download."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from .archives import SUFFIX, Entry, Reader, Unreadable, format_of, is_archive
from .c_source import AUTOMATON
from .display import listed
from .names import common_start, is_hidden
from .submission import MOST_UNPACKED_BYTES
from .versions import DATE, Version, latest

MOST_DOWNLOAD_BYTES = 2 << 30
# What a report is called in the zip that goes back to Moodle, which is named like a download.
FEEDBACK = "pmatch-feedback.txt"

# A folder's name, or a file's with the name that the student gave it at the end. The number is
# a participant's or a group's, and the default group has none.
_MOODLE = re.compile(r"(.*?)(?:_(\d+))?_assignsubmission_(?:file|[a-z]+)_?(.*)", re.DOTALL)

_ByDownload = dict[PurePosixPath, list[Entry]]


class Student(NamedTuple):
    name: str
    id: str

    def __str__(self) -> str:
        # A report shows other spaces as escapes, and Japanese names have a wide one.
        name = " ".join(self.name.split())
        return f"{name} ({self.id})" if self.id else name


class Roster(NamedTuple):
    """`strays` are the files that belong to nobody. `notes` say which download was taken."""

    students: dict[Student, list[Entry]]
    strays: list[PurePosixPath]
    guessed_code_pages: set[str]
    notes: dict[Student, str]


def read(download: Path, out: Path, code_page: str | None) -> Roster:
    entries = Reader(MOST_DOWNLOAD_BYTES, code_page).entries(download)
    if out.resolve() == download.resolve():
        raise Unreadable("the marks need a folder of their own")
    if out.resolve().is_relative_to(download.resolve()):
        ours = PurePosixPath(out.resolve().relative_to(download.resolve()))
        entries = [entry for entry in entries if not entry.path.is_relative_to(ours)]
    saved = {entry.path: entry.modified for entry in entries}
    is_alone = len(_visible(entries)) == 1
    entries = [inner for entry in entries for inner in _opened(entry, is_alone, code_page)]
    visible = _visible(entries)
    classes = _moodle_folders(visible) or _dated_folders(visible) or _plain_folders(visible)
    found, strays = _shared_out(entries, classes)
    if not classes and any(path.name == AUTOMATON for path in strays):
        raise Unreadable("this is one solution, and not a class; leave out --class")
    if not found:
        raise Unreadable("found no student's folder or archive")

    _join_the_renamed(found, saved)
    roster = Roster({}, strays, set(), {})
    for student in sorted(found, key=lambda student: (student.name.casefold(), student)):
        own, note = _latest_of(found[student], saved)
        roster.students[student] = own
        if note:
            roster.notes[student] = note
        if not student.name.isascii():
            roster.guessed_code_pages.update(filter(None, (e.guessed_code_page for e in own)))
    return roster


def _visible(entries: list[Entry]) -> list[Entry]:
    """A name that Moodle gave is a student's, whatever it starts with."""
    return [
        entry
        for entry in entries
        if not any(is_hidden(part) and not _MOODLE.fullmatch(part) for part in entry.path.parts)
    ]


def _shared_out(
    entries: list[Entry], classes: set[PurePosixPath]
) -> tuple[dict[Student, _ByDownload], list[PurePosixPath]]:
    """Each student's files, and those of nobody."""
    wrappers = {PurePosixPath(), *classes, *(above for c in classes for above in c.parents)}
    places: dict[PurePosixPath, list[Entry]] = {}
    for entry in (entry for entry in entries if entry.path not in wrappers):
        wrapper = next(folder for folder in entry.path.parents if folder in wrappers)
        places.setdefault(wrapper / entry.path.parts[len(wrapper.parts)], []).append(entry)

    found: dict[Student, _ByDownload] = {}
    strays = []
    for place, held in places.items():
        is_folder = any(entry.is_folder or entry.path != place for entry in held)
        if moodle := _MOODLE.fullmatch(place.name):
            student, start = Student(moodle[1], moodle[2] or ""), moodle[3]
        elif is_folder and (_may_be_a_name(place.name) or any(map(_may_be_a_solution, held))):
            student, start = Student(place.name, ""), ""
        elif not is_folder and is_archive(held[0]):
            student, start = Student(SUFFIX.sub("", place.name), ""), place.name
        else:
            strays.append(place)
            continue
        own = found.setdefault(student, {}).setdefault(place.parent, [])
        for entry in held:
            path = start / entry.path.relative_to(place)
            own.append(entry._replace(path=path if path.parts else PurePosixPath(place.name)))
    return found, strays


def _versions(downloads: _ByDownload, saved: dict[PurePosixPath, float]) -> list[Version]:
    return [
        Version(path, max((e.modified for e in own if e.read), default=0), saved.get(path, 0))
        for path, own in downloads.items()
    ]


def _join_the_renamed(found: dict[Student, _ByDownload], saved: dict[PurePosixPath, float]) -> None:
    """Moodle's number stays when a name changes between downloads. The latest name is kept."""
    by_id: dict[str, list[Student]] = {}
    for student in (student for student in found if student.id):
        by_id.setdefault(student.id, []).append(student)
    for same in by_id.values():
        names = {download: student for student in same for download in found[student]}
        if len(same) > 1 and len(names) == sum(len(found[student]) for student in same):
            downloads = {path: own for student in same for path, own in found.pop(student).items()}
            versions = _versions(downloads, saved)
            found[names[versions[latest(versions)[0]].path]] = downloads


def _latest_of(
    downloads: _ByDownload, saved: dict[PurePosixPath, float]
) -> tuple[list[Entry], str]:
    """With a note, if another download has other files."""
    versions = _versions(downloads, saved)
    index, evidence = latest(versions)
    taken = versions.pop(index).path
    others = [v.path for v in versions if not _same_files(downloads[v.path], downloads[taken])]
    note = f"the submission in {taken} was graded, {evidence}, and not that in {listed(others)}"
    return downloads[taken], note if others else ""


def _same_files(some: list[Entry], others: list[Entry]) -> bool:
    def contents(entries: list[Entry]) -> dict[PurePosixPath, bytes]:
        reader = Reader(MOST_UNPACKED_BYTES)
        return {entry.path: reader.content(entry) for entry in entries if entry.read}

    try:
        return contents(some) == contents(others)
    except Unreadable:
        return False


def _opened(entry: Entry, is_alone: bool, code_page: str | None) -> list[Entry]:
    """What an archive of a whole class holds. Any other entry stays as it is."""
    # Moodle writes zips, and those can be listed without unpacking them.
    if (
        _visible([entry])
        and not _moodle_folders([entry])
        and is_archive(entry)
        and (is_alone or format_of(entry) == "zip")
    ):
        with suppress(Unreadable):
            members = Reader(MOST_DOWNLOAD_BYTES, code_page).members(entry)
            if members and all(member.path.name.endswith(FEEDBACK) for member in members):
                return []
            if _moodle_folders(members) or (is_alone and _plain_folders(_visible(members))):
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


def _may_be_a_solution(entry: Entry) -> bool:
    return entry.path.name == AUTOMATON or is_archive(entry)


def _may_be_a_name(name: str) -> bool:
    return not is_hidden(name) and not _is_a_date(name)


def _is_a_date(name: str) -> bool:
    # Eight digits alone may be a student's number.
    return bool(DATE.fullmatch(name)) and not name.isdigit()


def _dated_folders(entries: list[Entry]) -> set[PurePosixPath]:
    """The downloads, if the solutions all lie in folders with names like 2026-01-17."""
    paths = [entry.path for entry in entries if _may_be_a_solution(entry)]
    depth = len(common_start(paths).parts)
    folders = {PurePosixPath(*path.parts[: depth + 1]) for path in paths}
    return folders if all(_is_a_date(folder.name) for folder in folders) else set()


def _plain_folders(entries: list[Entry]) -> set[PurePosixPath]:
    """The outermost folder in which several folders or archives hold a solution, if any does."""
    paths = [entry.path for entry in entries if _may_be_a_solution(entry)]
    common = common_start(paths)
    # ex1 and ex1.tar are one student's.
    holders = {
        SUFFIX.sub("", name) for path in paths for name in path.parts[len(common.parts) :][:1]
    }
    is_class = len(holders - {AUTOMATON}) > 1
    # With other folders beside it, it is one student's and holds several copies.
    folders = (e.path if e.is_folder else e.path.parent for e in entries)
    has_neighbour = any(not (f.is_relative_to(common) or f in common.parents) for f in folders)
    return {common} if is_class and not has_neighbour else set()
