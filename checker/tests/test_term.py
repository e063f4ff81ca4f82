"""One run after another into the same folder of marks."""

import csv
import json
import os
import re
from html.parser import HTMLParser
from pathlib import PurePosixPath
from unittest import mock
from urllib.parse import unquote

from checker.grading import Outcome, Setup
from checker.roster import Student
from checker.submission import Submission
from checker.term import worksheet
from checker.term.cache import Cache
from checker.term.folder import Folder
from checker.term.publish import publish
from checker.term.record import Record, stems
from checker.verdict import OK, Grade, Verdict

from .support import AUTOMATON, LIST, TestCase, check, inside, read, solution, write, zipped

DANA, NOA = Student("Dana", "1"), Student("Noa", "2")
WORKSHEET = """Identifier,Full name,Status,Grade,Maximum Grade,Grade can be changed
Participant 1,Dana,Submitted,,10.00,Yes
Participant 2,Noa,Submitted,,10.00,Yes
"""


def download(**handed_in):
    files = {}
    for number, (name, own) in enumerate(handed_in.items(), 1):
        files |= inside(f"{name}_{number}_assignsubmission_file/", own)
    return zipped(files)


def table(path, encoding="utf-8-sig"):
    with path.open(encoding=encoding, newline="") as file:
        return list(csv.DictReader(file))


def records(marks, **fields):
    names = stems(marks)
    return [
        Record(who, names[who], [], f"{mark}\n", mark, mark)._replace(**fields)
        for who, mark in marks.items()
    ]


class Term(TestCase):
    def test_a_resubmission_and_an_override_and_back_to_moodle(self):
        right = solution() | {"unused.c": "int spare;", "test/main.c": "int main() {}"}
        first = download(Dana=right, Noa={LIST: "// first try"})
        folder = self.folder({"class/2026-01-10.zip": first, "grades.csv": WORKSHEET})
        out = folder / "out"
        options = ["--class", folder / "class", "--out", out, "--worksheet", folder / "grades.csv"]
        run = check(*options)
        self.assertEqual((run.returncode, run.stderr.count("unchanged")), (0, 0), run.stderr)
        report = (out / "reports/Dana_1.txt").read_text()

        write(folder, {"class/2026-01-17.zip": download(Dana=right, Noa={LIST: right[LIST]})})
        with (out / "overrides.csv").open("a") as file:
            file.write("1,Dana,,10%,,a day late\n")
        run = check(*options)
        self.assertEqual(re.findall("unchanged: (.*)", run.stderr), ["Dana (1)"])
        self.assertIn("changed since the last run: Dana (1), Noa (2)", run.stderr)
        adjusted = "adjusted: penalty of 10% (a day late)\nfinal mark: 90 of 100\n"
        self.assertEqual((out / "reports/Dana_1.txt").read_text(), report + adjusted)
        dana, noa = table(out / "marks.csv")
        self.assertEqual((dana["mark"], dana["checked_mark"]), ("90", "100"))
        self.assertEqual(dana["adjustments"], "penalty of 10% (a day late)")
        self.assertIn("2026-01-17.zip was graded", noa["notes"])
        grades = [row["Grade"] for row in table(out / "worksheet.csv")]
        self.assertEqual(grades, ["9.00", f"{float(noa['mark']) / 10:.2f}"])

        listed = table(out / "similarity/info.csv", "utf-8")
        self.assertEqual([row["full_name"] for row in listed], ["Dana (1)", "Noa (2)"])
        self.assertEqual(
            [(out / "similarity" / row["filename"]).read_text() for row in listed],
            [
                "".join(f"// {name}\n{right[name]}\n" for name in names)
                for names in ([AUTOMATON, LIST], [LIST])
            ],
        )
        self.assertEqual(len(list((out / "similarity/sources").iterdir())), 2)

        before = (out / "marks.csv").read_bytes()
        write(out, {"overrides.csv": "id,mark,reason\n3,90,appeal\n"})
        run = check(*options)
        self.assertEqual((run.returncode, (out / "marks.csv").read_bytes()), (2, before))
        self.assertIn("overrides.csv:2: nobody in the download has the id '3'", run.stderr)

    def test_a_worksheet_is_not_dropped_in_silence(self):
        run = check("--worksheet", "grades.csv", self.folder())
        self.assertEqual(run.returncode, 2)
        self.assertIn("--worksheet is for a class", run.stderr)


