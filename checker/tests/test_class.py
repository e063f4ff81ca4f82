"""Whose files are whose, and the tables that staff get."""

import csv
import io
import json
import unicodedata

from checker import roster
from checker.archives import Unreadable
from checker.checks import CHECKS

from .support import AUTOMATON, LIST, TestCase, check, inside, solution, tarred, zipped

FILES = solution()
TAR = tarred(FILES)


class Rosters(TestCase):
    def students(self, files, code_page=None, option=None):
        """The same from a zip as from a folder."""
        downloads = [self.folder({"a.zip": zipped(files, code_page)}) / "a.zip"]
        downloads += [] if code_page else [self.folder(files)]
        found = [
            {
                tuple(student): sorted(str(entry.path) for entry in entries if not entry.is_folder)
                for student, entries in roster.read(path, self.folder(), option).students.items()
            }
            for path in downloads
        ]
        self.assertEqual(found[0], found[-1])
        return found[0]

    def test_moodle_and_plain_names(self):
        files = {
            "Dana Levi_1_assignsubmission_file_/ex1.tar": TAR,
            "Dana Levi_1_assignsubmission_onlinetext_/onlinetext.html": "",
            "Dana Levi_2_assignsubmission_file/slist.c": "",
            "a_b_7_3_assignsubmission_file_slist.c": "",
            "a_b_7_3_assignsubmission_file_pattern_matching.c": "",
            "Noa_4_assignsubmission_fileslist.c": "",
            "J. Doe.tar.gz": TAR,
            "Late/ex1/slist.c": "",
            "Empty/": "",
            "grades.csv": "",
            "__MACOSX/Late/._slist.c": "",
        }
        expected = {
            ("Dana Levi", "1"): ["ex1.tar", "onlinetext.html"],
            ("Dana Levi", "2"): [LIST],
            ("a_b_7", "3"): [AUTOMATON, LIST],
            ("Noa", "4"): [LIST],
            ("J. Doe", ""): ["J. Doe.tar.gz"],
            ("Late", ""): [f"ex1/{LIST}"],
            ("Empty", ""): [],
        }
        self.assertEqual(self.students(files), expected)
        self.assertEqual(self.students(inside("course/ex1/", files)), expected)
        self.assertEqual(self.students({"download.zip": zipped(files)}), expected)

    def test_what_lies_beside_a_download_takes_no_students_place(self):
        download = {
            ". Cohen_1_assignsubmission_file/ex1.tar": TAR,
            "Group A-Dana_2_assignsubmission_file_ex1.tar": TAR,
            "Participant_3_assignsubmission_file_/ex1.tar": TAR,
        }
        for files in [
            download | FILES,
            download | {"download.zip": zipped(download)},
            inside("download/", download) | {"download.zip": zipped(download)},
            {"download.zip": zipped(download), "grades.csv": ""},
        ]:
            self.assertEqual(
                list(self.students(files)),
                [(". Cohen", "1"), ("Group A-Dana", "2"), ("Participant", "3")],
            )

    def test_two_downloads_are_one_class(self):
        dana, noa = "Dana_1_assignsubmission_file_slist.c", "Noa_2_assignsubmission_file/slist.c"
        files = {f"on time/{dana}": "", "late.zip": zipped({dana: "", noa: ""}), "Sam.tar": TAR}
        expected = {("Dana", "1"): [LIST], ("Noa", "2"): [LIST], ("Sam", ""): ["Sam.tar"]}
        self.assertEqual(self.students(files), expected)

    def test_a_download_of_groups(self):
        files = {
            "Team 1_7_assignsubmission_file/ex1.tar": TAR,
            "Default group_assignsubmission_file/ex1.tar": TAR,
            "Default group_assignsubmission_onlinetext_onlinetext.html": "",
        }
        expected = {
            ("Team 1", "7"): ["ex1.tar"],
            ("Default group", ""): ["ex1.tar", "onlinetext.html"],
        }
        self.assertEqual(self.students(files), expected)

    def test_a_name_that_starts_with_a_full_stop_is_a_student_or_is_named(self):
        files = {
            ".NET team_7_assignsubmission_file/ex1.tar": TAR,
            ".dana/ex1.tar": TAR,
            ".noa.tar": TAR,
            ". Cohen/": "",
            ".notes/a.txt": "",
            ".git/a.tar": TAR,
            ".DS_Store": "",
        }
        expected = [(". Cohen", ""), (".dana", ""), (".NET team", "7"), (".noa", "")]
        self.assertEqual(list(self.students(files)), expected)
        strays = roster.read(self.folder(files), self.folder(), None).strays
        self.assertEqual(list(map(str, strays)), [".notes"])

    def test_a_folder_around_the_class_is_no_student_and_a_lone_student_is_no_class(self):
        plain = {"all/Dana.zip": TAR, **inside("all/Noa/", FILES)}
        for files in (plain, plain | inside("all/", FILES), {"class.zip": zipped(plain)}):
            self.assertEqual(list(self.students(files)), [("Dana", ""), ("Noa", "")])
        copies = {"Dana/ex1.pdf": "", "Noa/a.tar": TAR, "Noa/b.tar": TAR}
        self.assertEqual(list(self.students(copies)), [("Dana", ""), ("Noa", "")])
        self.assertEqual(list(self.students(inside("Noa/ex1/", FILES))), [("Noa", "")])
        stale = {"Noa/ex1.tar": TAR, **inside("Noa/ex1/", FILES)}
        self.assertEqual(list(self.students(stale)), [("Noa", "")])
        for files, reason in [(FILES, "one solution"), ({"a.txt": ""}, "no student")]:
            with self.assertRaisesRegex(Unreadable, reason):
                self.students(files)

    def test_names_in_any_script(self):
        for name, code_page, option in [
            ("דנה לוי", "utf-8", None),
            ("דנה לוי", "cp862", None),
            ("דנה לוי", "cp1255", None),
            ("Иван Петров", "cp866", None),
            ("José Müller", "cp850", None),
            ("Иван Петров", "cp1251", "cp1251"),
            ("山田 太郎", "shift_jis", "shift_jis"),
        ]:
            files = {f"{name}_1_assignsubmission_file/a.c": ""}
            self.assertEqual(list(self.students(files, code_page, option)), [(name, "1")])
        files = {unicodedata.normalize("NFD", "José/a.c"): ""}
        self.assertEqual(list(self.students(files)), [("José", "")])


