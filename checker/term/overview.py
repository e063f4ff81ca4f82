"""A class's marks as one HTML page, with no script and nothing fetched."""

from __future__ import annotations

import html
import statistics
from collections import Counter
from collections.abc import Iterable
from urllib.parse import quote

from ..checks import CHECKS
from ..display import printable
from ..roster import Student
from .exports import SIMILARITY_COMMANDS
from .record import Record

SHOWN_CHECKS = 10

_HEAD = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Marks</title>
<style>
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif }
body { max-width: 70rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h2 { font-size: 1.15rem; margin: 2rem 0 .5rem }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { padding: .2rem 1rem .2rem 0; text-align: left; vertical-align: top }
th { border-bottom: 1px solid }
td ul { margin: 0; padding: 0; list-style: none; overflow-wrap: anywhere }
:is(th, td):nth-child(2) { text-align: right }
pre { white-space: pre-wrap }
.charts { display: flex; flex-wrap: wrap; gap: 0 3rem }
.charts section { flex: 1 1 20rem }
.charts td { vertical-align: middle }
.charts td:nth-child(2) { width: 1%; white-space: nowrap }
.charts td:last-child { width: 30% }
.bar { height: .9rem; background: #3b78c4; print-color-adjust: exact }
.students td { border-bottom: 1px solid #8884 }
.students td:first-child { width: 25% }
</style>
</head>
<body>
<main>"""


def summary(records: list[Record]) -> str:
    marks = [record.mark for record in records if record.mark is not None]
    median = f", median {statistics.median(marks):.4g}" if marks else ""
    return f"{len(marks)} marked{median}, {marks.count(100)} with 100, {marks.count(0)} with 0"


def page(records: list[Record], doubts: dict[Student, list[str]], notes: list[str]) -> bytes:
    """`doubts` are the reasons to look at a student's mark, and `notes` are about the whole run."""
    failures = Counter(name for record in records for name in record.failed)
    checks = [(CHECKS[name].title, count) for name, count in failures.most_common(SHOWN_CHECKS)]
    lowest_first = sorted(records, key=lambda record: -1 if record.mark is None else record.mark)
    by_hand = [_student(r, doubts[r.student]) for r in lowest_first if doubts[r.student]]
    everyone = [_student(record, [_faults(record)]) for record in records]
    commands = "\n".join(SIMILARITY_COMMANDS)
    parts = [
        _HEAD,
        f"<h1>Marks</h1>\n<p>{summary(records)}.</p>",
        _list(notes),
        '<div class="charts">',
        _chart("The spread of marks", "Mark", _spread(records)),
        _chart("The checks most failed", "Check", checks),
        f"</div>\n<h2>To look at by hand ({len(by_hand)})</h2>",
        _table(["Student", "Mark", "Why"], by_hand, "students"),
        f"<h2>Everyone ({len(records)})</h2>",
        _table(["Student", "Mark", "Failed checks"], everyone, "students"),
        f"<h2>Similarity</h2>\n<p>Run either of these in this folder.</p>\n<pre>{commands}</pre>",
        "</main>\n</body>\n</html>\n",
    ]
    return "\n".join(parts).encode()


def _spread(records: list[Record]) -> list[tuple[str, int]]:
    tens = Counter(int(record.mark // 10) for record in records if record.mark is not None)
    bands = [(f"{10 * ten} to {10 * ten + 9}.99", tens[ten]) for ten in reversed(range(10))]
    return [("100", tens[10]), *bands]


def _faults(record: Record) -> str:
    if not record.failed and not record.checked_mark:
        return "nothing could be checked"
    titles = [CHECKS[name].title for name in record.failed]
    return "; ".join(titles[:3]) + f"; and {len(titles) - 3} more" * (len(titles) > 3)


def _text(text: str) -> str:
    """In <bdi>, a name that is written from right to left moves nothing beside it."""
    return f"<bdi>{html.escape(printable(text))}</bdi>"


def _list(items: Iterable[str]) -> str:
    inside = "".join(f"<li>{html.escape(printable(item))}</li>" for item in items if item)
    return inside and f"<ul>{inside}</ul>"


def _student(record: Record, remarks: list[str]) -> list[str]:
    name, identifier = record.student
    link = f'<a href="{quote(record.report_path)}">{_text(" ".join(name.split()) or "?")}</a>'
    mark = "none" if record.mark is None else f"{record.mark:.2f}"
    return [f"{link} {_text(identifier)}", mark, _list(remarks)]


def _chart(title: str, subject: str, counts: list[tuple[str, int]]) -> str:
    most = max((count for _, count in counts), default=0) or 1
    rows = [
        [_text(label), str(count), f'<div class="bar" style="width: {count / most:.1%}"></div>']
        for label, count in counts
    ]
    return f"<section>\n<h2>{title}</h2>\n{_table([subject, 'Students', ''], rows)}\n</section>"


def _table(headings: list[str], rows: list[list[str]], kind: str = "chart") -> str:
    """The cells are HTML."""
    if not rows:
        return "<p>None.</p>"
    head = "".join(f'<th scope="col">{heading}</th>' for heading in headings)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>\n" for row in rows)
    return (
        f'<table class="{kind}">\n<thead><tr>{head}</tr></thead>\n<tbody>\n{body}</tbody>\n</table>'
    )
