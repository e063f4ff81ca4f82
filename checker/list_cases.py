"""Sequences of list operations, and what the list's driver must report for them."""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, product

from .shrink import without_runs


@dataclass(frozen=True)
class ListCase:
    """Commands of drivers/list.c."""

    steps: tuple[str, ...]

    def __str__(self) -> str:
        return ", ".join(self.commands())

    def commands(self) -> list[str]:
        return ["init", *self.steps]

    def smaller(self) -> Iterator[ListCase]:
        cases = (ListCase(steps) for steps in without_runs(self.steps))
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
        for command in self.commands():
            name, _, argument = command.partition(":")
            line = ""
            if name == "append":
                items.append(next(numbers))
            elif name == "prepend":
                items.insert(0, next(numbers))
            elif name == "pop":
                line = f"{items.pop(0) if items else 'NULL'} from "
            elif name == "append-list":
                other = [next(numbers) for _ in range(int(argument))]
                items += other
                line = f"{_shown(other)} onto "
            elif name == "remove":
                items.pop(int(argument))
            elif name == "remove-free":
                freed.append(items.pop(int(argument)))
            elif name == "destroy-free":
                freed += items
            line += "destroyed" if name.startswith("destroy") else _shown(items)
            lines.append(line + "".join(f", {item} freed" for item in sorted(freed)))
        return lines


def _shown(items: list[int]) -> str:
    return f"[{' '.join(map(str, items))}]"


def sequences(*operations: str) -> list[ListCase]:
    """Each sequence of up to three operations, then some long ones."""
    choices = ("append", "prepend", *operations)
    cases = [ListCase(steps) for n in range(4) for steps in product(choices, repeat=n)]
    rng = random.Random(1)
    for _ in range(10):
        case = ListCase(("append",) * 3)
        for step in rng.choices(choices, k=30):
            longer = ListCase((*case.steps, step))
            case = longer if longer.is_valid() else case
        cases.append(case)
    return [case for case in cases if case.is_valid()]


def destructions() -> list[ListCase]:
    modes = ("destroy", "destroy-free")
    return [ListCase(("append",) * length + (mode,)) for length in range(5) for mode in modes]
