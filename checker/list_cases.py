"""Sequences of list operations, and what the driver must report for them."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, product

from .program import Command
from .shrink import without_runs


@dataclass(frozen=True)
class ListCase:
    """Commands of drivers/list.c, as `name` or `name:number`. The first makes the list."""

    steps: tuple[str, ...]

    def __str__(self) -> str:
        return ", ".join(_WORDS.get(name, name).format(n) for name, n, _ in self.commands())

    def commands(self) -> list[Command]:
        parts = (step.partition(":") for step in self.steps)
        return [Command(name, int(number or 0)) for name, _, number in parts]

    def smaller(self) -> Iterator[ListCase]:
        cases = (ListCase((self.steps[0], *steps)) for steps in without_runs(self.steps[1:]))
        return (case for case in cases if case.is_valid())

    def is_valid(self) -> bool:
        try:
            self.report()
        except IndexError:
            return False
        return True

    def report(self) -> list[str]:
        """Raises IndexError if a step removes a node that is not there."""
        numbers = count(1)
        items: list[int] = []
        freed: list[int] = []
        lines = []
        for name, number, _ in self.commands():
            line = ""
            if name in ("init", "given"):
                items = [next(numbers) for _ in range(number)]
            elif name == "append":
                items.append(next(numbers))
            elif name == "prepend":
                items.insert(0, next(numbers))
            elif name == "pop":
                line = f"{items.pop(0) if items else 'NULL'} from "
            elif name == "append-list":
                other = [next(numbers) for _ in range(number)]
                items += other
                line = f"{_shown(other)} onto "
            elif name == "remove":
                items.pop(number)
            elif name == "remove-free":
                freed.append(items.pop(number))
            elif name == "destroy-free":
                freed += items
            line += "destroyed" if name.startswith("destroy") else _shown(items)
            lines.append(line + "".join(f", {item} freed" for item in sorted(freed)))
        return lines


_WORDS = {
    "given": "a list of {}",
    "pop": "pop_first",
    "append-list": "append_list of {}",
    "remove": "remove node {} with LEAVE_DATA",
    "remove-free": "remove node {} with FREE_DATA",
    "destroy": "destroy with LEAVE_DATA",
    "destroy-free": "destroy with FREE_DATA",
}


def _shown(items: list[int]) -> str:
    return f"[{' '.join(map(str, items))}]"


def alone(operations: Sequence[str]) -> list[ListCase]:
    """Each operation on right lists of several lengths, one of them past any likely cap."""
    cases = [ListCase((f"given:{n}", step)) for n in (0, 1, 2, 3) for step in operations]
    cases.append(ListCase(("given:1100", operations[-1])))
    return [case for case in cases if case.is_valid()]


def sequences(start: str, operations: Sequence[str]) -> list[ListCase]:
    """Every three steps of the first three operations, then long random sequences of all."""
    cases = [ListCase((start, *steps)) for steps in product(operations[:3], repeat=3)]
    rng = random.Random(1)
    for _ in range(10):
        case = ListCase((start,))
        for step in rng.choices(operations, k=30):
            longer = ListCase((*case.steps, step))
            case = longer if longer.is_valid() else case
        cases.append(case)
    return [case for case in cases if case.is_valid()]
