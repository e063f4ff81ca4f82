"""The files that other programs read: the tables of marks, Moodle's feedback, and the sources."""

from __future__ import annotations

import io
import json
import zipfile

from ..c_source import HEADERS
from ..checks import DEDUCTIONS, SCORED
from ..display import printable
from ..grading import Outcome
from ..roster import FEEDBACK
from ..submission import Submission
from . import tables
from .record import Record, as_file_name

SIMILARITY_COMMANDS = (
    "dolos run -f web -l c similarity/info.csv",
    "java -jar jplag.jar -l c similarity/sources",
)


def marks(records: list[Record]) -> dict[str, bytes]:
    rows: list[dict[str, str | float | None]] = [
        {
            "student": record.student.name,
            "id": record.student.id,
            "mark": record.mark,
            **{name: record.points.get(name) for name in SCORED},
            "notes": "; ".join(map(printable, record.notes)),
            "report": record.report_path,
            "checked_mark": record.checked_mark,
            "adjustments": "; ".join(map(printable, record.adjustments)),
            # Last, so that a sheet which takes the other columns by place still can.
            **{name: record.points.get(name) for name in DEDUCTIONS},
        }
        for record in records
    ]
    return {
        "marks.csv": tables.as_csv([rows[0], *(map(tables.as_cell, r.values()) for r in rows)]),
        "marks.json": f"{json.dumps(rows, ensure_ascii=False, indent=2)}\n".encode(),
    }


def feedback(records: list[Record]) -> dict[str, bytes]:
    """For "Upload multiple feedback files in a zip", as Moodle's importziplib.php reads it.

    It takes the number after a name's first _, a group's where the download had that, and skips a
    name that starts with . or ~. No name reaches the default group, whose members it passes over.
    """
    known = [record for record in records if record.student.id and record.mark is not None]
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for student, report in ((record.student, record.report) for record in known):
            name = as_file_name(student.name).replace("_", " ").lstrip(" .~") or "Participant"
            member = zipfile.ZipInfo(f"{name}_{student.id}_assignsubmission_file_{FEEDBACK}")
            member.external_attr = 0o644 << 16
            archive.writestr(member, report, zipfile.ZIP_DEFLATED)
    return {"feedback.zip": data.getvalue()} if known else {}


def graded_source(submission: Submission, outcome: Outcome) -> bytes:
    """In one file, since Dolos compares files and not students. All share the course's headers."""
    return b"".join(
        b"// %s\n%s\n" % (name.encode(), text.removeprefix(b"\xef\xbb\xbf"))
        for name, text in sorted(submission.files.items())
        if name not in HEADERS and f"graded: {submission.origins[name]}" in outcome.files
    )


def similarity(records: list[Record]) -> dict[str, bytes]:
    """JPlag takes each file in `sources` as a submission, and Dolos those that info.csv lists."""
    named = {f"sources/{record.stem}.c": record for record in records if record.source}
    rows = ([name, tables.as_cell(printable(str(r.student)))] for name, r in named.items())
    # Dolos would take a byte order mark for a part of the first heading.
    info = tables.as_csv([["filename", "full_name"], *rows], "utf-8")
    files = {"info.csv": info, **{name: record.source for name, record in named.items()}}
    return {f"similarity/{name}": content for name, content in files.items()}
