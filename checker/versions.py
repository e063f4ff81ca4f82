"""Tells which of several versions of a student's work is the latest."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

# Only with the year first, since 01-02-2026 has two readings. A time of day may follow.
DATE = re.compile(
    r"(?<!\d)(20\d\d)[-_.]?(0[1-9]|1[0-2])[-_.]?(0[1-9]|[12]\d|3[01])"
    r"(?:[-_T ]?(\d\d)[-_.:h]?(\d\d)(?:[-_.:]?(\d\d))?)?(?!\d)"
)
BY_NAME_ALONE = "the last by name, as no date tells them apart"


class Version(NamedTuple):
    """`modified` is the time of its newest file, and `saved` of the download that it came in."""

    path: PurePosixPath
    modified: float
    saved: float = 0


def latest(versions: Sequence[Version]) -> tuple[int, str]:
    """Its index, and how that is known. A name counts first, since copying changes the times."""
    dates = [max(DATE.findall(str(version.path)), default=()) for version in versions]
    left = list(range(len(versions)))
    orders: dict[str, Sequence[tuple[object, ...]]] = {
        "the date in its name": dates if all(dates) else [()] * len(dates),
        "the times of its files": [(version.modified,) for version in versions],
        "the time at which it was saved": [(version.saved,) for version in versions],
    }
    for evidence, keys in orders.items():
        best = max(keys[index] for index in left)
        left = [index for index in left if keys[index] == best]
        if len(left) == 1:
            return left[0], f"the latest by {evidence}"
    last = max(left, key=lambda index: _in_natural_order(versions[index].path))
    return last, BY_NAME_ALONE


def _in_natural_order(path: PurePosixPath) -> list[str]:
    """v10 comes after v9, and a browser's second download, `a (1).zip`, after `a.zip`."""
    return [word.zfill(20) if word.isdigit() else word for word in _words(str(path))]


def _words(name: str) -> list[str]:
    return re.findall(r"\d+|[^\W\d]+", re.sub(r"\.[A-Za-z]+(?=[./]|\Z)", "", name))
