"""Finds the solution among what a student has handed in."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from .archives import SUFFIX, Entry, Reader, Unreadable, is_archive
from .c_source import AUTOMATON, HEADERS, LIST, MODULES, QUOTED_INCLUDE, implements
from .display import decoded, listed
from .names import common_start, is_hidden
from .versions import Version, latest

MOST_UNPACKED_BYTES = 64 << 20
MOST_SOURCE_BYTES = 4 << 20
MOST_FILES = 1000
MOST_NESTING = 4

_OTHER_NAMES = {LIST: "dbllist.c", "slist.h": "dbllist.h"}
_SOURCE = re.compile(r"\.[ch](\.txt)?\Z", re.IGNORECASE)
_BACKUP = re.compile(r"(?<![a-z])(old|backup|bak|copy|עותק)(?![a-z])", re.IGNORECASE)


class Submission(NamedTuple):
    """`files` has the C files and headers, under the names that the exercise gives them.

    `origins` says where each came from, and `lacks` why a module is not among them. `doubts`
    are those of the `notes` that may mean that the wrong files were taken.
    """

    files: dict[str, bytes]
    origins: dict[str, PurePosixPath]
    notes: list[str]
    lacks: dict[str, str]
    has_readme: bool = True
    doubts: tuple[str, ...] = ()


class _Source(NamedTuple):
    """A C file or a header, inside `nesting` archives. `flaw` says why it has no text."""

    path: PurePosixPath
    nesting: int
    text: bytes
    flaw: str
    modified: float


def load(source: Path, code_page: str | None = None) -> Submission:
    reader = Reader(MOST_UNPACKED_BYTES, code_page)
    return among(reader.entries(source), reader)


def among(entries: list[Entry], reader: Reader, may_guess: bool = False) -> Submission:
    """Raises Unreadable if there is no solution or, unless `may_guess`, no telling which it is."""
    sources, others, unread = _gather(entries, reader, with_hidden=False)
    hidden = [
        p for p in others if _is_hidden(p) and (_SOURCE.search(p.name) or SUFFIX.search(p.name))
    ]
    if hidden and not _solutions(sources):
        sources, others, unread = _gather(entries, reader, with_hidden=True)
        hidden = []
    solutions = sorted(_solutions(sources), key=_preference)
    paths = sorted([*(source.path for source in sources), *others], key=lambda p: p.suffix != ".c")
    found = f"found only {listed(paths)}" if paths else "it is empty"
    if not solutions:
        missing = f"no {' or '.join(MODULES)}" if sources else "no C files"
        raise Unreadable("; ".join([*unread, *[missing, found] * bool(paths or not unread)]))

    notes = [f"not read: {reason}" for reason in unread]
    best = solutions[0]
    tied = [other for other in solutions if _preference(other) == _preference(best)]
    if any(_texts(other) != _texts(best) for other in tied):
        if not may_guess:
            raise Unreadable(f"several solutions: {listed([_place(s) for s in tied])}")
        times = [max(source.modified for source in other.values()) for other in tied]
        index, evidence = latest(list(map(Version, map(_place, tied), times)))
        best = tied[index]
        notes.append(f"{_place(best)} was graded, {evidence}")
    if rivals := [other for other in solutions if _texts(other) != _texts(best)]:
        notes.append(f"another version was not graded: {listed([_place(s) for s in rivals])}")
    if hidden:
        notes.append(f"hidden, and not graded: {listed(hidden)}")
    doubts = tuple(notes)

    # What lies beside another solution belongs to that one.
    taken = {s.path.parent for other in solutions for s in other.values()}
    taken -= {source.path.parent for source in best.values()}
    chosen = _with_companions(best, [s for s in sources if s.path.parent not in taken])
    lacks = {name: f"no {name}; {found}" for name in MODULES if name not in chosen}
    lacks.update({name: f"{s.path} is {s.flaw}" for name, s in best.items() if s.flaw})
    if len(lacks) == len(MODULES):
        raise Unreadable("; ".join(lacks.values()))
    chosen = {name: source for name, source in chosen.items() if not source.flaw}
    if sum(len(source.text) for source in chosen.values()) > MOST_SOURCE_BYTES:
        raise Unreadable(f"the sources come to more than {MOST_SOURCE_BYTES >> 20} MiB")
    notes += [f"{s.path.name} is taken as {n}" for n, s in chosen.items() if s.path.name != n]
    unusable = (s for s in sources if s.path.name in set(HEADERS) - set(chosen) and not s.text)
    notes += [f"{s.path} is {s.flaw or 'empty'}; the official one was used" for s in unusable]
    files = _with_bare_includes(chosen, notes)
    origins = {name: source.path for name, source in chosen.items()}
    has_readme = any(re.search(r"read[ _-]?me", path.name, re.IGNORECASE) for path in others)
    return Submission(files, origins, notes, lacks, has_readme, doubts)


def _is_hidden(path: PurePosixPath) -> bool:
    return any(map(is_hidden, path.parts))


def _gather(
    entries: list[Entry], reader: Reader, with_hidden: bool
) -> tuple[list[_Source], list[PurePosixPath], list[str]]:
    """The sources, the other files, and the archives that could not be read.

    Sources come before archives, so that one which uses up the reader's limit spoils nothing.
    """
    sources: list[_Source] = []
    others: list[PurePosixPath] = []
    unread: list[str] = []
    opened = 0
    for nesting in range(MOST_NESTING + 1):
        archives = []
        for entry in (entry for entry in entries if not entry.is_folder):
            if _is_hidden(entry.path) and not with_hidden:
                others.append(entry.path)
            elif _SOURCE.search(entry.path.name):
                sources.append(_read(entry, nesting, reader))
            elif is_archive(entry):
                archives.append(entry)
            else:
                others.append(entry.path)
            if len(sources) + opened + len(archives) > MOST_FILES:
                raise Unreadable(f"more than {MOST_FILES:,} sources and archives")
        opened += len(archives)
        entries = []
        for archive in sorted(archives, key=lambda entry: entry.size):
            try:
                if nesting == MOST_NESTING:
                    raise Unreadable(f"inside {MOST_NESTING} other archives")
                entries += reader.members(archive)
            except Unreadable as reason:
                unread.append(f"{archive.path} is {reason}")
    return sources, others, unread[:8]


def _read(entry: Entry, nesting: int, reader: Reader) -> _Source:
    try:
        if entry.size > MOST_SOURCE_BYTES:
            raise Unreadable(f"more than {MOST_SOURCE_BYTES >> 20} MiB of source")
        text = reader.content(entry)
        if text.startswith((b"\xff\xfe", b"\xfe\xff")) or re.match(rb"\0?([^\0]\0){20}", text):
            raise Unreadable("UTF-16, which C compilers refuse; save it as UTF-8")
        if text.startswith(b"\x7fELF"):
            raise Unreadable("a compiled program, and not its source")
    except Unreadable as reason:
        return _Source(entry.path, nesting, b"", str(reason), entry.modified)
    return _Source(entry.path, nesting, text, "", entry.modified)


def _likeness(source: _Source, name: str) -> int:
    """3 for that very name, 2 for one like it, 1 for a module that is known only by its code."""
    if source.path.name == name:
        return 3
    own = source.path.name.lower().removesuffix(".txt")
    if own[-2:] != name[-2:]:
        return 0
    names = [re.sub("[^a-z]", "", n) for n in (own, name, _OTHER_NAMES.get(name, name))]
    if name in HEADERS:
        # A list.h may well be the student's own.
        return 2 if get_close_matches(names[0], names[1:], cutoff=0.92) else 0
    is_alike = bool(get_close_matches(names[0], names[1:], cutoff=0.85))
    return 1 + is_alike if implements(source.text, name) else 2 * (names[0] in names[1:])


def _nearest(name: str, sources: Iterable[_Source], to: _Source) -> _Source | None:
    def distance(source: _Source) -> tuple[bool, int, int, int]:
        shared = common_start([source.path.parent, to.path.parent]).parts
        return not source.text, -len(shared), len(source.path.parts), -_likeness(source, name)

    return min((s for s in sources if _likeness(s, name)), key=distance, default=None)


def _solutions(sources: list[_Source]) -> list[dict[str, _Source]]:
    """Each automaton with the list that is nearest to it."""
    lists = [source for source in sources if _likeness(source, LIST)]
    solutions = []
    for automaton in (source for source in sources if _likeness(source, AUTOMATON)):
        nearest = _nearest(LIST, (s for s in lists if s is not automaton), automaton)
        solutions.append(
            {LIST: nearest, AUTOMATON: automaton} if nearest else {AUTOMATON: automaton}
        )
    return solutions or [{LIST: source} for source in lists]


def _preference(solution: dict[str, _Source]) -> tuple[int, ...]:
    sources = solution.values()
    return (
        -sum(bool(source.text) for source in sources),
        len({source.path.parent for source in sources}),
        any(_BACKUP.search(str(source.path)) for source in sources),
        max(source.nesting for source in sources),
        max(len(source.path.parts) for source in sources),
        -sum(_likeness(source, name) for name, source in solution.items()),
        not any("ex1.tar" in source.path.parts for source in sources),
    )


def _texts(solution: dict[str, _Source]) -> list[bytes]:
    return [source.text for source in solution.values()]


def _place(solution: dict[str, _Source]) -> PurePosixPath:
    return (solution.get(AUTOMATON) or solution[LIST]).path


def _with_companions(modules: dict[str, _Source], sources: list[_Source]) -> dict[str, _Source]:
    """Adds the headers from wherever they are, and the other C files from beside the modules."""
    chosen = dict(modules)
    first = next(iter(modules.values()))
    for name in HEADERS:
        if header := _nearest(name, (source for source in sources if source.text), first):
            chosen[name] = header
    folders = {source.path.parent for source in modules.values()}
    for source in sorted(sources, key=lambda source: source.path.parent not in folders):
        name = source.path.name
        is_near = source.path.parent in folders or name.endswith(".h")
        # It has to be a name that any file system can hold, beside the others.
        is_new = name.lower() not in map(str.lower, (*chosen, *MODULES, *HEADERS))
        is_fit = name.isprintable() and len(name.encode()) < 200
        if is_near and is_new and is_fit and source not in chosen.values():
            chosen[name] = source
    return chosen


def _with_bare_includes(chosen: dict[str, _Source], notes: list[str]) -> dict[str, bytes]:
    """The files now lie in one folder, some under other names, and an #include has to follow."""
    known = {name: name for name in HEADERS}
    known.update({source.path.name.lower(): name for name, source in chosen.items()})
    known.update({name.lower(): name for name in chosen})

    def bare(include: re.Match[bytes]) -> bytes:
        written = re.split(r"[/\\]", decoded(include[2]))[-1]
        with suppress(KeyError):
            name = known[written.lower()]
            note = f'#include "{written}" is taken as "{name}"'
            if written != name and note not in notes and len(notes) < 20:
                notes.append(note)
            return include[1] + name.encode()
        return include[0]

    return {name: QUOTED_INCLUDE.sub(bare, source.text) for name, source in chosen.items()}