class Outcomes(TestCase):
    def test_one_is_kept_until_something_that_it_depends_on_changes(self):
        folder, setup = self.folder(), Setup(self.folder())
        work = Submission({LIST: b"a"}, {LIST: PurePosixPath(LIST)}, [], {})
        failed = Verdict(Grade.FAIL, 1 / 3, ["byte \udcff"], "a crash")
        outcome = Outcome(
            "summary", ["graded"], ["note"], ["doubt"], {"a": OK, "b": failed}, {"c": failed}
        )
        cache = Cache(folder, setup, True)
        cache.put(DANA, work, outcome)
        self.assertEqual(Cache(folder, Setup(self.folder()), True).get(DANA, work), outcome)

        self.assertIsNone(cache.get(NOA, work))
        self.assertIsNone(cache.get(DANA, work._replace(files={LIST: b"b"})))
        self.assertIsNone(Cache(folder, setup, False).get(DANA, work))
        self.assertIsNone(Cache(folder, setup._replace(headers={}), True).get(DANA, work))
        with mock.patch.dict(os.environ, CC="cc -DOTHER"):
            self.assertIsNone(Cache(folder, setup, True).get(DANA, work))
        (file,) = folder.iterdir()
        file.write_bytes(file.read_bytes()[:-9])
        self.assertIsNone(cache.get(DANA, work))

    def test_one_in_which_a_run_was_killed_is_not_kept(self):
        killed = solution((AUTOMATON, "pm->zerostate = NULL;", "raise(9);"))
        folder = self.folder({"class.zip": download(Dana={LIST: killed[LIST]}, Noa=killed)})
        runs = [check("--class", folder / "class.zip", "--out", folder / "out") for _ in range(2)]
        self.assertEqual(re.findall("unchanged: (.*)", runs[1].stderr), ["Dana (1)"])
        self.assertIn("a run was killed", (folder / "out/overview.html").read_text("utf-8"))


class Folders(TestCase):
    def published(self, out, marks, **fields):
        return "\n".join(publish(records(marks, **fields), None, Folder(out), []))

    def test_an_edited_file_is_kept_and_named(self):
        out = self.folder()
        self.assertEqual(self.published(out, {DANA: 50}), "")
        self.assertNotIn("edited", self.published(out, {DANA: 60}))
        for number in (1, 2):
            write(out, {"marks.csv": f"edit {number}", "reports/Dana_1.txt": "Well done"})
            notes = self.published(out, {DANA: 60})
            self.assertIn(f"reports/Dana_1.edited-{number}.txt, marks.edited-{number}.csv", notes)
            self.assertEqual(table(out / "marks.csv")[0]["mark"], "60")
        self.assertEqual((out / "marks.edited-1.csv").read_text(), "edit 1")

    def test_a_report_that_moodle_cannot_deliver_is_listed_to_hand_back(self):
        out = self.folder()
        notes = self.published(out, {DANA: 90, Student("Default group", ""): 90})
        self.assertIn("feedback.zip leaves out those with no id: Default group", notes)
        self.assertIn("hand back reports/Default group.txt", (out / "overview.html").read_text())

    def test_a_worksheet_with_old_marks_is_not_left_to_be_uploaded(self):
        out, marks = self.folder({"grades.csv": WORKSHEET}), {DANA: 50}
        publish(records(marks), worksheet.read(out / "grades.csv", marks, None), Folder(out), [])
        self.assertEqual(table(out / "worksheet.csv")[0]["Grade"], "5.00")
        self.assertIn("worksheet.csv is removed", self.published(out, {DANA: 60}))
        self.assertFalse((out / "worksheet.csv").exists())

    def test_marks_of_unknown_origin_count_as_edited(self):
        out = self.folder({"marks.csv": "from last year"})
        self.assertIn("marks.edited-1.csv", self.published(out, {DANA: 50}))

    def test_who_has_left_the_download_is_named_and_not_exported(self):
        out = self.folder()
        self.published(out, {DANA: 50, NOA: 50}, source=b"int a;")
        notes = self.published(out, {DANA: 50}, source=b"int a;")
        self.assertIn("not in this download: Noa (2)", notes)
        self.assertEqual([p.name for p in (out / "similarity/sources").iterdir()], ["Dana_1.c"])
        self.assertEqual(len(json.loads((out / "marks.json").read_bytes())), 1)


