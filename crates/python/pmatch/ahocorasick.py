"""Stands in for pyahocorasick: `from pmatch import ahocorasick`.

The manual lists what differs. New code is faster with `pmatch.Matcher` itself.
"""

from __future__ import annotations

import operator
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, takewhile
from typing import Any, Literal, NoReturn

from ._native import Matcher

EMPTY, TRIE, AHOCORASICK = 0, 1, 2
STORE_INTS, STORE_LENGTH, STORE_ANY = 10, 20, 30
KEY_STRING, KEY_SEQUENCE = 100, 200
MATCH_EXACT_LENGTH, MATCH_AT_MOST_PREFIX, MATCH_AT_LEAST_PREFIX = 0, 1, 2
unicode = True

_ABSENT: Any = object()

# For a string this short, being lazy costs more than it can save.
_SHORT = 256


def _left_out(feature: str, advice: str = "") -> NoReturn:
    raise NotImplementedError(f"pmatch's stand-in for pyahocorasick has no {feature}{advice}")


def _checked(string: object) -> str:
    if not isinstance(string, str):
        raise TypeError(f"string expected, not {type(string).__name__}")
    return string


def load(*_: object) -> NoReturn:
    _left_out("load()", ": use pickle, or pmatch.Matcher.load")


class Automaton:
    """A dictionary of words that, after `make_automaton`, finds them all in a text."""

    def __init__(self, value_type: int = STORE_ANY, key_type: int = KEY_STRING) -> None:
        if value_type not in (STORE_ANY, STORE_INTS, STORE_LENGTH):
            raise ValueError("the store must be STORE_ANY, STORE_INTS or STORE_LENGTH")
        if key_type == KEY_SEQUENCE:
            _left_out("KEY_SEQUENCE")
        if key_type != KEY_STRING:
            raise ValueError("the key type must be KEY_STRING")
        self._store = value_type
        self._values: dict[str, Any] = {}
        self._kind = EMPTY
        # Made when first needed, and dropped when the words change.
        self._matchers: dict[str, Matcher[str, str]] = {}
        self._sorted: list[str] | None = None
        self._version = 0

    @property
    def kind(self) -> int:
        return self._kind

    @property
    def store(self) -> int:
        return self._store

    def add_word(self, key: str, value: Any = _ABSENT) -> bool:
        """Adds a word or changes its value, and says whether the word is new."""
        _checked(key)
        if self._store == STORE_LENGTH:
            value = len(key)
        elif self._store == STORE_INTS:
            value = len(self) + 1 if value is _ABSENT else int(operator.index(value))
        elif value is _ABSENT:
            raise ValueError("a value is required as the second argument")
        if not key:
            return False
        is_new = key not in self._values
        self._values[key] = value
        self._kind = TRIE
        if is_new:
            self._words_changed()
        return is_new

    def remove_word(self, key: str) -> bool:
        """Removes a word, and says whether it was there."""
        is_there = key in self
        if is_there:
            self.pop(key)
        return is_there

    def pop(self, key: str) -> Any:
        """Removes a word and returns its value."""
        value = self._values.pop(_checked(key))
        self._kind = TRIE
        self._words_changed()
        return value

    def clear(self) -> None:
        self._values.clear()
        self._kind = EMPTY
        self._words_changed()

    def make_automaton(self) -> Literal[False] | None:
        """Prepares for searching. Returns False if there is nothing to do."""
        if self._kind != TRIE:
            return False
        self._matcher("all")
        self._kind = AHOCORASICK
        return None

    def iter(
        self, string: str, start: int = 0, end: int | None = None, ignore_white_space: bool = False
    ) -> Iterator[tuple[int, Any]]:
        """Every occurrence in `string[start:end]`, as the index of its last letter and its value."""
        if ignore_white_space:
            _left_out("ignore_white_space", ": use pmatch.Matcher with ignore_chars")
        # Here alone, pyahocorasick takes -1 for the default.
        return self._search("all", string, 0 if start == -1 else start, None if end == -1 else end)

    def iter_long(
        self, string: str, start: int = 0, end: int | None = None
    ) -> Iterator[tuple[int, Any]]:
        """Like `iter`, but only the leftmost longest matches, which never overlap."""
        return self._search("leftmost_longest", string, start, end)

    def find_all(
        self,
        string: str,
        callback: Callable[[int, Any], object],
        start: int = 0,
        end: int | None = None,
    ) -> None:
        """Calls `callback` with each index and value of `iter`."""
        if self._kind == AHOCORASICK:
            for index, value in self._search("all", string, start, end):
                callback(index, value)

    def get(self, key: str, default: Any = _ABSENT) -> Any:
        """The word's value. Without a default, a missing word is a KeyError."""
        value = self._values.get(_checked(key), default)
        if value is _ABSENT:
            raise KeyError(key)
        return value

    def exists(self, key: str) -> bool:
        return key in self

    def match(self, key: str) -> bool:
        """Whether some word begins with `key`."""
        return self._kind != EMPTY and self.longest_prefix(key) == len(key)

    def longest_prefix(self, string: str) -> int:
        """How much of the start of `string` is the start of some word."""
        words = self._sorted_words()
        at = bisect_left(words, _checked(string))
        neighbours = words[max(at - 1, 0) : at + 1]
        return max(
            (sum(takewhile(bool, map(operator.eq, word, string))) for word in neighbours), default=0
        )

    def keys(self, prefix: str = "", *wildcard: object) -> Iterator[str]:
        """The words that begin with `prefix`, in sorted order."""
        if wildcard:
            _left_out("wildcards")
        words = self._sorted_words()
        rest = map(words.__getitem__, range(bisect_left(words, _checked(prefix)), len(words)))
        return takewhile(lambda word: word.startswith(prefix), rest)

    def values(self, prefix: str = "", *wildcard: object) -> Iterator[Any]:
        return map(self._values.__getitem__, self.keys(prefix, *wildcard))

    def items(self, prefix: str = "", *wildcard: object) -> Iterator[tuple[str, Any]]:
        return ((key, self._values[key]) for key in self.keys(prefix, *wildcard))

    def save(self, *_: object) -> NoReturn:
        _left_out("save()", ": use pickle, or pmatch.Matcher.save")

    def dump(self) -> NoReturn:
        _left_out("dump()")

    def get_stats(self) -> NoReturn:
        _left_out("get_stats()")

    def __contains__(self, key: object) -> bool:
        return _checked(key) in self._values

    def __iter__(self) -> Iterator[str]:
        return self.keys()

    def __len__(self) -> int:
        return len(self._values)

    # Pickles outlive releases, so they hold only what defines an automaton, and a subclass's own.
    def __getstate__(self) -> dict[str, Any]:
        derived = ("_matchers", "_sorted", "_version")
        return {name: value for name, value in vars(self).items() if name not in derived}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _matchers={}, _sorted=None, _version=0)
        # `copy.copy` hands over the original's own.
        self._values = dict(self._values)

    def _words_changed(self) -> None:
        self._matchers.clear()
        self._sorted = None
        self._version += 1

    def _sorted_words(self) -> list[str]:
        if self._sorted is None:
            self._sorted = sorted(self._values)
        return self._sorted

    def _matcher(self, kind: Literal["all", "leftmost_longest"]) -> Matcher[str, str]:
        if kind not in self._matchers:
            self._matchers[kind] = Matcher(self._values.keys(), kind)
        return self._matchers[kind]

    def _search(
        self, kind: Literal["all", "leftmost_longest"], string: str, start: int, end: int | None
    ) -> Iterator[tuple[int, Any]]:
        if self._kind != AHOCORASICK:
            raise AttributeError("not an automaton yet: call add_word and then make_automaton")
        start, end, _ = slice(start, end).indices(len(_checked(string)))
        matcher = self._matcher(kind)
        find = matcher.find_all if end - start <= _SHORT else matcher.find_iter
        matches = find(string[start:end])
        return _Search(self._valued(matches, start - 1, self._version))

    def _valued(
        self, matches: Iterable[tuple[str, int, int]], shift: int, version: int
    ) -> Iterator[tuple[int, Any]]:
        for word, _, end in matches:
            if self._version != version:
                raise ValueError("the automaton has changed, so this iterator is no longer valid")
            yield end + shift, self._values[word]


class _Search(chain[tuple[int, Any]]):
    """An iterator as fast as the generator in it, which can also say what it lacks."""

    def set(self, *_: object, **__: object) -> NoReturn:
        _left_out("set() on iterators", ": use pmatch.Matcher.stream")
