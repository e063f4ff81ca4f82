"""The files that the checker brings: the headers, and the reference solution."""

from __future__ import annotations

import re
from pathlib import Path

from .c_source import AUTOMATON, HEADERS, LIST, without_comments

_CHECKER = Path(__file__).resolve().parent
_REFERENCE = _CHECKER / "reference"
# The library's own. An installation keeps them beside the checker too.
_INCLUDE = _CHECKER.parent / "include"

_FREEING_THE_HEADER = """
#undef {0}_destroy
void {0}_destroy({0}_t *list, {0}_destroy_t mode)
{{
    checker_empty(list, mode);
    free(list);
}}
"""


def _read(folder: Path, name: str, doubly_linked: bool) -> bytes:
    return (folder / ("dbllist" if doubly_linked else "") / name).read_bytes()


def headers(doubly_linked: bool) -> dict[str, bytes]:
    return {name: _read(_INCLUDE, name, doubly_linked) for name in HEADERS}


def has_solution() -> bool:
    """A tarball for students lacks it."""
    return (_REFERENCE / AUTOMATON).exists()


def solution(doubly_linked: bool) -> dict[str, bytes]:
    """As two files that include no others of the solution."""
    automaton = _read(_REFERENCE, AUTOMATON, doubly_linked)
    if doubly_linked:
        for name in ("edition.h", f"../{AUTOMATON}"):
            included = _read(_REFERENCE, name, doubly_linked)
            automaton = automaton.replace(f'#include "{name}"'.encode(), included)
    return {LIST: _read(_REFERENCE, LIST, doubly_linked), AUTOMATON: automaton}


def substitutes(own_list: bytes, doubly_linked: bool) -> list[bytes]:
    """Right lists to try in place of the student's. If that one frees its header, so does one."""
    source = _read(_REFERENCE, LIST, doubly_linked).decode()
    # The automaton may include this text, and have a function of the same name.
    for private in re.findall(r"(?m)^static .*?(\w+)\(", source):
        source = re.sub(rf"\b{private}\(", f"checker_{private}(", source)
    lists = [source]
    frees_header = rb"(?s)list_destroy\s*\([^,()]*?(\w+)\s*,[^;{]*\{.*?\bfree\s*\(\s*\1\s*\)"
    if re.search(frees_header, without_comments(own_list)[: 1 << 16]):
        prefix = "dbllist" if doubly_linked else "slist"
        renaming = f'#include "slist.h"\n#define {prefix}_destroy checker_empty\n'
        lists.insert(0, renaming + source + _FREEING_THE_HEADER.format(prefix))
    return [text.encode() for text in lists]
