"""Makes solutions and archives, and runs the checker on them as a user would."""

import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import unittest
import zipfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
LIST, AUTOMATON = "slist.c", "pattern_matching.c"
# CI must have it.
HAS_VALGRIND = bool(shutil.which("valgrind") or os.environ.get("CI"))


def read(path):
    return (ROOT / path).read_text(encoding="utf-8")


def solution(*edits, doubly=False):
    """The plain solution. An edit is a file, a text that it has once, and what takes its place.

    With None for that text, the edit is the whole file.
    """
    folder = "checker/reference/dbllist" if doubly else "checker/reference"
    files = {name: read(f"{folder}/{name}") for name in (LIST, AUTOMATON)}
    for shared in ("edition.h", "../pattern_matching.c"):
        text = read(f"checker/reference/dbllist/{shared}")
        files[AUTOMATON] = files[AUTOMATON].replace(f'#include "{shared}"', text)
    files["README"] = read("checker/reference/README")
    for name, old, new in edits:
        assert old is None or files[name].count(old) == 1, old
        files[name] = new if old is None else files[name].replace(old, new)
    return files


def inside(prefix, files):
    return {prefix + name: content for name, content in files.items()}


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


class _LegacyName(zipfile.ZipInfo):
    """Is written as the bytes that code page 437 has for it, with no UTF-8 flag."""

    def _encodeFilenameFlags(self):
        return self.filename.encode("cp437"), self.flag_bits


def zipped(files, code_page=None, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in files.items():
            legacy = code_page and _LegacyName(name.encode(code_page).decode("cp437"))
            archive.writestr(legacy or zipfile.ZipInfo(name), content, method)
    return data.getvalue()


def tarred(files, compression="", links=(), link_type=tarfile.SYMTYPE):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode=f"w:{compression}") as archive:
        for name, target in links:
            link = tarfile.TarInfo(name)
            link.type, link.linkname = link_type, target
            archive.addfile(link)
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(as_bytes(content))
            archive.addfile(entry, io.BytesIO(as_bytes(content)))
    return data.getvalue()


def write(folder, files):
    """A name that ends with a slash is a folder."""
    for name, content in files.items():
        path = folder / name
        (path if name.endswith("/") else path.parent).mkdir(parents=True, exist_ok=True)
        if not name.endswith("/"):
            path.write_bytes(as_bytes(content))
    return folder


def check(*arguments, valgrind=False, **variables):
    return subprocess.run(
        [sys.executable, "-B", "-m", "checker", *map(str, arguments)],
        cwd=ROOT,
        env={**os.environ, **({} if valgrind else {"VALGRIND": ""}), **variables},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )


class Marked(NamedTuple):
    mark: float
    report: str
    row: dict


def marked(solutions, *options, **settings):
    """As one class, which uses all cores."""
    with tempfile.TemporaryDirectory(prefix="pmatch-") as scratch:
        download, out = Path(scratch, "class"), Path(scratch, "out")
        for name, files in solutions.items():
            write(download, inside(f"{name}/", files))
        run = check("--class", download, "--out", out, *options, **settings)
        assert run.returncode == 0, run.stderr
        rows = json.loads((out / "marks.json").read_bytes())
        assert sorted(row["student"] for row in rows) == sorted(solutions), rows
        return {
            row["student"]: Marked(row["mark"], (out / row["report"]).read_text("utf-8"), row)
            for row in rows
        }


def graded(report, grade):
    """The titles of the checks with this grade."""
    return [line[7:] for line in report.splitlines() if line.startswith(f"{grade} ")]


class TestCase(unittest.TestCase):
    maxDiff = None

    def folder(self, files=None):
        scratch = tempfile.TemporaryDirectory(prefix="pmatch-")
        self.addCleanup(scratch.cleanup)
        return write(Path(scratch.name), files or {})
