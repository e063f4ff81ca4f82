"""What goes back to Moodle.

The worksheets follow its mod/assign/gradingtable.php, and the zip is read by the rules of its
mod/assign/feedback/file/importziplib.php.
"""

import csv
import io
import zipfile

from checker import roster
from checker.roster import Student
from checker.term import exports, worksheet
from checker.term.record import Record
from checker.term.tables import TableError

from .support import TestCase, zipped

MARKS = {Student("Dana Levi", "101"): 100, Student("Noam OKatz", "102"): 68.12}
ENGLISH = """\ufeffIdentifier,"Full name","Email address",Status,Grade,"Maximum Grade",\
"Grade can be changed","Last modified (submission)","Last modified (grade)","Feedback comments"
"Participant 101","Dana Levi",d@example.org,Submitted,,20.00,Yes,"Monday, 5 January 2026",-,
"Participant 102","Noam O'Katz",n@example.org,Submitted,5.00,20.00,Yes,-,-,"- one
- two"
"Participant 103",Sam,s@example.org,"No submission",,20.00,Yes,-,-,
"""
GERMAN = """ID;Vollständiger Name;Matrikelnummer;Status;Bewertung;Bestwertung;\
Bewertung kann geändert werden;Zuletzt geändert (Abgabe);Zuletzt geändert (Bewertung)
Teilnehmer/in101;Levi, Dana;4711;Abgegeben;;12,50;Ja;-;-
Teilnehmer/in102;O'Katz, Noam;4712;Abgegeben;;12,50;Ja;-;-
"""
BLIND_HEBREW = """מזהה,מצב,ציונים,ציון מירבי,ניתן לשנות את הציון,עדכון אחרון (ציון)
משתתף_102,הוגש,,100.00,כן,-
משתתף_101,הוגש,,100.00,כן,-
"""
GROUPS = """Identifier,Full name,Status,Group,Marker,Grade,Maximum grade,Grade can be changed
Participant 7,Dana,Submitted,R&D_2,,,100.00,Yes
Participant 8,Noam,Submitted,Team 1,,,100.00,Yes
Participant 9,Sam,Submitted,Team 1,,,100.00,Yes
Participant 10,Ali,Submitted,Default group,,,100.00,Yes
Participant 11,Mei,No submission,Team 3,,,100.00,Yes
"""


def rows(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


class Worksheets(TestCase):
    def filled(self, content, marks=MARKS):
        sheet = worksheet.read(self.folder({"w.csv": content}) / "w.csv", marks, None)
        data, notes = worksheet.filled(sheet, marks)
        return rows(data), "\n".join(notes)

    def grades(self, content, column, marks=MARKS):
        return [row[column] for row in self.filled(content, marks)[0][1:]]

    def test_only_the_grades_change_and_they_are_out_of_the_maximum(self):
        expected = rows(ENGLISH.encode())
        expected[1][4], expected[2][4] = "20.00", "13.62"
        table, notes = self.filled(ENGLISH, MARKS | {Student("Late", "104"): 50})
        self.assertEqual(table, expected)
        self.assertIn("'Grade' is filled in 2 of 3 rows, out of 20", notes)
        self.assertIn("marked submission: Participant 103 Sam", notes)
        self.assertIn("surely theirs: Late (104)", notes)
        self.assertIn("Participant 102 Noam O'Katz (5 to 13.62)", notes)

    def test_another_language_and_its_decimal_comma(self):
        for content in (GERMAN, GERMAN.replace(";", "\t").encode("utf-16")):
            self.assertEqual(self.grades(content, 4), ["12,50", "8,52"])

    def test_blind_marking(self):
        for name in ("משתתף", "סטודנט"):
            marks = {Student(name, "101"): 90, Student(name, "102"): 80}
            self.assertEqual(self.grades(BLIND_HEBREW, 2, marks), ["80.00", "90.00"])

    def test_each_member_gets_the_groups_mark_though_its_id_is_a_participants(self):
        marks = {Student("Team 1", "7"): 70, Student("RD 2", "8"): 80}
        marks[Student("Default group", "")] = 60
        translated = "a,b,c,d,e,f,g,h\n" + GROUPS.partition("\n")[2]
        for content in (GROUPS, translated):
            self.assertEqual(
                self.grades(content, 5, marks), ["80.00", "70.00", "70.00", "60.00", ""]
            )

    def test_without_ids_the_names_decide_and_no_mark_is_no_grade(self):
        marks = {Student("Levi Dana", ""): 50, Student("Sam", ""): None}
        self.assertEqual(self.grades(ENGLISH, 4, marks), ["10.00", "5.00", ""])

    def test_a_name_is_no_formula(self):
        table, _ = self.filled(ENGLISH.replace("Sam", "=1+1"))
        self.assertEqual(table[3][1], "'=1+1")

    def test_what_is_not_this_classs_worksheet_is_refused(self):
        for content, message in [
            (ENGLISH.replace("Participant 1", "Participant 2"), "none of its rows"),
            (ENGLISH.replace("Participant 102", "Noam"), "w.csv:3: 'Noam' is no identifier"),
            (GERMAN.replace("12,50", '"gut\nschlecht"'), "not on a scale"),
            (GERMAN.partition("\n")[2], "headings is missing"),
            ("", "no participants"),
        ]:
            with self.assertRaisesRegex(TableError, message):
                self.filled(content)


class Feedback(TestCase):
    def test_moodle_finds_whose_each_report_is(self):
        names = ["Dana Levi", "a_9_b", ". Cohen", "~x/y", "נועה", "..."]
        students = [Student(name, str(n)) for n, name in enumerate(names, 1)]
        records = [Record(who, "", [], f"for {who.name}", mark=0) for who in students]
        records.append(Record(Student("Default group", ""), "", [], "no id", mark=0))
        records.append(Record(Student("Not marked", "99"), "", [], "no mark"))
        data = exports.feedback(records)["feedback.zip"]
        archive = zipfile.ZipFile(io.BytesIO(data))
        received = {}
        for name in archive.namelist():
            self.assertNotRegex(name, "^[.~]|/")
            _, identifier, *rest = name.split("_", 4)
            self.assertEqual(rest, ["assignsubmission", "file", "pmatch-feedback.txt"])
            received[identifier] = archive.read(name).decode()
        self.assertEqual(received, {who.id: f"for {who.name}" for who in students})

        download = zipped({"Dana Levi_1_assignsubmission_file/slist.c": ""})
        folder = self.folder({"download.zip": download, "feedback.zip": data})
        found = roster.read(folder, self.folder(), None).students
        self.assertEqual([[e.path.name for e in own] for own in found.values()], [["slist.c"]])
