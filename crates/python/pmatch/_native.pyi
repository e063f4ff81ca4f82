from collections.abc import Callable, Iterable, Iterator, Mapping
from os import PathLike
from types import GenericAlias
from typing import Any, Generic, Literal, TypeVar, final, overload

from typing_extensions import Buffer, TypeAlias

__all__ = ["Matcher", "Stream", "__version__", "_unpickle"]
__version__: str

_Text = TypeVar("_Text", str, bytes)
_Value = TypeVar("_Value")
_V = TypeVar("_V")

_Match: TypeAlias = tuple[_Text, int, int]
_Kind: TypeAlias = Literal["all", "leftmost_longest", "leftmost_first"]
_Path: TypeAlias = str | PathLike[str]
# What a batch takes for a missing text: None, NaN, or pandas' NA, which columns type as Any.
_Gap: TypeAlias = float | None

@final
class Matcher(Generic[_Text, _Value]):
    @overload
    def __new__(  # type: ignore[overload-overlap]
        cls,
        patterns: Mapping[_Text, _V],
        kind: _Kind = "all",
        ignore_case: bool = False,
        whole_words: bool = False,
        *,
        normalize: bool = False,
        ignore_accents: bool = False,
        ignore_chars: str = "",
        loose_spaces: bool = False,
        joiners: str = "",
        unspaced: bool = False,
        engine: str | None = None,
        instruction_set: str | None = None,
    ) -> Matcher[_Text, _V]: ...
    @overload
    def __new__(
        cls,
        patterns: Iterable[_Text],
        kind: _Kind = "all",
        ignore_case: bool = False,
        whole_words: bool = False,
        *,
        normalize: bool = False,
        ignore_accents: bool = False,
        ignore_chars: str = "",
        loose_spaces: bool = False,
        joiners: str = "",
        unspaced: bool = False,
        engine: str | None = None,
        instruction_set: str | None = None,
    ) -> Matcher[_Text, _Text]: ...
    @classmethod
    def __class_getitem__(cls, key: Any) -> GenericAlias: ...
    def __len__(self) -> int: ...
    @property
    def patterns(self) -> list[_Text]: ...
    def memory_usage(self) -> int: ...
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
