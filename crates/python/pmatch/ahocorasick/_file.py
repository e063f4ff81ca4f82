"""An automaton as a saved dictionary of pmatch.

The first pattern is `_HEADER`, and its value is the automaton's settings. The words follow.
"""

from __future__ import annotations

import os
from typing import Any, Union

from .._native import Matcher

Path = Union[str, "os.PathLike[str]"]

_HEADER = "\0pmatch.ahocorasick\0"


def write(path: Path, settings: tuple[int, int, int], values: dict[str, Any]) -> None:
    # Loading makes its own matcher, so this one takes the engine that is quickest to build.
    Matcher([_HEADER, *values], values=[settings, *values.values()], engine="hashed").save(path)


def read(path: Path) -> tuple[Any, dict[str, Any]]:
    with open(path, "rb") as file:
        data = file.read()
    if data.startswith(b"pyahocorasick"):
        raise ValueError(
            f"{os.fspath(path)} was saved by pyahocorasick, whose format pmatch does not read: "
            "add its words again and save them"
        )
    matcher = Matcher.from_bytes(data)
    words, values = matcher.patterns, matcher.values
    if words[:1] != [_HEADER] or not values:
        raise ValueError(
            f"{os.fspath(path)} is no saved Automaton: open it with pmatch.Matcher.load"
        )
    return values[0], dict(zip(words[1:], values[1:]))
