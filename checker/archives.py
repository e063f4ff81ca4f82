"""Lists what a folder or an archive holds.

Nothing is unpacked to disk, no name in an archive is used as a path, and no link leads out of it,
so a crafted archive has nothing to overwrite or read.
"""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import os
import re
import stat
import struct
import tarfile
import time
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from .names import legible

MOST_ENTRIES = 100_000
SUFFIX = re.compile(r"(\.(tar|tgz|tbz2?|txz|gz|bz2|xz|zip|rar|7z|zst))+\Z", re.IGNORECASE)

_DECOMPRESSORS: dict[str, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    "gzip": gzip.open,
    "bzip2": bz2.open,
    "xz": lzma.open,
}
_SIGNATURES = {
    "zip": rb"PK\x03\x04|PK\x05\x06",
    "gzip": rb"\x1f\x8b\x08",
    "bzip2": rb"BZh[1-9]",
    "xz": rb"\xfd7zXZ",
    "rar": rb"Rar!\x1a",
    "7z": rb"7z\xbc\xaf",
    "zstd": rb"\x28\xb5\x2f\xfd",
    "tar": rb"(?s).{257}ustar",
}
# Zips by their content.
_DOCUMENTS = (".docx", ".xlsx", ".pptx", ".odt", ".ods", ".pages", ".jar")
# What systems, editors and tools leave in a folder.
_LITTER = re.compile(
    r"__MACOSX|Thumbs\.db|desktop\.ini|\._.*|\.Trash.*|\.(DS_Store|git|hg|svn|vs|vscode|idea"
    r"|metadata|settings|history|cache|ccls-cache|venv|ipynb_checkpoints)"
)
_DAMAGE = (
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
    lzma.LZMAError,
    struct.error,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)


class Unreadable(Exception):
    """The argument says why."""


class Entry(NamedTuple):
    """`read` takes the most bytes that are wanted. Only a regular file has one."""

    path: PurePosixPath
    size: int
    read: Callable[[int], bytes] | None
    is_folder: bool = False
    guessed_code_page: str = ""
    modified: float = 0


class Reader:
    """Reads at most `most_bytes` in all, however the archives are nested."""

    def __init__(self, most_bytes: int, code_page: str | None = None) -> None:
        self._most = self._left = most_bytes
        self._code_page = code_page

    def entries(self, source: Path) -> list[Entry]:
        """Of a folder or an archive, relative to it."""
        with _explained():
            if source.is_dir():
                return _kept(self._walk(source))
            with source.open("rb") as file:
                data = self._take(file.read)
        return self._members(data, PurePosixPath())

    def members(self, archive: Entry) -> list[Entry]:
        """Their paths go on from the archive's, as if it were a folder."""
        return self._members(self.content(archive), archive.path)

    def content(self, entry: Entry) -> bytes:
        if entry.read is None:
            raise Unreadable("a link or a special file")
        with _explained():
            return self._take(entry.read, entry.size)

    def _take(self, read: Callable[[int], bytes], size: int = 0) -> bytes:
        if size <= self._left:
            data = read(self._left + 1)
            size, self._left = len(data), self._left - len(data)
            if self._left >= 0:
                return data
            self._left = 0
        raise Unreadable(f"more than {self._most >> 20} MiB when unpacked")

    def _members(self, data: bytes, path: PurePosixPath) -> list[Entry]:
        """Goes by content, since a submitted ex1.tar is often something else under that name."""
        if not data:
            raise Unreadable("an empty file")
        unknown = "not a readable tar or zip archive"
        with _explained(unknown + " ({})"):
            # A browser may compress a .tar.gz once more.
            for _ in range(2):
                if decompressor := _DECOMPRESSORS.get(_format(data)):
                    data = self._take(decompressor(io.BytesIO(data)).read)
            kind = _format(data)
            if kind not in ("zip", "tar", ""):
                raise Unreadable(f"a {kind} archive, which cannot be read; use zip or tar")
            with _explained(f"a {kind} archive that is damaged or cut short" if kind else unknown):
                members = _kept((self._zip if kind == "zip" else self._tar)(io.BytesIO(data)))
        return [member._replace(path=path / member.path) for member in members]

    def _entry(
        self,
        name: bytes,
        size: int,
        read: Callable[[int], bytes] | None,
        is_folder: bool,
        modified: float,
    ) -> Entry:
        text, guess = legible(name, self._code_page)
        parts = (part for part in re.split(r"[/\\]", text) if part not in ("", ".", ".."))
        return Entry(PurePosixPath(*parts), size, read, is_folder, guess, modified)

    def _walk(self, folder: Path) -> Iterator[Entry]:
        def read(path: Path, most: int) -> bytes:
            with path.open("rb") as file:
                return file.read(min(most, path.stat().st_size))

        errors: list[OSError] = []
        for parent, folders, files in os.walk(folder, onerror=errors.append):
            folders[:] = sorted(name for name in folders if not _LITTER.fullmatch(name))
            for path in (Path(parent, name) for name in (*folders, *sorted(files))):
                status = path.lstat()
                yield self._entry(
                    os.fsencode(path.relative_to(folder)),
                    status.st_size,
                    partial(read, path) if stat.S_ISREG(status.st_mode) else None,
                    stat.S_ISDIR(status.st_mode),
                    status.st_mtime,
                )
        for error in errors:
            place = Path(error.filename).relative_to(folder) / f"({error.strerror})"
            yield self._entry(os.fsencode(place), 0, None, False, 0)

    def _zip(self, data: io.BytesIO) -> Iterator[Entry]:
        archive = zipfile.ZipFile(data)
        for member in archive.infolist():
            is_folder = member.filename.endswith(("/", "\\"))
            is_file = not is_folder and not stat.S_ISLNK(member.external_attr >> 16)
            read = partial(_read_from_zip, archive, member) if is_file else None
            modified = time.mktime((*member.date_time, 0, 0, -1))
            yield self._entry(_zip_name(member), member.file_size, read, is_folder, modified)

    def _tar(self, data: io.BytesIO) -> Iterator[Entry]:
        archive = tarfile.TarFile(fileobj=data, encoding="utf-8")

        def read(member: tarfile.TarInfo, most: int) -> bytes:
            return (archive.extractfile(member) or io.BytesIO()).read(min(most, member.size))

        files: dict[PurePosixPath, tarfile.TarInfo] = {}
        for member in archive:
            # tar stores a file that it meets again as a hard link to the first copy.
            stored = files.get(PurePosixPath(member.linkname), member) if member.islnk() else member
            if stored.isfile():
                files[PurePosixPath(member.name)] = stored
            name = member.name.encode("utf-8", "surrogateescape")
            reader = partial(read, stored) if stored.isfile() else None
            yield self._entry(name, stored.size, reader, member.isdir(), member.mtime)


