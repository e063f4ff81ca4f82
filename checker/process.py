"""Runs a command that may hang, flood its output or leave children behind."""

from __future__ import annotations

import os
import signal
import subprocess
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

MOST_OUTPUT_BYTES = 4 << 20

_ENDINGS: dict[int, str] = {
    signal.SIGPROF: "ran out of time: an endless loop?",
    signal.SIGKILL: "ran out of time: an endless loop?",
    signal.SIGXFSZ: "wrote too much: an endless loop?",
}


class Ended(NamedTuple):
    """The output has a character for each byte. `trouble` is empty after a normal end."""

    stdout: str
    stderr: str
    trouble: str


def read_output(path: Path) -> str:
    with path.open("rb") as file:
        return file.read(MOST_OUTPUT_BYTES).decode("latin-1")


def run(command: Sequence[str], folder: Path, seconds: float, **variables: str) -> Ended:
    with (folder / "stdout").open("wb") as stdout, (folder / "stderr").open("wb") as stderr:
        child = subprocess.Popen(
            command,
            cwd=folder,
            env={**os.environ, "LC_ALL": "C", **variables},
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            start_new_session=True,
        )

    def kill_group() -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, signal.SIGKILL)

    # wait(timeout) polls, which would take longer than most of these runs do.
    timer = threading.Timer(seconds, kill_group)
    timer.start()
    try:
        status = child.wait()
    finally:
        timer.cancel()
        kill_group()
    return Ended(read_output(folder / "stdout"), read_output(folder / "stderr"), _trouble(status))


def _trouble(status: int) -> str:
    if status < 0:
        return _ENDINGS.get(-status) or f"crashed: {signal.strsignal(-status)}"
    return f"exited with status {status}" if status else ""
