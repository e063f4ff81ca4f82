"""File names. An old zip program writes them in a code page without saying in which."""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Iterable
from itertools import takewhile
from pathlib import PurePosixPath

# A name in one of these alphabets has no Latin letter in the middle of a word.
_ALPHABETS = {
    "cp862": rb"[\x80-\x9a]+",
    "cp1255": rb"[\xe0-\xfa]+",
    "cp866": rb"[\x80-\xaf\xe0-\xf1]+",
}


def legible(name: bytes, code_page: str | None = None) -> tuple[str, str]:
    """The name, and the code page if that was a guess."""
    guess = ""
    try:
        text = name.decode("utf-8")
    except UnicodeDecodeError:
        guess = "" if code_page else _likely_code_page(name)
        text = name.decode(code_page or guess, "replace")
    # macOS writes an accent apart from its letter.
    return unicodedata.normalize("NFC", text), guess


def on_disk(name: str) -> str:
    """As UTF-8, since the locale's encoding may not have its letters."""
    return os.fsdecode(name.encode("utf-8", "surrogateescape"))


def is_hidden(name: str) -> bool:
    # Someone who has only one name is enrolled as ". Name".
    return name.startswith(".") and not name.startswith(". ")


def common_start(paths: Iterable[PurePosixPath]) -> PurePosixPath:
    levels = takewhile(lambda names: len(set(names)) == 1, zip(*(path.parts for path in paths)))
    return PurePosixPath(*(names[0] for names in levels))


def _likely_code_page(name: bytes) -> str:
    words = [word for word in re.findall(rb"[A-Za-z\x80-\xff]+", name) if not word.isascii()]
    for code_page, letters in _ALPHABETS.items():
        if all(re.fullmatch(letters, word) for word in words):
            return code_page
    return "cp850"
