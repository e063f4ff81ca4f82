"""Writes everything that a run leaves in the folder of marks."""

from __future__ import annotations

from ..display import listed
from . import exports, overview, worksheet
from .folder import Folder
from .record import Record
from .worksheet import Worksheet

# Below this, a slip is as likely as poor work.
LOW_MARK = 50


def publish(
    records: list[Record], sheet: Worksheet | None, folder: Folder, earlier_notes: list[str]
) -> list[str]:
    """Returns more notes about the whole run. The overview has them all."""
    marks = {record.student: record.mark for record in records}
    files = {record.report_path: record.report.encode() for record in records}
    files |= exports.marks(records) | exports.feedback(records) | exports.similarity(records)
    doubts = {record.student: _doubts(record) for record in records}

    notes = []
    if unmarked := [student for student, mark in marks.items() if mark is None]:
        notes.append(f"{len(unmarked)} could not be marked; the notes say why")
    if "feedback.zip" in files and (lacking := [student for student in marks if not student.id]):
        notes.append(f"feedback.zip leaves out those with no id: {listed(lacking)}")
        for record in (record for record in records if not record.student.id):
            doubts[record.student].append(f"not in feedback.zip: hand back {record.report_path}")
    if sheet:
        files["worksheet.csv"], more = worksheet.filled(sheet, marks)
        notes += more
        for student in worksheet.absent(sheet, marks):
            doubts[student].append("not in the worksheet")
    elif folder.is_ours("worksheet.csv"):
        notes.append("the last run's worksheet.csv is removed; --worksheet fills in a new one")

    by_name = {str(student): mark for student, mark in marks.items()}
    changed = []
    for student, mark in marks.items():
        if (last := folder.last_marks.get(str(student))) not in (None, mark):
            changed.append(student)
            doubts[student].append(f"the last run gave {last:g}")
    if changed:
        notes.append(f"marks that have changed since the last run: {listed(changed)}")
    if gone := [name for name in folder.last_marks if name not in by_name]:
        notes.append(f"in the last run, and left out as not in this download: {listed(gone)}")

    # The page tells of edited files, so it is made after they are known.
    notes += folder.set_aside_edits({**files, "overview.html": b""})
    files["overview.html"] = overview.page(records, doubts, [*earlier_notes, *notes])
    folder.write(files, by_name)
    return notes


def _doubts(record: Record) -> list[str]:
    doubts = list(record.doubts)
    if not doubts and record.checked_mark is not None and record.checked_mark < LOW_MARK:
        doubts.append(f"the checks give less than {LOW_MARK}")
    return [*doubts, *(f"adjusted: {adjustment}" for adjustment in record.adjustments)]
