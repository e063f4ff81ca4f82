"""The two types of key. Both are kept and searched as a `str`, with as many characters to each letter."""

from __future__ import annotations

import operator
from typing import Any

_LARGEST = 2**32 - 1

# What `iswspace`, which pyahocorasick asks, takes for white space in a UTF-8 locale.
_SPACES = [
    *map(ord, "\t\n\v\f\r \u1680\u2028\u2029\u205f\u3000"),
    *(code for code in range(0x2000, 0x200B) if code != 0x2007),
]


class Strings:
    """`KEY_STRING`: a letter is a character."""

    width = 1
    spaces = frozenset(map(chr, _SPACES))

    def encode(self, key: Any) -> str:
        if not isinstance(key, str):
            raise TypeError(f"string required, not {type(key).__name__}")
        return key

    def decode(self, word: str) -> Any:
        return word

    def label(self, letter: str) -> Any:
        """The letter on an edge of `dump`."""
        return letter.encode("utf-8", "surrogatepass")

    def split(self, word: str) -> list[str]:
        return [word[at : at + self.width] for at in range(0, len(word), self.width)]


def _pair(number: int) -> str:
    # The two characters come from different planes, so no match can begin inside a letter.
    return chr(0x10000 + (number >> 16)) + chr(number & 0xFFFF)


class Sequences(Strings):
    """`KEY_SEQUENCE`: a letter is a number of 32 bits, and a key is a tuple of them."""

    width = 2
    spaces = frozenset(map(_pair, _SPACES))

    def encode(self, key: Any) -> str:
        if not isinstance(key, tuple):
            raise TypeError(f"tuple required, not {type(key).__name__}")
        letters = []
        for index, item in enumerate(key):
            try:
                number = operator.index(item)
            except TypeError:
                raise ValueError(f"item #{index} is not a number") from None
            if not 0 <= number <= _LARGEST:
                raise ValueError(f"item #{index}: value {number} outside range [0..{_LARGEST}]")
            letters.append(_pair(number))
        return "".join(letters)

    def decode(self, word: str) -> Any:
        return tuple(map(self.label, self.split(word)))

    def label(self, letter: str) -> Any:
        return (ord(letter[0]) - 0x10000) << 16 | ord(letter[1])
