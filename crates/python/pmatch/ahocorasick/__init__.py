"""Stands in for pyahocorasick: `from pmatch import ahocorasick`.

The manual lists what differs. New code is faster with `pmatch.Matcher` itself.
"""

from __future__ import annotations

import operator
import os
import sys
from collections.abc import Callable, Iterator
from typing import Any, Literal

from .._native import Matcher
from . import _file, _letters, _words
from ._iterators import Checked, Kind, Search

EMPTY, TRIE, AHOCORASICK = 0, 1, 2
STORE_INTS, STORE_LENGTH, STORE_ANY = 10, 20, 30
KEY_STRING, KEY_SEQUENCE = 100, 200
MATCH_EXACT_LENGTH = _words.MATCH_EXACT_LENGTH
MATCH_AT_MOST_PREFIX = _words.MATCH_AT_MOST_PREFIX
MATCH_AT_LEAST_PREFIX = _words.MATCH_AT_LEAST_PREFIX
unicode = True

_ABSENT: Any = object()
_LETTERS = {KEY_STRING: _letters.Strings(), KEY_SEQUENCE: _letters.Sequences()}


def _check_file_arguments(path: object, convert: object, needs_convert: bool) -> None:
    if path is _ABSENT or needs_convert == (convert is _ABSENT):
        expected = "two arguments" if needs_convert else "one argument"
        raise ValueError(f"expected exactly {expected}")
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError("the first argument must be a string or a path")
    if needs_convert and not callable(convert):
        raise TypeError("the second argument must be a callable object")


def load(path: _file.Path = _ABSENT, deserializer: Callable[[bytes], Any] = _ABSENT) -> Automaton:
    """Reads what `Automaton.save` wrote. `deserializer` turns bytes into a value of `STORE_ANY`."""
    _check_file_arguments(path, deserializer, True)
    settings, values = _file.read(path)
    kinds = [(kind,) for kind in (EMPTY, TRIE, AHOCORASICK)]
    if type(settings) is not tuple or len(settings) != 3 or settings[:1] not in kinds:
        raise ValueError(f"{os.fspath(path)} has settings that no Automaton has")
    automaton = Automaton(*settings[1:])
    if automaton.store == STORE_ANY:
        values = {word: deserializer(value) for word, value in values.items()}
    automaton._kind, automaton._values = settings[0], values
    return automaton