class Tables(TestCase):
    def test_everybody_gets_a_row_and_a_report(self):
        kills = solution((AUTOMATON, "pm->newstate = 1;", "kill(getppid(), 9); exit(1);"))
        files = {
            "דנה לוי_1_assignsubmission_file_/ex1.zip": zipped({"ex1.tar": TAR}),
            "דנה לוי_2_assignsubmission_file_/ex1.rar": b"Rar!\x1a\x07\x00",
            "=1+1_3_assignsubmission_file_slist.c": FILES[LIST],
            'O"Neil, \x1b[2J: Jr_4_assignsubmission_file/': "",
            **inside("Stops the checker/", kills),
            "sam/": "",
            "Sam/": "",
            "notes.txt": "",
        }
        folder = self.folder({"class.zip": zipped(files)})
        run = check("--class", folder / "class.zip", "--out", folder / "out", "--isolation=off")
        self.assertEqual(run.returncode, 1, run.stderr)
        for text in ("[7/7]", "דנה לוי (1)", "no student's: notes.txt", "1 could not be marked"):
            self.assertIn(text, run.stderr)
        self.assertNotIn("\x1b", run.stderr)

        data = (folder / "out/marks.csv").read_bytes()
        self.assertTrue(data.startswith(b"\xef\xbb\xbfstudent,id,mark,list_builds,"))
        cells = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline="")))
        rows = json.loads((folder / "out/marks.json").read_bytes())
        self.assertEqual((cells[0]["student"], rows[0]["student"]), ("'=1+1", "=1+1"))
        self.assertEqual([row["student"] for row in cells[1:]], [r["student"] for r in rows[1:]])
        self.assertEqual([r["mark"] for r in cells], ["12.54", "0", "0", "0", "", "100", "0"])
        reasons = ["no pattern_matching.c", *["empty"] * 3, "checker failed", "", "rar archive"]
        for row, cell, reason in zip(rows, cells, reasons):
            self.assertEqual(list(row), list(cell))
            self.assertAlmostEqual(sum(row[name] or 0 for name in CHECKS), row["mark"] or 0)
            self.assertIn(reason, cell["notes"])
            self.assertIn(reason, (folder / "out" / row["report"]).read_text("utf-8"))
        self.assertEqual(len({row["report"].casefold() for row in rows}), len(rows))

    def test_names_need_no_utf8_locale(self):
        name = "山田\u3000太郎"
        folder = self.folder(inside(f"class/{name}/", {LIST: "", "עזר.c": ""}))
        locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
        run = check("--class", folder / "class", "--out", folder / "out", **locale)
        self.assertEqual(run.returncode, 0, run.stderr)
        (row,) = json.loads((folder / "out/marks.json").read_bytes())
        self.assertEqual(row["student"], name)
        self.assertIn("山田 太郎: ", (folder / "out" / row["report"]).read_text("utf-8"))

    def test_the_marks_are_no_student_on_a_second_run(self):
        folder = self.folder({"Dana/": "", "Noa/": ""})
        for _ in range(2):
            run = check("--class", folder, "--out", folder / "marks")
            self.assertEqual(run.returncode, 0, run.stderr)
            self.assertIn("2 marked", run.stdout)
