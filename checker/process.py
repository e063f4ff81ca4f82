"""Runs a command that may hang, flood its output or leave children behind."""

from __future__ import annotations

import os
import resource
import signal
import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

MOST_OUTPUT_BYTES = 4 << 20

# Takes what `run` does. Returns the status, and the processor time in seconds.
Runner = Callable[[Sequence[str], Path, float], tuple[int, float]]

_runners: list[Runner] = []
_seconds_used = 0.0
_kills = 0


@contextmanager
def through(runner: Runner) -> Iterator[None]:
    """For this long, `run` hands its commands to `runner`, which has a sandbox for them."""
    _runners.append(runner)
    try:
        yield
    finally:
        _runners.pop()


def processor_seconds() -> float:
    """Of all commands so far. The system's count for children lacks those in a sandbox."""
    return _seconds_used


def kills() -> int:
    """How many commands so far were killed: by the clock, or by a system short of memory."""
    return _kills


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
    global _seconds_used, _kills
    # Emptying a file makes ext4 write it to the disk, and making a new one does not.
    for name in ("stdout", "stderr"):
        (folder / name).unlink(missing_ok=True)
    status, used = (_runners[-1] if _runners else _run_as_child)(command, folder, seconds)
    _seconds_used += used
    _kills += status == -signal.SIGKILL
    return status


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _run_as_child(command: Sequence[str], folder: Path, seconds: float) -> tuple[int, float]:
    before = _children_seconds()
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
        return child.wait(), _children_seconds() - before
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        kill_group()