class _Page(HTMLParser):
    """The rows of the table under each heading."""

    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.tables = set(), [], {}
        self._rows = self._heading = self._cell = None
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [unquote(value) for name, value in attributes if name == "href"]
        self._heading = tag == "h2"
        if tag == "tr":
            self._rows.append([])
        elif tag in ("td", "th"):
            self._cell = ""

    def handle_data(self, data):
        if self._heading:
            self._rows, self._heading = self.tables.setdefault(data, []), False
        elif self._cell is not None:
            self._cell += data

    def handle_endtag(self, tag):
        if tag in ("td", "th"):
            self._rows[-1].append(self._cell)
            self._cell = None


class Overview(TestCase):
    def test_only_what_the_checker_could_not_settle_is_listed_to_look_at(self):
        right = solution()
        header = read("include/slist.h") + "int slist_extra(void);\n"
        routine = {name.replace(LIST, "Slist.c"): text for name, text in right.items()}
        handed_in = download(
            Routine=routine | {"slist.h": ""},
            Edited=right | {"slist.h": header},
            Rival=right | inside("old/", right | {LIST: "// first try"}),
            Typo=right | {LIST: "oops"},
        )
        first = download(Routine={LIST: "// first try"})
        folder = self.folder({"class/2026-01-10.zip": first, "class/2026-01-17.zip": handed_in})
        check("--class", folder / "class", "--out", folder / "out")
        notes = {row["student"]: row["notes"] for row in table(folder / "out/marks.csv")}
        self.assertRegex(notes["Routine"], "01-17.zip was graded.*Slist.c is taken.*is empty")
        page = _Page((folder / "out/overview.html").read_text("utf-8"))
        reasons = {row[0]: row[2] for row in page.tables["To look at by hand (3)"][1:]}
        self.assertIn("adds function slist_extra", reasons["Edited 2"])
        self.assertIn("another version was not graded", reasons["Rival 3"])
        self.assertIn("error", reasons["Typo 4"])

    def test_a_submission_that_was_not_checked_does_not_look_faultless(self):
        out = self.folder()
        publish(records({DANA: 0, NOA: None}), None, Folder(out), [])
        self.assertEqual(
            _Page((out / "overview.html").read_text("utf-8")).tables["Everyone (2)"][1:],
            [
                ["Dana 1", "0.00", "nothing could be checked"],
                ["Noa 2", "none", "nothing could be checked"],
            ],
        )

    def test_what_it_shows_and_that_students_text_stays_text(self):
        markup = '<script>x</script><img src="#"> & 100%'
        marks = {DANA: 100, NOA: 99.5, Student("Low", "3"): 12, Student(markup, "4"): 90}
        dana, noa, low, other = records(marks)
        everyone = [
            dana,
            noa._replace(failed=["matches"]),
            low._replace(failed=["depths", "matches"]),
            other._replace(doubts=[markup]),
        ]
        out = self.folder()
        publish(everyone, None, Folder(out), [markup])
        page = _Page((out / "overview.html").read_text("utf-8"))

        spread = {row[0]: row[1] for row in page.tables["The spread of marks"][1:] if row[1] != "0"}
        self.assertEqual(spread, {"100": "1", "90 to 99.99": "2", "10 to 19.99": "1"})
        failed = [row[:2] for row in page.tables["The checks most failed"][1:]]
        self.assertEqual(failed, [["matches", "2"], ["the states' depth", "1"]])
        self.assertEqual(
            page.tables["To look at by hand (2)"][1:],
            [["Low 3", "12.00", "the checks give less than 50"], [f"{markup} 4", "90.00", markup]],
        )
        self.assertFalse(page.tags & {"script", "img"})
        self.assertEqual(
            {(out / link).read_text() for link in page.links}, {r.report for r in everyone}
        )
