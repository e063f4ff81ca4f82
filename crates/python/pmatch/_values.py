"""A matcher's values as JSON, so that reading them runs no code. docs/saving.md has the format."""

from __future__ import annotations

import json
from typing import Any

_PLAIN = (type(None), bool, int, float, str)

# Well below Python's limit on recursion, so that what was written can be read from any call depth.
_DEEPEST = 100


def encode(values: list[Any]) -> bytes:
    # Escapes would join two lone surrogates that happen to be neighbours.
    text = json.dumps(_tagged(values, 0), ensure_ascii=False, separators=(",", ":"))
    return text.encode("utf-8", "surrogatepass")


def decode(data: bytes) -> list[Any]:
    try:
        values = json.loads(data.decode("utf-8", "surrogatepass"), object_hook=_untagged)
    except (ValueError, TypeError, RecursionError) as error:
        raise ValueError(f"the saved values cannot be read: {error}") from None
    if type(values) is not list:
        raise ValueError("the saved values cannot be read: they are no list")
    return values


def _tagged(value: Any, depth: int) -> Any:
    # A subclass, such as an enum or a named tuple, would come back as something else.
    kind = type(value)
    if kind in _PLAIN:
        return value
    if kind is bytes:
        return {"bytes": value.hex()}
    if depth > _DEEPEST:
        raise ValueError(f"cannot save a value that is nested more than {_DEEPEST} deep")
    if kind in (list, tuple):
        items = [item if type(item) in _PLAIN else _tagged(item, depth + 1) for item in value]
        return items if kind is list else {"tuple": items}
    if kind is dict and all(type(key) is str for key in value):
        return {"dict": [[key, _tagged(item, depth + 1)] for key, item in value.items()]}
    what = (
        "a dict with a key that is no str" if kind is dict else f"a value of type {kind.__name__}"
    )
    raise TypeError(f"cannot save {what}: use plain data for values, or pickle the matcher")


def _untagged(tagged: dict[str, Any]) -> Any:
    [(tag, content)] = tagged.items()
    if tag == "tuple":
        return tuple(content)
    if tag == "bytes":
        return bytes.fromhex(content)
    # Keys of other types could be made to collide, and take quadratic time.
    if tag == "dict" and all(type(key) is str for key, _ in content):
        return dict(content)
    raise ValueError(f"one is of the unknown kind {tag!r}")
