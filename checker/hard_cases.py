"""Inputs that find one special weakness each: a fixed cap, a signed char, a strlen in place of n.

Their matches lie apart, so a solution with wrong failure links or outputs can still pass them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice, product

from .search_cases import SearchCase


def _apart(patterns: Sequence[str]) -> SearchCase:
    return SearchCase(tuple(patterns), ("z".join(patterns),))


# Whoever fails this has no matches to speak of.
EASY = _apart(["ab", "cd"])

LENGTHS = [
    SearchCase(("ab",), ("abz",), after_text="ab"),
    SearchCase(("ab",), ("abza",), after_text="b"),
    SearchCase(("ab",), (), after_pattern="cd"),
]

BYTES = [
    _apart(["aA", "Aa", "AA"]),
    _apart(["a b", "0,1", "\t-~"]),
    _apart(["%s", "%d", "%%"]),
    _apart(["\xff\x80", "\x80a", "a\xff"]),
    _apart(["\x01\x7f", "\x7fa"]),
    # Every byte but NUL, the line break and the letter between the matches.
    _apart([chr(byte) for byte in range(1, 256) if chr(byte) not in "\nz"]),
]


@dataclass(frozen=True)
class LargeCase(SearchCase):
    """One of a family that grows with `size`, and shrinks to the size at which it starts to fail."""

    family: str = ""
    size: int = 0

    def __str__(self) -> str:
        return self.family.format(size=self.size, states=len(self.states))

    def plain(self) -> SearchCase:
        return _large(self.family, 8)

    def smaller(self) -> Iterator[SearchCase]:
        """Clears a bit and sets those below it, so that sizes come up again and are not rerun."""
        for bit in reversed(range(self.size.bit_length())):
            size = (self.size >> bit << bit) - 1
            if self.size >> bit & 1 and size >= 2:
                yield _large(self.family, size)


def _words(count: int) -> list[str]:
    return ["".join(word) for word in islice(product("abcdefgh", repeat=4), 0, 3 * count, 3)]


_FAMILIES: dict[str, tuple[Callable[[int], SearchCase], int]] = {
    'pattern "ab", at the end of a text of {size} bytes': (
        lambda size: SearchCase(("ab",), ("z" * (size - 2) + "ab",)),
        40_000,
    ),
    'one pattern "abbb..." of {size} bytes': (lambda size: _apart(["a" + "b" * (size - 1)]), 1100),
    "{size} patterns of four letters, which make {states} states": (
        lambda size: SearchCase(tuple(_words(size)), (_words(size)[-1],)),
        1100,
    ),
    'pattern "a", {size} times in the text': (
        lambda size: SearchCase(("a",), ("az" * size,)),
        1100,
    ),
}
_NESTED = 'the {size} patterns "a" "aa" "aaa" ..., which all end at one position'
_FAMILIES[_NESTED] = (
    lambda size: SearchCase(tuple("a" * (n + 1) for n in range(size)), ("a" * size,)),
    40,
)


def _large(family: str, size: int) -> LargeCase:
    case = _FAMILIES[family][0](size)
    return LargeCase(case.patterns, case.texts, family=family, size=size)


@cache
def large_cases(with_overlaps: bool) -> list[SearchCase]:
    families = (family for family in _FAMILIES if with_overlaps or family != _NESTED)
    return [_large(family, _FAMILIES[family][1]) for family in families]
