"""Decides which files and variables a sandbox has."""

from __future__ import annotations

import os
import re
import shlex
import shutil
from collections.abc import Iterable
from enum import Enum
from pathlib import Path
from typing import NamedTuple

_SYSTEM = "usr bin sbin lib* nix/store gnu/store etc/ld* etc/alternatives etc/clang*"
# Not all of a tool's prefix, which may be a home folder. A conda compiler has a system of its own.
_OF_A_PREFIX = "bin lib* include *-linux-* share/gcc*"
_DEVICES = ("/dev/null", "/dev/zero", "/dev/random", "/dev/urandom")
SEARCH_PATHS = ("CPATH", "C_INCLUDE_PATH", "LIBRARY_PATH", "LD_LIBRARY_PATH", "VALGRIND_LIB")
_VARIABLES = re.compile(r"PATH|LANG|LC_\w+|\w+SAN_OPTIONS|GCC_\w+|COMPILER_PATH|NIX_(CC|BIN)\w+")


class Kind(Enum):
    READABLE = "readable"
    WRITABLE = "writable"
    DEVICE = "device"
    LINK = "link"
    EMPTY = "empty"


class Mount(NamedTuple):
    """Makes `source` appear at `path`. A later mount covers an earlier one."""

    kind: Kind
    source: str
    path: str


def shown(path: Path | str, kind: Kind = Kind.READABLE) -> Mount:
    return Mount(kind, os.path.realpath(path), str(path))


def environment() -> dict[str, str]:
    """What compilers need. Other variables may hold passwords."""
    names = (name for name in os.environ if name in SEARCH_PATHS or _VARIABLES.fullmatch(name))
    return {name: os.environ[name] for name in names}


def of_the_system(private: Iterable[Path]) -> list[Mount]:
    """The system's programs and the compiler, less whatever among them is `private`."""
    mounts = [Mount(Kind.EMPTY, "", "/tmp"), *(shown(path, Kind.DEVICE) for path in _DEVICES)]
    visible: list[Path] = []
    for path in sorted({*_matching(Path("/"), _SYSTEM), *_of_the_tools()}):
        if path.exists() and not any(map(path.is_relative_to, visible)):
            visible.append(path)
            is_link = path.is_symlink() and path.parent == Path("/")
            is_link = is_link and path.resolve().is_relative_to("/usr")
            mounts.append(shown(path, Kind.LINK if is_link else Kind.READABLE))
    covered: list[Path] = []
    for path in sorted({path.resolve() for path in private if path.exists()}):
        if any(map(path.is_relative_to, visible)) and not any(map(path.is_relative_to, covered)):
            covered.append(path)
            mounts.append(
                Mount(Kind.EMPTY if path.is_dir() else Kind.DEVICE, os.devnull, str(path))
            )
    return mounts


def _matching(folder: Path, patterns: str) -> list[Path]:
    return [path for pattern in patterns.split() for path in folder.glob(pattern)]


def _of_the_tools() -> list[Path]:
    """Where the tools are installed, and the files and folders that their variables name."""
    compiler = shlex.split(os.environ.get("CC") or "cc")
    paths = []
    for name in (*compiler, os.environ.get("VALGRIND", "valgrind"), "ld", "as", "addr2line"):
        if found := shutil.which(name):
            for program in (Path(os.path.abspath(found)), Path(found).resolve()):
                paths.append(program)
                if program.parent.name == "bin":
                    paths += _matching(program.parent.parent, _OF_A_PREFIX)
    words = [*compiler, *shlex.split(os.environ.get("LDLIBS", ""))]
    words += (os.environ.get(name, "") for name in SEARCH_PATHS)
    for part in (part for word in words for part in re.split("[,:=]", word)):
        if named := re.fullmatch(r"(?:-[A-Za-z]+)?(/[^/].*)", part):
            paths.append(Path(os.path.normpath(named[1])))
    return paths
