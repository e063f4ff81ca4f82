"""Makes a failing case smaller, so that a student can follow it by hand."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Protocol, TypeVar

Item = TypeVar("Item")
Case = TypeVar("Case", bound="Shrinkable")

# A count and not a time, so that a busy machine writes the same report.
MOST_TRIES = 120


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
    """A failing case from which nothing can be left out, or the best found in MOST_TRIES."""
    tried: set[Case] = set()
    while True:
        for candidate in case.smaller():
            if len(tried) >= MOST_TRIES:
                return case
            if candidate not in tried:
                tried.add(candidate)
                if fails(candidate):
                    case = candidate
                    break
        else:
            return case
