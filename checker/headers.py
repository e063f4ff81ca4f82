"""Chooses between the submitted headers and the official ones, and says how they differ."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

from . import official
from .build import Builder
from .c_source import HEADERS, MODULES, struct_fields, without_comments
from .display import listed

Files = dict[str, bytes]

# Our headers offer more than the exercise asks for.
_OUR_EXTRAS = re.compile(r"function pm_(?!(init|addstring|makeFSM|goto_.et|fsm_search|destroy)$)")
_EMPTY = "it declares nothing"


class Choice(NamedTuple):
    """`faults` has the complaints about each module that builds only with forbidden headers.

    `doubts` are those of the `notes` that tell of an edited header that is in use.
    """

    builder: Builder
    submitted: list[str]
    notes: list[str]
    doubts: list[str]
    faults: dict[str, list[str]]


def choose(
    own: Files, required: Files | None, doubly_linked: bool, builder_for: Callable[[Files], Builder]
) -> Choice:
    """The first set with which the most modules compile.

    The submitted headers come first, unless others are `required`. If that is empty, ours are.
    """
    ours = official.headers(doubly_linked)
    course = {**ours, **(required or {})}
    submitted = {name: own[name] for name in HEADERS if own.get(name, course[name]) != course[name]}
    edits = {name: _edits(text, course[name], bool(required)) for name, text in submitted.items()}
    theirs = {**course, **submitted}
    # A function that is not declared compiles, and a pointer that it returns is cut in half.
    is_stale = any(
        e.startswith(("lacks function", _EMPTY)) for some in edits.values() for e in some
    )
    sets = [theirs, course] if required is None and not is_stale else [course, theirs]
    sets += (dict(zip(HEADERS, mix)) for mix in product(*([theirs[h], course[h]] for h in HEADERS)))
    sets.append(ours)

    tried: list[tuple[Builder, dict[str, list[str]]]] = []
    for headers in (headers for index, headers in enumerate(sets) if headers not in sets[:index]):
        builder = builder_for({**own, **headers})
        complaints = {m: lines for m in MODULES if m in own and (lines := builder.complaints(m))}
        tried.append((builder, complaints))
        if not complaints:
            break
    builder, complaints = min(tried, key=lambda attempt: len(attempt[1]))

    edited = {
        name: f"{name} is not the course's, and the handout forbids changing it: {listed(some)}"
        for name, some in edits.items()
        if some
    }
    used = [name for name in HEADERS if builder.files[name] == own.get(name)]
    notes, doubts = list(edited.values()), [edited[name] for name in used if name in edited]
    if required is None:
        if dropped := [name for name in submitted if name not in used]:
            notes.append(f"the submitted {listed(dropped)} did not fit, so the official was used")
        return Choice(builder, used, notes, doubts, {})
    used = [name for name in used if name in submitted]
    faults = {module: lines for module, lines in tried[0][1].items() if module not in complaints}
    if faults:
        others = f"the submitted {listed(used)}" if used else "the checker's own"
        notes.append(f"{listed(list(faults))} failed with the official headers; {others} was used")
    return Choice(builder, used, notes, doubts, faults)


def _edits(header: bytes, original: bytes, is_exact: bool) -> list[str]:
    """Unless `original` is the course's very file, only names can be compared."""
    theirs, ours = _names(header), _names(original)
    if not theirs:
        return [_EMPTY]
    edits = [f"adds {name}" for name in theirs if name not in ours]
    edits += [f"lacks {n}" for n in ours if n not in theirs and not _OUR_EXTRAS.match(n)]
    if is_exact and not edits and _tokens(header) != _tokens(original):
        return ["a declaration or an #include differs"]
    return edits


def _tokens(header: bytes) -> list[bytes]:
    return re.findall(rb"\w+|[!-~]", without_comments(header))


def _names(header: bytes) -> list[str]:
    text = without_comments(header).decode("latin-1")
    macros = re.findall(r"#[ \t]*define[ \t]+(\w+)(?:\(|[ \t]+\S)", text)
    guards = re.findall(r"#[ \t]*ifndef[ \t]+(\w+)", text)
    code = re.sub(r"(?m)^[ \t]*#(.*\\\r?\n)*.*", "", text)
    functions = re.findall(r"\b(\w+)\s*\([^(){};]{0,300}\)\s*[;{]", code)
    fields = (name for struct in struct_fields(header) for name in struct)
    return list(
        dict.fromkeys(
            [
                *(f"function {name}" for name in functions),
                *(f"field {name}" for name in fields),
                *(f"macro {name}" for name in macros if name not in guards),
            ]
        )
    )
