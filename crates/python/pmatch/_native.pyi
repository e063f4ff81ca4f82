from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from os import PathLike
from types import GenericAlias
from typing import Any, Generic, Literal, Protocol, TypedDict, TypeVar, final, overload

import pandas  # type: ignore[import-not-found, import-untyped, unused-ignore]
import polars  # type: ignore[import-not-found, unused-ignore]
import pyarrow  # type: ignore[import-not-found, import-untyped, unused-ignore]
from typing_extensions import Buffer, NotRequired, TypeAlias, Unpack

from ._column import Column

__all__ = ["Matcher", "Stream", "__version__", "_unpickle"]
__version__: str

_Text = TypeVar("_Text", str, bytes)
_Value = TypeVar("_Value")
_V = TypeVar("_V")
_Result = TypeVar("_Result")

_Match: TypeAlias = tuple[_Text, int, int]
_Kind: TypeAlias = Literal["all", "leftmost_longest", "leftmost_first", "cover"]
_Path: TypeAlias = str | PathLike[str]
# What a batch takes for a missing text: None, NaN, or pandas' NA, which columns type as Any.
_Gap: TypeAlias = float | None

_Flag: TypeAlias = bool | Literal[0, 1]

class _Options(TypedDict, total=False):
    normalize: _Flag
    ignore_accents: _Flag
    ignore_chars: str
    loose_spaces: _Flag
    joiners: str
    unspaced: _Flag
    hosts: _Flag
    loose_punctuation: _Flag
    equate: str | Iterable[str]
    edits: int
    mismatches: int
    engine: str | None
    instruction_set: str | None

class _Record(TypedDict, Generic[_Text]):
    pattern: _Text
    start: int
    end: int
    distance: NotRequired[int | None]

# Columns are told apart by a member. The class of a library that is absent would match anything.
class _PandasSeries(Protocol):
    @property
    def iloc(self) -> Any: ...

class _PolarsExpr(Protocol):
    def map_batches(self, *args: Any, **kwargs: Any) -> Any: ...

class _PolarsSeries(Protocol):
    def n_chunks(self) -> int: ...

class _ArrowStream(Protocol):
    def __arrow_c_stream__(self) -> Any: ...

class _ArrowArray(Protocol):
    def __arrow_c_array__(self) -> Any: ...

# A column whose searches all give one type.
_Uniform: TypeAlias = Column[_Text, _Result, _Result, _Result, _Result, _Result, _V]
_Listed: TypeAlias = Column[
    _Text,
    list[bool | None],
    list[int | None],
    list[list[_Record[_Text]] | None],
    list[list[_Value] | None],
    list[_Text | None],
    Counter[_Text],
]