def is_archive(entry: Entry) -> bool:
    if entry.read is None or entry.path.suffix.lower() in (".c", ".h", *_DOCUMENTS):
        return False
    return bool(SUFFIX.search(entry.path.name) or format_of(entry))


def format_of(entry: Entry) -> str:
    """Empty for what is no archive, or cannot be read."""
    try:
        return _format(entry.read(512)) if entry.read else ""
    except (Unreadable, *_DAMAGE):
        return ""


def _format(data: bytes) -> str:
    return next((kind for kind, start in _SIGNATURES.items() if re.match(start, data)), "")


@contextmanager
def _explained(form: str = "{}") -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise Unreadable(form.format(getattr(error, "strerror", None) or error)) from error


def _kept(entries: Iterator[Entry]) -> list[Entry]:
    """Of two entries with one path the later wins, as when tar unpacks them."""
    some = list(islice(entries, MOST_ENTRIES + 1))
    if len(some) > MOST_ENTRIES:
        raise Unreadable(f"more than {MOST_ENTRIES:,} files")
    named = {entry.path: entry for entry in some if entry.path.parts}
    return [entry for path, entry in named.items() if not any(map(_LITTER.fullmatch, path.parts))]


def _zip_name(member: zipfile.ZipInfo) -> bytes:
    """zipfile reads a name without the UTF-8 flag as code page 437."""
    extra = member.extra
    while len(extra) >= 4:
        tag, length = struct.unpack_from("<HH", extra)
        if tag == 0x7075 and length > 5:  # Info-ZIP's Unicode path, after a version and a checksum.
            return extra[9 : 4 + length]
        extra = extra[4 + length :]
    return member.orig_filename.encode("utf-8" if member.flag_bits & 0x800 else "cp437")


def _read_from_zip(archive: zipfile.ZipFile, member: zipfile.ZipInfo, most: int) -> bytes:
    if member.flag_bits & 1:
        raise Unreadable("locked with a password")
    most = min(most, member.file_size)
    with archive.open(member) as file:
        if member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            return file.read(most)
        # With the other methods zipfile unpacks all that it has read, so it may read only a little.
        file.MIN_READ_SIZE = 32  # type: ignore[attr-defined]
        data = bytearray()
        while len(data) < most and (piece := file.read(32)):
            data += piece
        return bytes(data)
