"""Remembers each student's outcome, for as long as nothing that it depends on has changed."""

from __future__ import annotations

import hashlib
import json
import os
import shlex
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from .. import process
from ..grading import Outcome, Setup
from ..roster import Student
from ..sandbox import view
from ..submission import Submission
from ..verdict import Grade, Verdict

_CHECKER = Path(__file__).resolve().parent.parent


class Cache:
    """Weights and overrides are applied to an outcome, so changing them needs no new one."""

    def __init__(self, folder: Path, setup: Setup, is_isolated: bool) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._folder = folder
        options = setup._replace(driver_folder=Path())
        self._conditions = _digest([_own_code(), _tools(setup.driver_folder), options, is_isolated])

    def get(self, student: Student, submission: Submission) -> Outcome | None:
        # Whatever is wrong with the file, the submission is marked again.
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
            key, fields = json.loads(self._path(student).read_bytes())
            if key == self._key(submission):
                kept = Outcome(*fields)
                return kept._replace(verdicts=_revived(kept.verdicts), advice=_revived(kept.advice))
        return None

    def put(self, student: Student, submission: Submission, outcome: Outcome) -> None:
        text = json.dumps([self._key(submission), outcome], default=lambda grade: grade.value)
        self._path(student).write_text(text, encoding="ascii")

    def _path(self, student: Student) -> Path:
        return self._folder / f"{_digest(student)}.json"

    def _key(self, submission: Submission) -> str:
        # The order of the files is that of an archive, and may change with each download.
        parts = [sorted(part.items()) if isinstance(part, dict) else part for part in submission]
        return _digest([self._conditions, parts])


def _revived(verdicts: dict[str, Any]) -> dict[str, Verdict]:
    """From the lists that JSON makes of them."""
    return {
        name: Verdict(Grade(grade), credit, details or (), *rest)
        for name, (grade, credit, details, *rest) in verdicts.items()
    }


def _digest(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:32]


def _own_code() -> list[bytes]:
    files = [*_CHECKER.rglob("*"), *(_CHECKER.parent / "include").rglob("*.h")]
    sources = (path for path in sorted(files) if path.suffix in (".py", ".c", ".h"))
    return [path.read_bytes() for path in sources if path.parent.name != "tests"]


def _tools(scratch: Path) -> list[object]:
    """Their versions, or else the sizes and times of their files."""
    compiler = shlex.split(os.environ.get("CC") or "cc")
    libraries = shlex.split(os.environ.get("LDLIBS", ""))
    process.run(["env", "LC_ALL=C", *compiler, "--version"], scratch, 60)
    facts: list[object] = [compiler, libraries, process.read_output(scratch / "stdout")]
    facts += [os.environ.get(name) for name in view.SEARCH_PATHS]
    programs = map(shutil.which, (os.environ.get("VALGRIND", "valgrind"), "addr2line", *compiler))
    for path in (*programs, *libraries):
        if path and os.path.isfile(path):
            facts.append((os.path.getsize(path), os.path.getmtime(path)))
    return facts
