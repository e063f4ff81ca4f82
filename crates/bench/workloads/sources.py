"""What a workload is, and the Debian packages that workloads are made from."""

import gzip
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

TEXT_LIMIT = 16 << 20


class Workload(NamedTuple):
    name: str
    patterns: list[bytes]
    text: bytes


def fetch(folder: Path, packages: Sequence[str]) -> Path:
    """Unpack the packages into `folder`, once, and return the root of their files."""
    root, stamp = folder / "root", folder / "unpacked"
    if not stamp.exists():
        folder.mkdir(parents=True, exist_ok=True)
        try:
            subprocess.run(["apt-get", "-qq", "download", *packages], cwd=folder, check=True)
            for archive in folder.glob("*.deb"):
                subprocess.run(["dpkg", "--extract", archive, root], check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(
                f"cannot fetch the packages: {error}\n"
                "This needs Debian's apt-get and dpkg; try `apt-get update` first."
            )
        stamp.touch()
    return root


def contents(path: Path) -> bytes:
    data = path.read_bytes()
    return gzip.decompress(data) if path.suffix in (".gz", ".dz") else data


def read_text(*paths: Path) -> bytes:
    return b"".join(map(contents, paths))[:TEXT_LIMIT]


def read_lines(*paths: Path) -> list[bytes]:
    return [line for path in paths for line in contents(path).splitlines() if line]


def files(folder: Path, pattern: str) -> list[Path]:
    """The regular files at any depth, in a fixed order."""
    return sorted(
        path for path in folder.rglob(pattern) if path.is_file() and not path.is_symlink()
    )
