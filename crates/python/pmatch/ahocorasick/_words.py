"""An automaton's words as a sorted list, which answers what pyahocorasick asks of its trie."""

from __future__ import annotations

import operator
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import Any

from ._letters import Strings

MATCH_EXACT_LENGTH, MATCH_AT_MOST_PREFIX, MATCH_AT_LEAST_PREFIX = 0, 1, 2

_LENGTH_TESTS = {
    MATCH_EXACT_LENGTH: operator.eq,
    MATCH_AT_MOST_PREFIX: operator.le,
    MATCH_AT_LEAST_PREFIX: operator.ge,
}

Graph = tuple[list[tuple[int, int]], list[tuple[int, Any, int]], list[tuple[int, int]]]


class SortedWords:
    def __init__(self, words: Iterable[str], letters: Strings) -> None:
        self._words, self._letters = sorted(words), letters
        self.longest = max(map(len, self._words), default=0) // letters.width

    def longest_prefix(self, text: str) -> int:
        at = bisect_left(self._words, text)
        neighbours = self._words[max(at - 1, 0) : at + 1]
        return max((self._shared(word, text) for word in neighbours), default=0)

    def starting_with(self, prefix: str) -> Iterator[str]:
        words = self._words
        rest = map(words.__getitem__, range(bisect_left(words, prefix), len(words)))
        return takewhile(lambda word: word.startswith(prefix), rest)

    def like(self, pattern: str, wildcard: str, how: int) -> Iterator[str]:
        """The words that agree with `pattern` wherever it has no wildcard, and have a length to suit."""
        if len(wildcard) != self._letters.width:
            raise ValueError("Wildcard must be a single character")
        if how not in _LENGTH_TESTS:
            raise ValueError(
                "The optional how third argument must be one of: MATCH_EXACT_LENGTH, "
                "MATCH_AT_LEAST_PREFIX or MATCH_AT_MOST_PREFIX"
            )
        split, has_length = self._letters.split, _LENGTH_TESTS[how]
        wanted = split(pattern)
        fixed = list(takewhile(wildcard.__ne__, wanted))
        # A word that is shorter than the pattern need share only its first letter.
        start = "".join(fixed[:1] if how == MATCH_AT_MOST_PREFIX else fixed)
        return (
            word
            for word in self.starting_with(start)
            if has_length(len(word), len(pattern))
            and all(want in (wildcard, letter) for want, letter in zip(wanted, split(word)))
        )

    def count_nodes(self) -> int:
        """How many nodes their trie has, with the root."""
        pairs = zip(["", *self._words], self._words)
        width = self._letters.width
        return 1 + sum(len(word) // width - self._shared(before, word) for before, word in pairs)

    def graph(self, has_failure_links: bool) -> Graph:
        """The nodes, edges and failure links of their trie. The root is node 0."""
        children: list[dict[str, int]] = [{}]
        ends = set()
        for word in self._words:
            node = 0
            for letter in self._letters.split(word):
                node = children[node].setdefault(letter, len(children))
                if node == len(children):
                    children.append({})
            ends.add(node)
        nodes = [(node, int(node in ends)) for node in range(len(children))]
        edges = [
            (node, self._letters.label(letter), child)
            for node, onward in enumerate(children)
            for letter, child in onward.items()
        ]
        return nodes, edges, _failure_links(children) if has_failure_links else []

    def _shared(self, one: str, other: str) -> int:
        """How many letters they begin with in common."""
        return sum(takewhile(bool, map(operator.eq, one, other))) // self._letters.width


def _failure_links(children: list[dict[str, int]]) -> list[tuple[int, int]]:
    links = dict.fromkeys(children[0].values(), 0)
    queue = list(links)
    for node in queue:
        for letter, child in children[node].items():
            link = links[node]
            while link and letter not in children[link]:
                link = links[link]
            links[child] = children[link].get(letter, 0)
            queue.append(child)
    return list(links.items())
