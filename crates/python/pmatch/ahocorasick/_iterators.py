"""An automaton's iterators, which raise `ValueError` once its words have changed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Generic, Literal, Protocol, TypeVar

from .._native import Matcher
from ._letters import Strings
from ._words import SortedWords

Kind = Literal["all", "leftmost_longest"]
_Item = TypeVar("_Item")

# For a string this short, being lazy costs more than it can save.
_SHORT = 256

_CHANGED = "the automaton has changed, so this iterator is no longer valid"


class Source(Protocol):
    """What the iterators use of `Automaton`."""

    _version: int
    _values: dict[str, Any]
    _letters: Strings

    def _matcher(self, kind: Kind) -> Matcher[str, Any]: ...
    def _sorted_words(self) -> SortedWords: ...


class Checked(Generic[_Item]):
    __slots__ = ("_items", "_source", "_version")

    def __init__(self, source: Source, items: Iterator[_Item]) -> None:
        self._source, self._version, self._items = source, source._version, items

    def __iter__(self) -> Iterator[_Item]:
        return self

    def __next__(self) -> _Item:
        if self._source._version != self._version:
            raise ValueError(_CHANGED)
        return next(self._items)


class Search(Checked[tuple[int, Any]]):
    """The matches of a text, as the index of each one's last letter and its value."""

    __slots__ = ("_end", "_kind", "_skips_spaces", "_text")

    def __init__(
        self, source: Source, kind: Kind, text: str, start: int, skips_spaces: bool
    ) -> None:
        self._source, self._version = source, source._version
        self._kind, self._skips_spaces = kind, skips_spaces
        self._begin("", text, start)

    def __iter__(self) -> Iterator[tuple[int, Any]]:
        # A loop runs twice as fast on the generator, which makes the same check.
        return self._items if self._source._version == self._version else self

    def set(self, string: Any, reset: bool = False) -> None:
        """Goes on with the next piece of the same text, or with `reset` starts on another text."""
        text = self._source._letters.encode(string)
        if self._source._version != self._version:
            return
        if reset:
            self._begin("", text, 0)
            return
        longest, width = self._source._sorted_words().longest, self._source._letters.width
        first = max(len(self._text) - (longest - 1) * width, 0)
        if self._kind == "leftmost_longest":
            matches = self._source._matcher(self._kind).find_all(self._text)
            first = max(first, matches[-1][2]) if matches else first
        self._begin(self._text[first:], text, self._end)

    def _begin(self, tail: str, text: str, start: int) -> None:
        """Searches `text`, whose first letter has the index `start`. A match may begin in `tail`."""
        source, places, letters = self._source, None, self._source._letters
        self._end = start + len(text) // letters.width
        if self._skips_spaces:
            split = letters.split(text)
            places = [at for at, letter in enumerate(split) if letter not in letters.spaces]
            text = "".join(map(split.__getitem__, places))
        self._text = text = tail + text
        matcher = source._matcher(self._kind)
        matches = matcher.find_all(text) if len(text) <= _SHORT else matcher.find_iter(text)
        if tail or places is not None or letters.width != 1:
            ends = ((word, (end - len(tail)) // letters.width) for word, _, end in matches)
            matches = (
                (word, 0, end if places is None else places[end - 1] + 1)
                for word, end in ends
                if end > 0
            )
        self._items = _valued(source, self._version, matches, start - 1)


def _valued(source: Source, version: int, matches: Any, shift: int) -> Iterator[tuple[int, Any]]:
    values = source._values
    for word, _, end in matches:
        if source._version != version:
            break
        yield end + shift, values[word]
    if source._version != version:
        raise ValueError(_CHANGED)
