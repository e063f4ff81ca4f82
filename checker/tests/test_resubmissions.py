"""Of several versions of a student's work, the latest is marked."""

import os
from pathlib import PurePosixPath

from checker import roster, submission
from checker.archives import Reader
from checker.versions import Version, latest

from .support import AUTOMATON, LIST, TestCase, inside, solution, zipped

DANA = "Dana_1_assignsubmission_file/slist.c"
NOA = "Noa_2_assignsubmission_file/slist.c"


class Resubmissions(TestCase):
    def marked(self, folder):
        """What each student's files hold, and the notes."""
        found = roster.read(folder, self.folder(), None)
        texts = {
            str(student): b"".join(entry.read(99) for entry in own if entry.read).decode()
            for student, own in found.students.items()
        }
        return texts, {str(student): note for student, note in found.notes.items()}

    def test_the_latest_download_wins_and_the_others_still_count(self):
        old, new = {DANA: "old", NOA: "only"}, {DANA: "new"}
        for files in [
            {"ex1 2026-01-10.zip": zipped(old), "all 2026-01-17.zip": zipped(new)},
            inside("2026-01-10/", old) | inside("2026-01-17/", new) | {"2026-01-24/": ""},
        ]:
            texts, notes = self.marked(self.folder(files))
            self.assertEqual(texts, {"Dana (1)": "new", "Noa (2)": "only"})
            self.assertEqual(list(notes), ["Dana (1)"])
            self.assertRegex(notes["Dana (1)"], "01-17.* by the date in its name, and not .*01-10")

    def test_dated_folders_that_are_not_moodles(self):
        files = {"2026-01-10/Dana/pattern_matching.c": "old", "2026-01-10/Noa/a.c": "only"}
        files["2026-01-17/Dana/pattern_matching.c"] = "new"
        self.assertEqual(self.marked(self.folder(files))[0], {"Dana": "new", "Noa": "only"})

    def test_without_a_date_the_times_decide(self):
        for files, aged in [
            ({"a.zip": zipped({DANA: "new"}), "b.zip": zipped({DANA: "old"})}, "b.zip"),
            ({f"a/{DANA}": "new", f"b/{DANA}": "old"}, f"b/{DANA}"),
        ]:
            folder = self.folder(files)
            os.utime(folder / aged, (1e9, 1e9))
            self.assertEqual(self.marked(folder)[0], {"Dana (1)": "new"})

    def test_the_same_files_twice_need_no_note(self):
        files = dict.fromkeys(["2026-01-10.zip", "2026-01-17.zip"], zipped({DANA: "same"}))
        self.assertEqual(self.marked(self.folder(files)), ({"Dana (1)": "same"}, {}))

    def test_a_change_of_name_makes_no_second_student(self):
        files = {f"2026-01-10/{DANA}": "old", f"2026-01-17/A. {DANA}": "new"}
        self.assertEqual(self.marked(self.folder(files))[0], {"A. Dana (1)": "new"})

    def test_versions_within_one_submission(self):
        new = solution()
        old = solution((LIST, None, f"// old\n{new[LIST]}"))
        folder = self.folder({"a 2026-01-10.zip": zipped(old), "b 2026-01-17.zip": zipped(new)})
        reader = Reader(1 << 20)
        found = submission.among(reader.entries(folder), reader, may_guess=True)
        self.assertEqual(str(found.origins[AUTOMATON]), f"b 2026-01-17.zip/{AUTOMATON}")
        self.assertIn("the latest by the date in its name", found.notes[0])

    def test_the_order_of_names(self):
        for older, newer in [
            ("z 2025-12-31", "a 2026-01-01"),
            ("z_20260110", "a 2026.01.17"),
            ("z 2026-01-10 09.30", "a 2026-01-10T1705"),
            ("v9", "v10"),
            ("ex1.zip", "ex1 (1).zip"),
        ]:
            versions = [Version(PurePosixPath(name), 0) for name in (older, newer)]
            self.assertEqual((latest(versions)[0], latest(versions[::-1])[0]), (1, 0), newer)
