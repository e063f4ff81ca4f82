"""The folder of marks, which knows what the last run wrote and so what someone has edited since."""

from __future__ import annotations

import hashlib
import json
from contextlib import suppress
from itertools import count
from pathlib import Path

from ..display import listed
from ..names import on_disk
from . import overrides, tables

STATE = ".pmatch-check"


class Folder:
    """`last_marks` are those of the last run, by student. `outcomes` is a folder for the cache."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.outcomes = path / STATE / "outcomes"
        self._state = path / STATE / "written.json"
        self._digests: dict[str, str] = {}
        self.last_marks: dict[str, float | None] = {}
        with suppress(FileNotFoundError, ValueError, LookupError, TypeError):
            state = json.loads(self._state.read_bytes())
            self._digests, self.last_marks = dict(state["files"]), dict(state["marks"])
        self._state.parent.mkdir(parents=True, exist_ok=True)
        with suppress(FileExistsError), (path / overrides.FILE).open("xb") as file:
            file.write(tables.as_csv([overrides.COLUMNS]))
        # Excel locks a file that it has open, and that is better learnt now than at the end.
        for name in ("marks.csv", "worksheet.csv"):
            if (path / name).exists():
                (path / name).open("a").close()

    def set_aside_edits(self, files: dict[str, bytes]) -> list[str]:
        """Renames what `files` would replace, unless the checker wrote it. Returns notes."""
        kept = []
        for name, content in files.items():
            path = self.path / on_disk(name)
            if path.exists() and not self.is_ours(name) and path.read_bytes() != content:
                copies = (path.with_stem(f"{path.stem}.edited-{n}") for n in count(1))
                copy = next(copy for copy in copies if not copy.exists())
                kept.append(path.rename(copy).relative_to(self.path))
        advice = f"the new marks leave out such edits, so put them in {overrides.FILE}"
        return [f"what was edited is kept as {listed(kept)}; {advice}"] if kept else []

    def write(self, files: dict[str, bytes], marks: dict[str, float | None]) -> None:
        """Also removes what the last run wrote and this does not, lest old marks be uploaded."""
        for name in [name for name in self._digests if name not in files]:
            if not name.startswith("reports/") and self.is_ours(name):
                (self.path / on_disk(name)).unlink()
                del self._digests[name]
        try:
            for name, content in files.items():
                path = self.path / on_disk(name)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
                self._digests[name] = _digest(content)
        finally:
            self._state.write_text(json.dumps({"files": self._digests, "marks": marks}))

    def is_ours(self, name: str) -> bool:
        """Whether the file is there, and just as the checker wrote it."""
        path = self.path / on_disk(name)
        is_inside = path.is_file() and path.parent.resolve().is_relative_to(self.path.resolve())
        return is_inside and _digest(path.read_bytes()) == self._digests.get(name)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
