"""Finds a solution's source files in a folder or an archive.

No name in an archive is ever used as a path, and links are never followed, so there is nothing for
a crafted archive to overwrite or read.
"""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import os
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import NamedTuple

MODULES = ("slist.c", "pattern_matching.c")
ARCHIVE_SUFFIXES = (".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tar.xz", ".zip")
MOST_ARCHIVE_BYTES = 64 << 20
MOST_SOURCE_BYTES = 4 << 20
MOST_ENTRIES = 10_000

_DECOMPRESSORS: dict[bytes, Callable[[io.BufferedReader], io.BufferedIOBase]] = {
    b"\x1f\x8b\x08": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7z": lzma.open,
}


class SubmissionError(Exception):
    """There is no solution to check."""


class Entry(NamedTuple):
    """A file of a submission. Anything but a regular file has no `read`."""

    path: PurePosixPath
    size: int
    read: Callable[[], bytes] | None


def load(source: Path) -> dict[str, bytes]:
    """The solution's C files and headers, by their bare names."""
    try:
        if source.is_dir() and not all((source / name).exists() for name in MODULES):
            source = _archive_in(source) or source
        entries = _folder_entries(source) if source.is_dir() else _archive_entries(source)
        return _solution_among(list(islice(entries, MOST_ENTRIES + 1)))
    except OSError as error:
        raise SubmissionError(error.strerror or str(error)) from error
    except (
        EOFError,
        RuntimeError,
        ValueError,
        lzma.LZMAError,
        tarfile.TarError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise SubmissionError(f"not a readable tar or zip archive ({error})") from error


def _archive_in(folder: Path) -> Path | None:
    archives = [
        path
        for path in sorted(folder.iterdir())
        if path.name.lower().endswith(ARCHIVE_SUFFIXES) and not path.name.startswith(".")
    ]
    archives = [path for path in archives if path.name == "ex1.tar"] or archives
    if len(archives) > 1:
        raise SubmissionError(f"several archives; name one of {_listed(archives)}")
    return archives[0] if archives else None


def _folder_entries(folder: Path) -> Iterator[Entry]:
    for parent, folders, names in os.walk(folder):
        solved_here = set(MODULES) <= set(names)
        folders[:] = [name for name in folders if not solved_here and not name.startswith(".")]
        for path in (Path(parent, name) for name in names):
            read = path.read_bytes if path.is_file() and not path.is_symlink() else None
            yield Entry(PurePosixPath(path.relative_to(folder)), path.lstat().st_size, read)


def _decompressed(archive: Path) -> io.BytesIO:
    """Goes by content, since a submitted ex1.tar is often something else under that name."""
    with archive.open("rb") as file:
        unpack = _DECOMPRESSORS.get(file.peek(3)[:3])
        data = (unpack(file) if unpack else file).read(MOST_ARCHIVE_BYTES + 1)
    if len(data) > MOST_ARCHIVE_BYTES:
        raise SubmissionError(f"the archive holds more than {MOST_ARCHIVE_BYTES >> 20} MiB")
    return io.BytesIO(data)


def _archive_entries(archive: Path) -> Iterator[Entry]:
    data = _decompressed(archive)
    return _zip_entries(data) if data.getvalue().startswith(b"PK\3\4") else _tar_entries(data)


def _zip_entries(data: io.BytesIO) -> Iterator[Entry]:
    archive = zipfile.ZipFile(data)

    def read(member: zipfile.ZipInfo) -> bytes:
        return archive.open(member).read(member.file_size)

    for member in archive.infolist():
        path = PurePosixPath(member.filename.replace("\\", "/"))
        yield Entry(path, member.file_size, None if member.is_dir() else partial(read, member))


def _tar_entries(data: io.BytesIO) -> Iterator[Entry]:
    archive = tarfile.TarFile(fileobj=data)

    def read(member: tarfile.TarInfo) -> bytes:
        return (archive.extractfile(member) or io.BytesIO()).read()

    for member in archive:
        path = PurePosixPath(member.name.replace("\\", "/"))
        # tar stores a file that is named twice as a hard link to itself.
        if not (member.islnk() and member.linkname == member.name):
            yield Entry(path, member.size, partial(read, member) if member.isfile() else None)


def _solution_among(entries: list[Entry]) -> dict[str, bytes]:
    if len(entries) > MOST_ENTRIES:
        raise SubmissionError(f"more than {MOST_ENTRIES} files")
    # Of two entries with one path the later wins, as when tar unpacks them.
    sources = {
        entry.path: entry
        for entry in entries
        if entry.path.suffix.lower() in (".c", ".h") and not entry.path.name.startswith(".")
    }
    folder = _solution_folder(set(sources))
    chosen = [entry for path, entry in sources.items() if path.parent == folder]
    if sum(entry.size for entry in chosen) > MOST_SOURCE_BYTES:
        raise SubmissionError(f"the sources come to more than {MOST_SOURCE_BYTES >> 20} MiB")
    files = {entry.path.name: entry.read() for entry in chosen if entry.read}
    for name in MODULES:
        if name not in files:
            raise SubmissionError(f"{name} is a link or a special file")
        if files[name].startswith((b"\xff\xfe", b"\xfe\xff")) or files[name][:80].count(0) > 20:
            raise SubmissionError(f"{name} is UTF-16, which C compilers refuse; save it as UTF-8")
    return files


def _solution_folder(paths: set[PurePosixPath]) -> PurePosixPath:
    """The outermost folder that has both modules."""
    folders = {
        path.parent for path in paths if all(path.parent / name in paths for name in MODULES)
    }
    if not folders:
        found = f"found only {_listed(sorted(paths))}" if paths else "found no C files"
        raise SubmissionError(f"no folder has both {' and '.join(MODULES)}; {found}")
    depth = min(len(folder.parts) for folder in folders)
    outermost = sorted(folder for folder in folders if len(folder.parts) == depth)
    if len(outermost) > 1:
        raise SubmissionError(f"several solutions, in {_listed(outermost)}")
    return outermost[0]


def _listed(paths: list[Path] | list[PurePosixPath]) -> str:
    return ", ".join(map(str, paths[:8])) + (", ..." if len(paths) > 8 else "")
