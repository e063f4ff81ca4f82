"""The commands that make a sandbox out of Linux's namespaces, each from the same mounts."""

from __future__ import annotations

import os
import shlex
from collections.abc import Callable, Sequence
from pathlib import Path

from .view import Kind, Mount

# Takes the mounts, and an empty folder to build on. The command to run inside is added at the end.
Way = Callable[[Sequence[Mount], Path], list[str]]

_OPTIONS = {
    Kind.READABLE: "--ro-bind",
    Kind.WRITABLE: "--bind",
    Kind.DEVICE: "--dev-bind",
    Kind.LINK: "--symlink",
}


def _bubblewrap(mounts: Sequence[Mount], _: Path) -> list[str]:
    command = ["bwrap", "--unshare-all", "--die-with-parent", "--as-pid-1", "--cap-drop", "ALL"]
    for kind, source, path in mounts:
        command += ["--tmpfs", path] if kind is Kind.EMPTY else [_OPTIONS[kind], source, path]
    return [*command, "--proc", "/proc", "--remount-ro", "/proc", "--remount-ro", "/", "--"]


def _util_linux(mounts: Sequence[Mount], root: Path) -> list[str]:
    """Every Linux has these programs. Without capabilities there is no way out of the chroot."""
    steps = [["mount", "-t", "tmpfs", "none", str(root)]]
    for kind, source, path in mounts:
        place = f"{root}{path}"
        if kind is Kind.LINK:
            steps.append(["ln", "-s", source, place])
        elif kind is Kind.EMPTY:
            steps.append(["mount", "-t", "tmpfs", "-o", "X-mount.mkdir", "none", place])
        else:
            steps.append(["folder" if os.path.isdir(source) else "file", place])
            steps.append(["mount", "--rbind", source, place])
            if kind is Kind.READABLE:
                steps.append(["mount", "-o", "remount,bind,ro", place])
    steps.append(["mount", "-t", "proc", "-o", "ro,X-mount.mkdir", "none", f"{root}/proc"])
    steps.append(["mount", "-o", "remount,bind,ro", str(root)])
    drop = "setpriv --no-new-privs --inh-caps=-all --bounding-set=-all"
    script = [
        'PATH="$PATH:/usr/sbin:/sbin"',
        'folder() { [ -d "$1" ] || mkdir -p "$1"; }',
        'file() { folder "${1%/*}"; [ -e "$1" ] || : >"$1"; }',
        *map(shlex.join, steps),
        f'exec chroot {shlex.quote(str(root))} {drop} "$@"',
    ]
    spaces = ["--map-root-user", "--mount", "--net", "--ipc", "--uts", "--pid", "--kill-child"]
    return ["unshare", *spaces, "sh", "-ec", "\n".join(script), "sh"]


WAYS: dict[str, Way] = {"bwrap": _bubblewrap, "unshare": _util_linux}
