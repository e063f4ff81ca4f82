"""Runs a command that may hang, flood its output or leave children behind."""

from __future__ import annotations

import os
import signal
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

MOST_OUTPUT_BYTES = 4 << 20


def read_output(path: Path, most: int = MOST_OUTPUT_BYTES) -> bytes:
    """Nothing if there is no such file."""
    try:
        with path.open("rb") as file:
            return file.read(min(most, os.fstat(file.fileno()).st_size))
    except FileNotFoundError:
        return b""


def run(command: Sequence[str], folder: Path, seconds: float) -> int:
    """Returns the status, which is -SIGKILL if the time ran out.

    The output goes to the files `stdout` and `stderr` in `folder`. Only for a main thread.
    """
    # Emptying a file makes ext4 write it to the disk, and making a new one does not.
    for name in ("stdout", "stderr"):
        (folder / name).unlink(missing_ok=True)
    with (folder / "stdout").open("wb") as stdout, (folder / "stderr").open("wb") as stderr:
        child = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            start_new_session=True,
        )

    def kill_group(*_: object) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, signal.SIGKILL)

    # wait(timeout) polls, which would take longer than most of these runs do.
    signal.signal(signal.SIGALRM, kill_group)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        return child.wait()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        kill_group()
