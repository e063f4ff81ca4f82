"""Makes a failing input as small as it will go."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from typing import Protocol, TypeVar

Item = TypeVar("Item")
Case = TypeVar("Case", bound="Shrinkable")

# Each try of an endless loop uses up a whole time limit.
SHRINK_SECONDS = 3


class Shrinkable(Protocol):
    def smaller(self: Case) -> Iterator[Case]: ...  # noqa: PYI019 (Self needs Python 3.11)


def without_runs(items: tuple[Item, ...]) -> Iterator[tuple[Item, ...]]:
    """`items` with a run left out: all of them, then each half, and so on down to each one."""
    length = len(items)
    while length > 0:
        for start in range(0, len(items), length):
            yield items[:start] + items[start + length :]
        length //= 2


def shrink(case: Case, fails: Callable[[Case], bool]) -> Case:
    """A failing case from which nothing can be left out, or the best found in the time allowed."""
    deadline = time.monotonic() + SHRINK_SECONDS
    while True:
        for candidate in case.smaller():
            if time.monotonic() > deadline:
                return case
            if fails(candidate):
                case = candidate
                break
        else:
            return case