@final
class Matcher(Generic[_Text, _Value]):
    @overload
    def __new__(  # type: ignore[overload-overlap]
        cls,
        patterns: Mapping[_Text, _V],
        kind: _Kind = "all",
        ignore_case: _Flag = False,
        whole_words: _Flag = False,
        *,
        values: None = None,
        exceptions: Iterable[_Text] | None = None,
        **options: Unpack[_Options],
    ) -> Matcher[_Text, _V]: ...
    @overload
    def __new__(
        cls,
        patterns: Iterable[_Text],
        kind: _Kind = "all",
        ignore_case: _Flag = False,
        whole_words: _Flag = False,
        *,
        values: None = None,
        exceptions: Iterable[_Text] | None = None,
        **options: Unpack[_Options],
    ) -> Matcher[_Text, _Text]: ...
    @overload
    def __new__(
        cls,
        patterns: Iterable[_Text],
        kind: _Kind = "all",
        ignore_case: _Flag = False,
        whole_words: _Flag = False,
        *,
        values: Iterable[_V],
        exceptions: Iterable[_Text] | None = None,
        **options: Unpack[_Options],
    ) -> Matcher[_Text, _V]: ...
    @classmethod
    def __class_getitem__(cls, key: Any) -> GenericAlias: ...
    def __len__(self) -> int: ...
    @property
    def patterns(self) -> list[_Text]: ...
    @property
    def values(self) -> list[_Value] | None: ...
    @property
    def exceptions(self) -> list[_Text]: ...
    def memory_usage(self) -> int: ...
    @overload
    def distance(self: Matcher[str, _Value], pattern: str, matched: str, /) -> int | None: ...
    @overload
    def distance(
        self: Matcher[bytes, _Value], pattern: bytes, matched: Buffer, /
    ) -> int | None: ...
    @overload
    def over(
        self, column: _PandasSeries, /, *, threads: int | None = None
    ) -> _Uniform[_Text, pandas.Series, Counter[_Text]]: ...
    @overload
    def over(
        self, column: _PolarsExpr, /, *, threads: int | None = None
    ) -> _Uniform[_Text, polars.Expr, polars.Expr]: ...
    @overload
    def over(
        self, column: _PolarsSeries, /, *, threads: int | None = None
    ) -> _Uniform[_Text, polars.Series, Counter[_Text]]: ...
    @overload
    def over(
        self, column: _ArrowStream, /, *, threads: int | None = None
    ) -> _Uniform[_Text, pyarrow.ChunkedArray, Counter[_Text]]: ...
    @overload
    def over(
        self, column: _ArrowArray, /, *, threads: int | None = None
    ) -> _Uniform[_Text, pyarrow.Array, Counter[_Text]]: ...
    @overload
    def over(
        self, column: Iterable[_Text | _Gap], /, *, threads: int | None = None
    ) -> _Listed[_Text, _Value]: ...
    @overload
    def match_at(self: Matcher[str, _Value], text: str, /, at: int = 0) -> _Match[str] | None: ...
    @overload
    def match_at(
        self: Matcher[bytes, _Value], text: Buffer, /, at: int = 0
    ) -> _Match[bytes] | None: ...
    @overload
    def find_all(self: Matcher[str, _Value], text: str, /) -> list[_Match[str]]: ...
    @overload
    def find_all(self: Matcher[bytes, _Value], text: Buffer, /) -> list[_Match[bytes]]: ...
    @overload
    def find_all_many(
        self: Matcher[str, _Value], texts: Iterable[str | _Gap], /, *, threads: int | None = None
    ) -> list[list[_Match[str]]]: ...
    @overload
    def find_all_many(
        self: Matcher[bytes, _Value],
        texts: Iterable[Buffer | _Gap],
        /,
        *,
        threads: int | None = None,
    ) -> list[list[_Match[bytes]]]: ...
    @overload
    def find_iter(self: Matcher[str, _Value], text: str, /) -> Iterator[_Match[str]]: ...
    @overload
    def find_iter(self: Matcher[bytes, _Value], text: Buffer, /) -> Iterator[_Match[bytes]]: ...
    @overload
    def find(self: Matcher[str, _Value], text: str, /) -> _Match[str] | None: ...
    @overload
    def find(self: Matcher[bytes, _Value], text: Buffer, /) -> _Match[bytes] | None: ...
    @overload
    def is_match(self: Matcher[str, _Value], text: str, /) -> bool: ...
    @overload
    def is_match(self: Matcher[bytes, _Value], text: Buffer, /) -> bool: ...
    @overload
    def count(self: Matcher[str, _Value], text: str, /) -> int: ...
    @overload
    def count(self: Matcher[bytes, _Value], text: Buffer, /) -> int: ...
    @overload
    def extract(self: Matcher[str, _Value], text: str, /) -> list[_Value]: ...
    @overload
    def extract(self: Matcher[bytes, _Value], text: Buffer, /) -> list[_Value]: ...
    @overload
    def replace(
        self: Matcher[str, _Value],
        text: str,
        /,
        replacement: str | Callable[[_Match[str]], str] | None = None,
    ) -> str: ...
    @overload
    def replace(
        self: Matcher[bytes, _Value],
        text: Buffer,
        /,
        replacement: Buffer | Callable[[_Match[bytes]], Buffer] | None = None,
    ) -> bytes: ...
    def stream(self) -> Stream[_Text]: ...
    def save(self, path: _Path) -> None: ...
    def to_bytes(self) -> bytes: ...
    @staticmethod
    def load(path: _Path, text_type: type[str | bytes] | None = None) -> Matcher[Any, Any]: ...
    @staticmethod
    def from_bytes(
        data: Buffer, text_type: type[str | bytes] | None = None
    ) -> Matcher[Any, Any]: ...

@final
class Stream(Generic[_Text]):
    @classmethod
    def __class_getitem__(cls, key: Any) -> GenericAlias: ...
    @overload
    def feed(self: Stream[str], chunk: str, /) -> list[_Match[str]]: ...
    @overload
    def feed(self: Stream[bytes], chunk: Buffer, /) -> list[_Match[bytes]]: ...
    def finish(self) -> list[_Match[_Text]]: ...

def _unpickle(data: bytes, values: list[Any] | None) -> Matcher[Any, Any]: ...
