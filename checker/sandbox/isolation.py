"""Gives each folder in which commands run a sandbox, where drivers/launcher.c runs them."""

from __future__ import annotations

import math
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from .. import process
from ..display import decoded
from . import view
from .namespaces import WAYS, Way
from .view import Kind, Mount

_CHECKER = Path(__file__).resolve().parent.parent
_SECONDS = 60


class Unavailable(Exception):
    """The argument says why."""


class Isolation(NamedTuple):
    """`shared` is the folder with the driver. Its files can be read, and not the folders in it."""

    way: Way
    mounts: list[Mount]
    shared: Path


def prepare(shared: Path, private: Iterable[Path], ways: Iterable[str] = WAYS) -> Isolation:
    """By the first way in which the compiler is seen to work."""
    if sys.platform != "linux":
        raise Unavailable("it needs Linux")
    compiler = shlex.split(os.environ.get("CC") or "cc")
    _succeed([*compiler, str(_CHECKER / "drivers/launcher.c"), "-o", "launcher"], shared)
    trial = shared / "trial"
    for folder in (trial, shared / "root"):
        folder.mkdir()
    (trial / "a.c").write_text("#include <errno.h>\nint main(void) { return 0; }\n")
    # An installation has the checker, and with it the right solution, under /usr.
    home = Path(os.path.expanduser("~"))
    mounts = view.of_the_system([_CHECKER.parent, home, shared, *private])
    mounts.append(view.shown(_CHECKER / "drivers"))
    reasons = []
    for name in ways:
        isolation = Isolation(WAYS[name], mounts, shared)
        try:
            if not shutil.which(name):
                raise Unavailable("not installed")
            with inside(isolation):
                _succeed([*compiler, "a.c", *shlex.split(os.environ.get("LDLIBS", ""))], trial)
            return isolation
        except Unavailable as reason:
            reasons.append(f"{name}: {str(reason).removeprefix(f'{name}: ')}")
    raise Unavailable("; ".join(reasons))


def _succeed(command: Sequence[str], folder: Path) -> None:
    if process.run(command, folder, _SECONDS) != 0:
        said = decoded(process.read_output(folder / "stderr")).strip().partition("\n")[0]
        raise Unavailable(f"the compiler fails ({said})")


@contextmanager
def inside(isolation: Isolation | None) -> Iterator[None]:
    """For this long, a command writes only in its folder, and sees the `sources` beside that."""
    launchers: dict[Path, _Launcher] = {}

    def run(command: Sequence[str], folder: Path, seconds: float) -> tuple[int, float]:
        if isolation and folder not in launchers:
            launchers[folder] = _Launcher(isolation, folder)
            stack.callback(launchers[folder].close)
            launchers[folder].answer(b"ready")
        result = launchers[folder].run(command, seconds)
        _keep_only_files(folder)
        return result

    with ExitStack() as stack:
        if isolation:
            stack.enter_context(process.through(run))
        yield


def _keep_only_files(folder: Path) -> None:
    """The checker reads and writes here from outside, where a link would lead anywhere."""
    folder.chmod(0o700)
    for entry in list(os.scandir(folder)):
        if entry.is_dir(follow_symlinks=False):
            shutil.rmtree(entry, ignore_errors=True)
        elif not entry.is_file(follow_symlinks=False):
            os.unlink(entry)


class _Launcher:
    def __init__(self, isolation: Isolation, folder: Path) -> None:
        way, mounts, shared = isolation
        files = (p for p in shared.iterdir() if p.is_file() and p.name not in ("stdout", "stderr"))
        own = [view.shown(path) for path in (*files, *folder.parent.glob("sources"))]
        command = way([*mounts, *own, view.shown(folder, Kind.WRITABLE)], shared / "root")
        self._child = subprocess.Popen(
            [*command, str(shared / "launcher"), str(folder)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=view.environment(),
            start_new_session=True,
        )
        assert self._child.stdin and self._child.stdout
        self._requests, self._answers = self._child.stdin, self._child.stdout
        self._is_idle = False

    def run(self, command: Sequence[str], seconds: float) -> tuple[int, float]:
        words = [str(math.ceil(seconds * 1000)), str(len(command)), *command]
        self._is_idle = False
        with suppress(BrokenPipeError):
            self._requests.write(b"".join(os.fsencode(word) + b"\0" for word in words))
            self._requests.flush()
        status, microseconds = map(int, self.answer().split())
        return status, microseconds / 1e6

    def answer(self, start: bytes = b"") -> bytes:
        """The next line that starts so. Other lines are complaints of the sandbox's maker."""
        complaints = []
        for line in self._answers:
            if line.startswith(start):
                self._is_idle = True
                return line
            complaints.append(decoded(line).strip())
        raise Unavailable(complaints[0] if complaints else "the sandbox has ended")

    def close(self) -> None:
        # An idle one ends by itself when its requests do, and its processor time is then counted.
        if not self._is_idle:
            self._child.kill()
        self._child.communicate()
