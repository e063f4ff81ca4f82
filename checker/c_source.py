"""The little that the checker reads out of C source."""

from __future__ import annotations

import re
from functools import lru_cache

LIST, AUTOMATON = MODULES = ("slist.c", "pattern_matching.c")
HEADERS = ("slist.h", "pattern_matching.h")
QUOTED_INCLUDE = re.compile(rb'(#[ \t]*include[ \t]*")([^"\r\n]{1,300})(?=")')

_TELLING_FUNCTIONS = {
    LIST: ("(?:s|dbl)list_init", "(?:s|dbl)list_append"),
    AUTOMATON: ("pm_init", "pm_addstring"),
}


def without_comments(source: bytes) -> bytes:
    return re.sub(rb"//[^\r\n]*|/\*.*?(?:\*/|\Z)", b" ", source, flags=re.DOTALL)


def defines(source: bytes, name: str) -> bool:
    """A function, or a variable at the left margin. `name` is a regular expression."""
    function = rf"\b(?:{name})\s*\([^;{{}}()]{{0,300}}\)\s*\{{"
    variable = rf"^(?!extern|static)\w[\w \t*]{{0,80}}\b(?:{name})\s*[=;\[]"
    return bool(re.search(f"(?m){function}|{variable}".encode(), without_comments(source)))


@lru_cache(maxsize=4096)
def implements(source: bytes, module: str) -> bool:
    return all(defines(source, function) for function in _TELLING_FUNCTIONS[module])


def included_by(name: str, files: dict[str, bytes]) -> set[str]:
    """The file itself, and those that it includes at any remove."""
    found, waiting = set(), [name]
    while waiting:
        if (name := waiting.pop()) in files and name not in found:
            found.add(name)
            includes = QUOTED_INCLUDE.findall(without_comments(files[name]))
            waiting += (included.decode(errors="replace") for _, included in includes)
    return found


def is_doubly_linked(files: dict[str, bytes]) -> bool:
    """The modules decide, since a header may be left over from the other edition."""
    for names in (MODULES, HEADERS):
        text = b"\n".join(without_comments(files.get(name, b"")) for name in names)
        if editions := re.findall(rb"\b(s|dbl)list_(?:t|init)\b", text):
            return b"dbl" in editions
    return False


def struct_fields(header: bytes) -> list[list[str]]:
    text = without_comments(header).decode("latin-1")
    bodies = re.findall(r"\bstruct\b[\w\s]{0,80}\{([^{}]{0,4000})\}", text)
    return [re.findall(r"\b(\w+)\s*(?:\[[^\]]*\]\s*)*[,;]", body) for body in bodies]


def function_at(source: bytes, line: int) -> str:
    """The last function that begins by this line. Its definition starts at the left margin."""
    start = b"\n".join(source.splitlines()[:line])
    names = re.findall(rb"(?m)^\w[\w \t*]{0,80}?\b(\w+)[ \t]*\([^;\n]{0,300}?\)\s*(?:\{|\Z)", start)
    return names[-1].decode() if names else ""