class Automaton:
    """A dictionary of words that, after `make_automaton`, finds them all in a text."""

    # For the pickles of a release that had no other.
    _key_type = KEY_STRING

    def __init__(self, value_type: int = STORE_ANY, key_type: int = KEY_STRING) -> None:
        if value_type not in (STORE_ANY, STORE_INTS, STORE_LENGTH):
            raise ValueError("store value must be one of STORE_ANY, STORE_INTS or STORE_LENGTH")
        if key_type not in _LETTERS:
            raise ValueError("key_type must have value KEY_STRING or KEY_SEQUENCE")
        self._store, self._key_type, self._letters = value_type, key_type, _LETTERS[key_type]
        self._values: dict[str, Any] = {}
        self._kind = EMPTY
        # Made when first needed, and dropped when the words change.
        self._matchers: dict[Kind, Matcher[str, Any]] = {}
        self._sorted: _words.SortedWords | None = None
        self._version = 0

    @property
    def kind(self) -> int:
        return self._kind

    @property
    def store(self) -> int:
        return self._store

    def add_word(self, key: Any, value: Any = _ABSENT) -> bool:
        """Adds a word or changes its value, and says whether the word is new."""
        word = self._letters.encode(key)
        if self._store == STORE_LENGTH:
            value = len(key)
        elif self._store == STORE_INTS:
            value = len(self) + 1 if value is _ABSENT else int(operator.index(value))
        elif value is _ABSENT:
            raise ValueError("a value is required as the second argument")
        if not word:
            return False
        is_new = word not in self._values
        self._values[word] = value
        self._kind = TRIE
        if is_new:
            self._words_changed()
        return is_new

    def remove_word(self, key: Any) -> bool:
        """Removes a word, and says whether it was there."""
        is_there = key in self
        if is_there:
            self.pop(key)
        return is_there

    def pop(self, key: Any) -> Any:
        """Removes a word and returns its value."""
        value = self.get(key)
        del self._values[self._letters.encode(key)]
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
        self._version += 1
        return None

    def iter(
        self, string: Any, start: int = 0, end: int | None = None, ignore_white_space: bool = False
    ) -> Search:
        """Every occurrence in `string[start:end]`, as the index of its last letter and its value."""
        # Here alone, pyahocorasick takes -1 for the default.
        start, end = 0 if start == -1 else start, None if end == -1 else end
        return self._search("all", string, start, end, ignore_white_space)

    def iter_long(self, string: Any, start: int = 0, end: int | None = None) -> Search:
        """Like `iter`, but only the leftmost longest matches, which never overlap."""
        return self._search("leftmost_longest", string, start, end, False)

    def find_all(
        self,
        string: Any,
        callback: Callable[[int, Any], object],
        start: int = 0,
        end: int | None = None,
    ) -> None:
        """Calls `callback` with each index and value of `iter`."""
        if self._kind != AHOCORASICK:
            return
        if not callable(callback):
            raise TypeError("The callback argument must be a callable such as a function.")
        for index, value in self._search("all", string, start, end, False):
            callback(index, value)

    def get(self, key: Any, default: Any = _ABSENT) -> Any:
        """The word's value. Without a default, a missing word is a KeyError."""
        value = self._values.get(self._letters.encode(key), default)
        if value is _ABSENT:
            raise KeyError(key)
        return value

    def exists(self, key: Any) -> bool:
        return key in self

    def match(self, key: Any) -> bool:
        """Whether some word begins with `key`."""
        return self._kind != EMPTY and self.longest_prefix(key) == len(key)

    def longest_prefix(self, string: Any) -> int:
        """How much of the start of `string` is the start of some word."""
        return self._sorted_words().longest_prefix(self._letters.encode(string))

    def keys(
        self, prefix: Any = None, wildcard: Any = None, how: int = MATCH_EXACT_LENGTH
    ) -> Iterator[Any]:
        """The words that begin with `prefix`, in sorted order.

        With a `wildcard`, that letter in `prefix` stands for any, and `how` says how long a word
        must be beside `prefix`.
        """
        return Checked(self, map(self._letters.decode, self._select(prefix, wildcard, how)))

    def values(
        self, prefix: Any = None, wildcard: Any = None, how: int = MATCH_EXACT_LENGTH
    ) -> Iterator[Any]:
        return Checked(self, map(self._values.__getitem__, self._select(prefix, wildcard, how)))

    def items(
        self, prefix: Any = None, wildcard: Any = None, how: int = MATCH_EXACT_LENGTH
    ) -> Iterator[tuple[Any, Any]]:
        words, decode = self._select(prefix, wildcard, how), self._letters.decode
        return Checked(self, ((decode(word), self._values[word]) for word in words))

    def save(
        self, path: _file.Path = _ABSENT, serializer: Callable[[Any], bytes] = _ABSENT
    ) -> None:
        """Writes a file for `load`, atomically. `serializer` turns a value of `STORE_ANY` into bytes."""
        _check_file_arguments(path, serializer, self._store == STORE_ANY)
        values = self._values
        if self._store == STORE_ANY:
            values = {word: serializer(value) for word, value in values.items()}
            if not all(type(value) is bytes for value in values.values()):
                raise TypeError("serializer must return bytes object")
        _file.write(path, (self._kind, self._store, self._key_type), values)

    def dump(self) -> _words.Graph | None:
        """The trie of the words: `(node, ends a word)`, `(node, letter, child)` and `(node, link)`.

        The last list, of failure links, is empty before `make_automaton`.
        """
        return (
            None if self._kind == EMPTY else self._sorted_words().graph(self._kind == AHOCORASICK)
        )

    def get_stats(self) -> dict[str, int]:
        """The counts are those of the words' trie. The sizes are the bytes that this takes instead."""
        words = self._sorted_words()
        nodes, size = (0, 0) if self._kind == EMPTY else (words.count_nodes(), self._size())
        return {
            "nodes_count": nodes,
            "words_count": len(self),
            "longest_word": words.longest,
            "links_count": max(nodes - 1, 0),
            "sizeof_node": size // max(nodes, 1),
            "total_size": size,
        }

    def __contains__(self, key: object) -> bool:
        return self._letters.encode(key) in self._values

    def __iter__(self) -> Iterator[Any]:
        return self.keys()

    def __len__(self) -> int:
        return len(self._values)

    def __sizeof__(self) -> int:
        return super().__sizeof__() + self._size()

    # Pickles outlive releases, so they hold only what defines an automaton, and a subclass's own.
    def __getstate__(self) -> dict[str, Any]:
        derived = ("_letters", "_matchers", "_sorted", "_version")
        return {name: value for name, value in vars(self).items() if name not in derived}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _matchers={}, _sorted=None, _version=0)
        self._letters = _LETTERS[self._key_type]
        # `copy.copy` hands over the original's own.
        self._values = dict(self._values)

    def _size(self) -> int:
        compiled = sum(matcher.memory_usage() for matcher in self._matchers.values())
        return sys.getsizeof(self._values) + sum(map(sys.getsizeof, self._values)) + compiled

    def _words_changed(self) -> None:
        self._matchers.clear()
        self._sorted = None
        self._version += 1

    def _sorted_words(self) -> _words.SortedWords:
        if self._sorted is None:
            self._sorted = _words.SortedWords(self._values, self._letters)
        return self._sorted

    def _select(self, prefix: Any, wildcard: Any, how: int) -> Iterator[str]:
        words, pattern = (
            self._sorted_words(),
            "" if prefix is None else self._letters.encode(prefix),
        )
        if wildcard is None:
            return words.starting_with(pattern)
        return words.like(pattern, self._letters.encode(wildcard), how)

    def _matcher(self, kind: Kind) -> Matcher[str, Any]:
        if kind not in self._matchers:
            # The keys of a mapping draw no warning if they end in line feeds.
            self._matchers[kind] = Matcher(dict.fromkeys(self._values), kind)
        return self._matchers[kind]

    def _search(
        self, kind: Kind, string: Any, start: int, end: int | None, skips_spaces: bool
    ) -> Search:
        if self._kind != AHOCORASICK:
            raise AttributeError("not an automaton yet: call add_word and then make_automaton")
        text = self._letters.encode(string)
        if start != 0 or end is not None:
            start, end, _ = slice(start, end).indices(len(string))
            text = text[start * self._letters.width : end * self._letters.width]
        return Search(self, kind, text, start, skips_spaces)
