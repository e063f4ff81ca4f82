"""`Matcher.over`: the searches of one text, for each row of a column."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, Generic, TypeVar, cast

from ._libraries import Job, Searcher, adapter_for

_Text = TypeVar("_Text", str, bytes)
_Flags = TypeVar("_Flags")
_Numbers = TypeVar("_Numbers")
_Matches = TypeVar("_Matches")
_Values = TypeVar("_Values")
_Texts = TypeVar("_Texts")
_Totals = TypeVar("_Totals")


class Column(Generic[_Text, _Flags, _Numbers, _Matches, _Values, _Texts, _Totals]):
    """A matcher and a column of texts. `Matcher.over` makes one.

    Each search gives a column of the kind that was given, in which a null stays null.
    """

    def __init__(self, matcher: Searcher, column: object, threads: int | None = None) -> None:
        if threads is not None and operator.index(threads) < 1:
            raise ValueError("threads must be 1 or more, or None for all cores")
        self._matcher, self._threads = matcher, threads
        self._adapter = adapter_for(column)

    def is_match(self) -> _Flags:
        """Whether each row has a match."""
        return cast(_Flags, self._run("is_match"))

    def count(self) -> _Numbers:
        """The number of matches in each row."""
        return cast(_Numbers, self._run("count"))

    def find_all(self) -> _Matches:
        """Each row's matches, as a list of structs of `pattern`, `start` and `end`.

        With `edits` or `mismatches` they also have `distance`.
        """
        return cast(_Matches, self._run("find_all"))

    def extract(self) -> _Values:
        """The values of each row's matches, or their patterns if the matcher has no values."""
        return cast(_Values, self._run("extract"))

    def replace(
        self, replacement: _Text | Callable[[tuple[_Text, int, int]], _Text] | None = None
    ) -> _Texts:
        """Each row with its matches replaced, as by `Matcher.replace`."""
        return cast(_Texts, self._run("replace", replacement))

    def counts(self) -> _Totals:
        """Each pattern's number of matches in the whole column, as a `Counter`.

        For a polars expression it is an expression, with a struct of `pattern` and `count` for each.
        """
        return cast(
            _Totals, self._adapter.counts(Job(self._matcher, "counts", None, self._threads))
        )

    def _run(self, verb: str, replacement: object = None) -> Any:
        return self._adapter.run(Job(self._matcher, verb, replacement, self._threads))
