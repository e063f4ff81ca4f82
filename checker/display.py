"""Shows a student's text and output safely, and two outputs side by side."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

SHOWN_LINES = 10
SHOWN_COLUMNS = 500

# Names need the joiners and the marks of direction. The overrides could disguise a line.
_HARMLESS = " \u200c\u200d\u200e\u200f"
_GARBAGE = 0xABABABAB
_GARBAGE_HINT = "hint: {} comes from uninitialised memory, which the checker fills with 0xAB."


def printable(line: str) -> str:
    """Any script as it is. What a terminal would act on, or not show, as an escape."""
    line = line if len(line) <= SHOWN_COLUMNS else f"{line[:SHOWN_COLUMNS]}..."
    return re.sub(r"[^ -~]", lambda match: _escaped(match[0]), line)


def _escaped(character: str) -> str:
    if "\udc80" <= character <= "\udcff":
        return f"\\x{ord(character) - 0xDC00:02x}"
    hidden = unicodedata.category(character) in ("Cc", "Cf", "Cs", "Zs", "Zl", "Zp")
    return ascii(character)[1:-1] if hidden and character not in _HARMLESS else character


def decoded(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


def as_text(line: str) -> str:
    """A line that has a character for each byte, read as UTF-8."""
    return decoded(line.encode("latin-1"))


def excerpt(lines: Sequence[str]) -> list[str]:
    """The start of `lines`, and the last one."""
    if len(lines) <= SHOWN_LINES + 2:
        return list(lines)
    return [*lines[:SHOWN_LINES], "...", lines[-1]]


def listed(names: Sequence[object]) -> str:
    return ", ".join(map(str, names[:8])) + (", ..." if len(names) > 8 else "")


def side_by_side(
    expected: list[str], actual: list[str], titles: tuple[str, str] = ("expected:", "actual:")
) -> list[str]:
    """Both outputs, from shortly before the first line that differs. A character is a byte."""
    pairs = enumerate(zip(expected, actual))
    same = next(
        (i for i, (ours, theirs) in pairs if ours != theirs), min(len(expected), len(actual))
    )
    start = 0 if same < SHOWN_LINES - 2 else same - 3
    details = []
    for title, lines in zip(titles, (expected, actual)):
        shown = ["..."] * (start > 0) + [_cut(line) for line in excerpt(lines[start:])]
        details += [title, *(f"  {as_text(line)}" for line in shown or ["(nothing)"])]
    return [*details, *_white_space(expected[same:], actual[same:]), *_garbage(actual[same:])]


def _cut(line: str) -> str:
    """A long line's news is often at its end."""
    return line if len(line) <= 120 else f"{line[:50]} ... {line[-60:]}"


def _white_space(expected: list[str], actual: list[str]) -> list[str]:
    """Says nothing if more is wrong than that."""
    if not actual or "".join(expected).translate(_NO_SPACE) != "".join(actual).translate(_NO_SPACE):
        return []
    if not actual[0].strip():
        return ["hint: an empty line is printed where none is due."]
    if not expected or expected[0].translate(_NO_SPACE) != actual[0].translate(_NO_SPACE):
        return []
    ours, theirs = (as_text(lines[0]).replace(" ", "·") for lines in (expected, actual))
    return [
        "hint: the first difference is only in white space (· is a space):",
        f"  expected: {ours}",
        f"  actual:   {theirs}",
    ]


_NO_SPACE = dict.fromkeys(b" \t\r\v\f\xc2\xa0")


def _garbage(lines: list[str]) -> list[str]:
    """The filling as an int, signed or not, even after some counting."""
    for number in re.findall(r"-?\b\d{10}\b", "\n".join(lines[:SHOWN_LINES])):
        if abs(int(number) % 2**32 - _GARBAGE) < 2**16:
            return [_GARBAGE_HINT.format(number)]
    filled = any("\xab\xab" in line for line in lines[:SHOWN_LINES])
    return [_GARBAGE_HINT.format("\\xab")] if filled else []
