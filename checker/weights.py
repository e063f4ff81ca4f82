"""The file in which staff say what each check is worth."""

from __future__ import annotations

import codecs
import re
from difflib import get_close_matches
from pathlib import Path

from .checks import CHECKS, DEDUCTIONS, SCORED, Check

DEFAULTS = {name: check.weight for name, check in CHECKS.items()}
MOST_BYTES = 1 << 20

# A file that gives one of these checks 0 wants its faults to be free, in its deduction too.
_DEDUCTION_OF = {
    "automaton_valgrind": "destroy_frees",
    "automaton_uninitialised": "init_fields",
    "trace_wording": "trace_reading",
}

# A spreadsheet saves two columns with a comma, a semicolon or a tab, and perhaps with quotes.
_LINE = re.compile(r'"?(\w+)"?(\s*[=:,;\s]\s*"?)(.*?)"?[,;\s]*')
_HEADING = re.compile(r"sep=.?|\W*(check|name)s?\W+(weight|point)s?\W*", re.IGNORECASE)
_NUMBER = re.compile(r"([0-9]{1,9}(\.[0-9]*)?|\.[0-9]+)([eE][+-]?0?[0-9])?")


class WeightsError(Exception):
    """Names the line and what is wrong with it."""


def as_file(weights: dict[str, float]) -> str:
    def lines(checks: dict[str, Check]) -> list[str]:
        return [f"{f'{name} = {weights[name]:g}':<29}# {c.title}\n" for name, c in checks.items()]

    return "".join(
        [
            "# Only the proportions count. A check that is left out keeps its default.\n",
            *lines(SCORED),
            "\n# Deductions: the most points, out of 100, that each takes off the mark.\n",
            *lines(DEDUCTIONS),
        ]
    )


def read(path: Path) -> dict[str, float]:
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise WeightsError(f"{path}: too large for a file of weights")
    given: dict[str, float] = {}
    for number, line in enumerate(re.split(r"\r\n?|\n", _decoded(data)), 1):
        line = line.partition("#")[0].strip().strip(",;\ufeff\x1a").strip()
        if len(line) > 200:
            raise WeightsError(f"{path}:{number}: too long for a name and a weight")
        if line and not _HEADING.fullmatch(line):
            try:
                name, weight = _parse(line)
                if name in given:
                    raise WeightsError(f"{name} has a weight already")
            except WeightsError as error:
                raise WeightsError(f"{path}:{number}: {error}") from None
            given[name] = weight
    if not given:
        raise WeightsError(f"{path}: no weights; --print-weights writes a file to start from")
    waived = {deduction: 0 for name, deduction in _DEDUCTION_OF.items() if given.get(name) == 0}
    weights = {**DEFAULTS, **waived, **given}
    if not any(weights[name] for name in SCORED):
        raise WeightsError(f"{path}: every weight is 0")
    return weights


def _decoded(data: bytes) -> str:
    """Only a comment can need more than ASCII, so its code page does not matter."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if 0 in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    return data.decode("utf-8-sig", "replace")


def _parse(line: str) -> tuple[str, float]:
    parts = _LINE.fullmatch(line)
    if parts is None:
        raise WeightsError(f"'{line}' is not like 'matches = 28'")
    name, value = parts[1].lower(), parts[3]
    # A decimal comma, where it can be neither a third column nor a thousand.
    if parts[2].strip() != "," and re.fullmatch(r"[0-9]+,[0-9]{1,2}", value):
        value = value.replace(",", ".")
    if name in ("check", "name", "weight"):
        raise WeightsError("a table of weights has just two columns: check, and then weight")
    if name not in CHECKS:
        close = get_close_matches(name, CHECKS, 1)
        hint = f"is it {close[0]}?" if close else "--print-weights lists them"
        raise WeightsError(f"no check is named '{parts[1]}'; {hint}")
    if not _NUMBER.fullmatch(value):
        raise WeightsError(f"the weight of {name} must be a number like 0, 3 or 2.5, not '{value}'")
    # Spreadsheets that put semicolons between cells put points between thousands.
    if ";" in parts[2] and re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", value):
        whole, fraction = value.split(".")
        raise WeightsError(f"'{value}' is unclear; write {whole}{fraction} or {value}0")
    return name, float(value)
