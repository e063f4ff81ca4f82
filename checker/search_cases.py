"""Patterns and texts, and the trace and matches that the exercise defines for them.

The answers come from the definitions by brute force, so they share no code with any automaton.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from .shrink import without_runs

Strings = tuple[str, ...]


class Match(NamedTuple):
    pattern: str
    start: int
    end: int
    state: int


def command(name: str, argument: str) -> str:
    """A command of drivers/automaton.c. Each character stands for one byte."""
    return f"{name}:{argument.encode('latin-1').hex()}"


@dataclass(frozen=True)
class SearchCase:
    """Distinct patterns, and the texts that are searched for them one after another."""

    patterns: Strings
    texts: Strings

    def __str__(self) -> str:
        patterns, texts = (" ".join(f'"{s}"' for s in part) for part in (self.patterns, self.texts))
        return f"patterns {patterns}" + (f", text {texts}" if texts else "")

    def commands(self, search: str = "search") -> list[str]:
        adds = [command("add", pattern) for pattern in self.patterns]
        return ["init", *adds, "make", *(command(search, text) for text in self.texts)]

    def smaller(self) -> Iterator[SearchCase]:
        for texts in _smaller(self.texts):
            yield SearchCase(self.patterns, texts)
        for patterns in _smaller(self.patterns):
            if patterns and len(set(patterns)) == len(patterns):
                yield SearchCase(patterns, self.texts)
        # A match survives the loss of a letter only if the pattern and the text both lose it.
        for pattern in self.patterns:
            for shorter in {pattern[1:], pattern[:-1]} - {"", *self.patterns}:
                yield SearchCase(
                    tuple(shorter if other == pattern else other for other in self.patterns),
                    tuple(text.replace(pattern, shorter) for text in self.texts),
                )

    @cached_property
    def states(self) -> dict[str, int]:
        """The id of each prefix of a pattern."""
        states = {"": 0}
        for pattern in self.patterns:
            for length in range(1, len(pattern) + 1):
                states.setdefault(pattern[:length], len(states))
        return states

    def _state_after(self, text: str) -> int:
        suffixes = (text[start:] for start in range(len(text) + 1))
        return next(self.states[suffix] for suffix in suffixes if suffix in self.states)

    def trie_lines(self) -> list[str]:
        lines = []
        for label, state in self.states.items():
            if label:
                edge = f"{self.states[label[:-1]]} -> {label[-1]} -> {state}"
                lines += [f"Allocating state {state}", edge]
        return lines

    def failure_lines(self) -> dict[str, int]:
        """Each line and its state's depth: breadth first, siblings in insertion order."""

        def rank(label: str) -> tuple[int, list[int]]:
            return len(label), [self.states[label[:end]] for end in range(len(label) + 1)]

        return {
            f"Setting f({self.states[label]}) = {self._state_after(label[1:])}": len(label)
            for label in sorted(self.states, key=rank)
            if len(label) > 1
        }

    def matches(self) -> list[Match]:
        longest_first = sorted(self.patterns, key=len, reverse=True)
        return [
            Match(pattern, end - len(pattern), end - 1, self._state_after(text[:end]))
            for text in self.texts
            for end in range(1, len(text) + 1)
            for pattern in longest_first
            if text.endswith(pattern, 0, end)
        ]


def _smaller(strings: Strings) -> Iterator[Strings]:
    yield from without_runs(strings)
    for index, string in enumerate(strings):
        for letters in without_runs(tuple(string)):
            if letters:
                yield (*strings[:index], "".join(letters), *strings[index + 1 :])


WORKED_EXAMPLE = SearchCase(("a", "abc", "bca", "cab", "acb"), ("xyzabcabde",))


def searches() -> list[SearchCase]:
    """Small cases first, since a failure among them is the quickest to shrink."""
    rng = random.Random(1)

    def word(letters: str, longest: int) -> str:
        return "".join(rng.choices(letters, k=rng.randint(1, longest)))

    def case(letters: str, count: int, longest: int) -> SearchCase:
        patterns = tuple(dict.fromkeys(word(letters, longest) for _ in range(count)))
        pieces = (rng.choice(patterns) + word(letters, 3)[1:] for _ in range(4))
        return SearchCase(patterns, (word(letters + "x", 8) + "".join(pieces),))

    return [
        SearchCase(("a",), ("a",)),
        SearchCase(("a",), ("b",)),
        SearchCase(("a",), ("a", "ba")),
        SearchCase(("ab", "b"), ("a", "b", "aab")),
        SearchCase(("aaa", "aa", "a"), ("aaaa",)),
        SearchCase(("abcd", "bce", "cd"), ("abcd",)),
        SearchCase(("he", "she", "his", "hers"), ("ushers",)),
        SearchCase(("\xff\x80", "\xff", "\x80"), ("\xff\x80",)),
        *(case("ab" if size % 2 else "abc", 2 + size // 6, 3 + size // 8) for size in range(40)),
        *(case(letters, 5, 4) for letters in ("aA 0", "%sd", "a\x80\xff", "\x01\x7f~")),
        SearchCase(("ab" * 150,), ("ab" * 152,)),
        case("abcdefghijklmnopqrstuvwxyz", 300, 8),
    ]
