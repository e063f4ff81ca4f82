"""Reads CSV as spreadsheets save it, and writes CSV that they open."""

from __future__ import annotations

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

MOST_BYTES = 64 << 20


class TableError(Exception):
    """Names the file, the line and what is wrong with it."""


class Line(NamedTuple):
    place: str
    cells: list[str]

    def cell(self, column: int | None) -> str:
        """Without the spaces around it."""
        has_it = column is not None and column < len(self.cells)
        return " ".join(self.cells[column or 0].split()) if has_it else ""

    def error(self, message: str) -> TableError:
        return TableError(f"{self.place}: {message}")


def read(path: Path, code_page: str | None) -> list[Line]:
    """The lines that are not empty, less the empty cells at their ends."""
    text = _text(path, code_page)
    csv.field_size_limit(MOST_BYTES)
    text = re.sub(r'\A"?sep=.?"?(?=[\r\n])', "", text.lstrip("\ufeff").rstrip("\x1a"))

    def rows(delimiter: str, strict: bool) -> Iterable[Line]:
        file = io.StringIO(text, newline="")
        reader = csv.reader(file, delimiter=delimiter, skipinitialspace=True, strict=strict)
        start = 1
        try:
            for cells in reader:
                while cells and not cells[-1].strip():
                    cells.pop()
                if cells:
                    yield Line(f"{path}:{start}", cells)
                start = reader.line_num + 1
        except csv.Error as error:
            raise TableError(f"{path}:{start}: not CSV, or a quote is missing ({error})") from None

    def fitness(delimiter: str) -> tuple[int, int]:
        widths = [len(line.cells) for line in rows(delimiter, strict=False)]
        return sum(width > 2 for width in widths), sum(widths)

    return list(rows(max(",;\t|", key=fitness), strict=True))


def _text(path: Path, code_page: str | None) -> str:
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise TableError(f"{path}: more than {MOST_BYTES >> 20} MiB")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise TableError(f"{path}: a workbook or a zip; save the table as CSV UTF-8")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif 0 in data[:2]:
        encodings = ["utf-16-le" if data[0] else "utf-16-be"]
    else:
        encodings = ["utf-8", code_page or "utf-8"]
    for encoding in encodings:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
    fix = "save it as CSV UTF-8, or give its code page with --name-encoding"
    raise TableError(f"{path}:{line}: not {encoding.upper()}; {fix}")


def words(name: str) -> list[str]:
    """What stays the same when a name is typed again, or made into a file's name."""
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold().replace("'", ""))


def number(text: str) -> float | None:
    """With a decimal point or comma. No mark or grade here has thousands."""
    is_one = re.fullmatch(r"\d{1,6}([.,]\d*)?|[.,]\d+", text)
    return float(text.replace(",", ".")) if is_one else None


def as_cell(value: str | float | None) -> str:
    if not isinstance(value, str):
        return "" if value is None else f"{value:g}"
    # A spreadsheet would run these as formulas.
    return f"'{value}" if re.match(r"\s*[=+\-@]", value) else value


def as_csv(rows: Iterable[Iterable[str]], encoding: str = "utf-8-sig") -> bytes:
    """Without the byte order mark Excel reads the names in the local code page."""
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode(encoding)
