"""Patterns and texts, and the states, trace and matches that the exercise defines for them.

The answers come from the definitions by brute force, so they share no code with any automaton.
"""

from __future__ import annotations

import random
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import cycle
from string import ascii_lowercase
from typing import NamedTuple

from .display import as_text
from .program import Command
from .shrink import without_runs

Strings = tuple[str, ...]


class Match(NamedTuple):
    pattern: str
    start: int
    end: int
    state: str

    def __str__(self) -> str:
        state = f" in state {self.state}" if self.state else ""
        return f"{self.pattern} from {self.start} to {self.end}{state}"


@dataclass(frozen=True)
class SearchCase:
    """Distinct patterns, and the texts that are searched for them one after another.

    Each character stands for one byte. The `after_` strings lie in memory past the n bytes.
    """

    patterns: Strings
    texts: Strings
    after_pattern: str = ""
    after_text: str = ""

    def __str__(self) -> str:
        def shown(strings: Strings, after: str, between: str = " ") -> str:
            return between.join(
                f'"{as_text(string + after)}"' + f" with n = {len(string)}" * bool(after)
                for string in strings
            )

        texts = f", text {shown(self.texts, self.after_text, ', then ')}" if self.texts else ""
        return f"patterns {shown(self.patterns, self.after_pattern)}{texts}"

    def additions(self) -> list[Command]:
        adds = (Command("add", len(word), word + self.after_pattern) for word in self.patterns)
        return [Command("init"), *adds]

    def commands(self, *then: str) -> list[Command]:
        searches = (Command("search", len(text), text + self.after_text) for text in self.texts)
        return [*self.additions(), Command("make"), *searches, *map(Command, then)]

    def explanation(self, *options: str) -> list[str]:
        """The commands that show the right answer, unless they would be too long to type."""
        strings = (*self.patterns, *self.texts)
        if sum(len(string) + 4 for string in strings) > 100:
            return []
        escapes = ["--escapes"] * any("\\" in _typed(string) for string in strings)
        words = ["pmatch explain ac", *options, *escapes]
        words += (f"-e {_typed(pattern)}" for pattern in self.patterns)
        endings = [f" --text {_typed(text)}" for text in self.texts] or [""]
        return [f"the right answer: {' '.join(words)}{ending}" for ending in endings]

    def plain(self) -> SearchCase:
        """The same with none of the difficulties of a hard input, as far as there are letters."""
        symbols = dict.fromkeys("".join((*self.patterns, *self.texts)))
        letters = {ord(symbol): letter for symbol, letter in zip(symbols, cycle(ascii_lowercase))}
        patterns = dict.fromkeys(pattern.translate(letters) for pattern in self.patterns)
        return SearchCase(tuple(patterns), tuple(text.translate(letters) for text in self.texts))

    def _with(self, patterns: Strings, texts: Strings) -> SearchCase:
        return SearchCase(patterns, texts, self.after_pattern, self.after_text)

    def smaller(self) -> Iterator[SearchCase]:
        for texts in without_runs(self.texts):
            yield self._with(self.patterns, texts)
        for patterns in filter(None, without_runs(self.patterns)):
            yield self._with(patterns, self.texts)
        for texts in _shortened(self.texts):
            yield self._with(self.patterns, texts)
        for patterns in _shortened(self.patterns):
            if len(set(patterns)) == len(patterns):
                yield self._with(patterns, self.texts)
        # A match survives the loss of a letter only if the pattern and the text both lose it.
        for pattern in self.patterns:
            for shorter in sorted({pattern[1:], pattern[:-1]} - {"", *self.patterns}):
                yield self._with(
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

    def _longest_known_suffix(self, text: str) -> str:
        suffixes = (text[first.start() :] for first in self._first_letters.finditer(text))
        return next((suffix for suffix in suffixes if suffix in self.states), "")

    @cached_property
    def _first_letters(self) -> re.Pattern[str]:
        return re.compile(f"[{re.escape(''.join(sorted({word[0] for word in self.patterns})))}]")

    @cached_property
    def failures(self) -> dict[str, str]:
        """Each state's failure state, by their labels: breadth first, siblings as inserted."""
        place = {"": 0}
        for depth in range(1, max(map(len, self.patterns)) + 1):
            level = {pattern[:depth] for pattern in self.patterns if len(pattern) >= depth}
            for label in sorted(level, key=lambda label: (place[label[:-1]], self.states[label])):
                place[label] = len(place)
        return {label: self._longest_known_suffix(label[1:]) for label in place if label}

    @cached_property
    def matches(self) -> list[Match]:
        """Text by text, by end, and then longest first."""
        longest = max(map(len, self.patterns))
        matches = []
        for text in self.texts:
            found = [(at + len(p), at, p) for p in self.patterns for at in _places(p, text)]
            for end, start, pattern in sorted(found):
                state = self._longest_known_suffix(text[max(0, end - longest) : end])
                matches.append(Match(pattern, start, end - 1, str(self.states[state])))
        return matches


def _typed(string: str) -> str:
    """For a shell, and for --escapes if it has more than letters and digits."""
    escaped = re.sub("[^A-Za-z0-9]", lambda symbol: f"\\x{ord(symbol[0]):02x}", string)
    return string if string and escaped == string else f"'{escaped}'"


def _places(pattern: str, text: str) -> Iterator[int]:
    at = -1
    while (at := text.find(pattern, at + 1)) >= 0:
        yield at


def _shortened(strings: Strings) -> Iterator[Strings]:
    for index, string in enumerate(strings):
        for letters in filter(None, without_runs(tuple(string))):
            yield (*strings[:index], "".join(letters), *strings[index + 1 :])


WORKED_EXAMPLE = SearchCase(("a", "abc", "bca", "cab", "acb"), ("xyzabcabde",))


@cache
def ordinary_cases() -> list[SearchCase]:
    """Small ones in plain letters. The smallest come first, being the quickest to shrink."""
    rng = random.Random(1)

    def word(letters: str, longest: int) -> str:
        return "".join(rng.choices(letters, k=rng.randint(1, longest)))

    def case(letters: str, count: int, longest: int) -> SearchCase:
        patterns = tuple(dict.fromkeys(word(letters, longest) for _ in range(count)))
        pieces = (rng.choice(patterns) + word(letters, 3)[1:] for _ in range(4))
        return SearchCase(patterns, (word(letters + "x", 8) + "".join(pieces),))

    return [
        SearchCase(("a",), ("a",)),
        SearchCase(("a",), ("b", "a", "ba")),
        SearchCase(("ab", "b"), ("a", "b", "aab")),
        SearchCase(("aaa", "aa", "a"), ("aaaa",)),
        SearchCase(("abcd", "bce", "cd"), ("abcd",)),
        SearchCase(("he", "she", "his", "hers"), ("ushers",)),
        WORKED_EXAMPLE,
        *(case("ab" if size % 2 else "abc", 3 + size // 6, 3 + size // 7) for size in range(33)),
    ]
