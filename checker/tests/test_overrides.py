"""The table in which staff change marks."""

from checker.roster import Student
from checker.term import overrides
from checker.term.tables import TableError

from .support import TestCase

DANA, NOA, SAM = Student("Dana Levi", "101"), Student("נועה כץ", "102"), Student("Sam", "")
CLASS = [DANA, NOA, SAM, Student("Ali", "103"), Student("Ali", "104")]
HEADINGS = "id,student,mark,penalty,bonus,reason\n"


class Overrides(TestCase):
    def read(self, content, code_page=None):
        return overrides.read(self.folder({"o.csv": content}) / "o.csv", CLASS, code_page)

    def test_what_rows_make_of_a_mark_of_80(self):
        for rows, mark in [
            ("101,,,5,,late", 75),
            ("101,,,10%,,late", 72),
            ("101,,,,2.5,tests", 82.5),
            (",dana LEVI,0,,,copied", 0),
            ("101,,,10%,,late\n101,,90,,,appeal", 81),
            ("101,,,10%,,late\n101,,,10%,,later", 64),
            ("Participant 101,Dana Levi,,90,,very late", 0),
            ("101,,,,30,prize", 100),
            ("101,,,0,,", 80),
            ("101,Dana Levi,,,,\n999,Gone,,,,", 80),
        ]:
            found, notes = self.read(HEADINGS + rows)
            self.assertEqual((overrides.applied(found.get(DANA, []), 80), notes), (mark, []), rows)

    def test_only_a_set_mark_stands_in_for_a_missing_one(self):
        found, _ = self.read(HEADINGS + "101,,,5,,late\n,Sam,70,,,by hand")
        self.assertEqual([overrides.applied(found[who], None) for who in (DANA, SAM)], [None, 70])

    def test_a_table_is_read_however_it_was_saved(self):
        text = 'student,penalty,reason\r\nנועה כץ,2.5,"late, a day"\r\n'
        forms = [text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1255")]
        forms += [
            "sep=;\nID;Penalty;Reason\n102;2,5;late, a day",
            "Exercise 1\n\nreason\t id \tpenalty\t\t\r\rlate, a day\t102.0\t2.50\t\t\r\t\t\t",
        ]
        for form in forms:
            found, _ = self.read(form, "cp1255")
            self.assertEqual(list(map(str, found[NOA])), ["penalty of 2.5 (late, a day)"], form)

    def test_a_column_that_is_not_used_is_named(self):
        _, (note,) = self.read("id,mark,reason,Decided by\n101,90,appeal,AB")
        self.assertIn("not used: Decided by", note)

    def test_a_mistake_is_named(self):
        for content, message in [
            (HEADINGS + "\n999,,,5,,late", "o.csv:3: nobody in the download has the id '999'"),
            (HEADINGS + ",Dana Levy,,5,,late", "is it Dana Levi"),
            (HEADINGS + "101,Sam,,5,,late", "that of Dana Levi, and not of Sam"),
            (HEADINGS + ",Ali,,5,,late", r"any of Ali \(103\), Ali \(104\)"),
            (HEADINGS + ",,,5,,late", "neither an id nor a student"),
            (HEADINGS + "101,,,5,,", "no reason"),
            (HEADINGS + "101,,,,,late", "no mark, penalty or bonus"),
            (HEADINGS + "101,,,-5,,late", "not '-5'"),
            (HEADINGS + "101,,101,,,appeal", "not '101'"),
            (HEADINGS + "101,,,2,5,,late", "more cells than headings"),
            (HEADINGS + '101,,,5,,"late\n102,,,5,,late', "a quote is missing"),
            (HEADINGS + "101,,,5,,late\n" * 2, "o.csv:3: this row is there twice"),
            (HEADINGS + "101,,90,,,a\n101,,80,,,b", "set twice"),
            ("id,penality,reason\n", "is it penalty"),
            ("id,penalty %,reason\n", "write the % in each cell"),
            ("101,5,late\n", "no column is headed id or student"),
            (b"student,mark,reason\nJos\xe9,1,a", "o.csv:2: not UTF-8"),
            (b"PK\x03\x04", "save the table as CSV"),
        ]:
            with self.assertRaisesRegex(TableError, message):
                self.read(content)
