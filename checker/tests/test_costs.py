"""A fault costs what it breaks, once, and the report leads to it."""

import re
import signal
from functools import cache
from unittest import mock

from checker import automaton_checks, build, official, process, weights
from checker.checks import DEDUCTIONS, SCORED
from checker.program import Program
from checker.search_cases import SearchCase
from checker.verdict import Grade

from .costly_solutions import COSTLY
from .support import AUTOMATON, TestCase, as_bytes, check, graded, marked


@cache
def results():
    return marked(COSTLY)


class CostlyTestCase(TestCase):
    def assert_report(self, name, mark, *says, never=()):
        """`mark` is a number, or the least and the most. Valgrind has no part in it."""
        given, report, _ = results()[name]
        least, most = mark if isinstance(mark, tuple) else (mark, mark)
        self.assertTrue(least <= given <= most, report)
        for text in says:
            self.assertIn(text, report)
        for text in never:
            self.assertNotIn(text, report)
        return report


class UnfairMarks(CostlyTestCase):
    def test_an_endless_loop_costs_what_a_crash_does(self):
        crash = results()["crashes at times"].mark
        self.assertGreater(crash, 74)
        self.assert_report(
            "loops at times", crash, "right on 31 of 40", 'patterns "aaaaa"', "an endless loop?"
        )

    def test_a_field_that_pm_init_does_not_set_is_named(self):
        for name, field in (
            ("root only if NULL", "zerostate"),
            ("counts on from garbage", "newstate"),
        ):
            report = self.assert_report(name, 95, f"pm_init must set {field},")
            self.assertEqual(graded(report, "FAIL"), ["pm_init sets every field"])

    def test_the_substitute_list_accepts_null(self):
        report = self.assert_report("typo and NULL lists", (85, 87), "with a right slist.c")
        self.assertEqual(graded(report, "FAIL"), ["slist.c builds"])

    def test_a_crash_in_the_substitute_is_shown_at_the_students_call(self):
        self.assert_report(
            "typo and a wild list",
            (80, 85),
            "at pattern_matching.c:195 in pm_destroy",
            never=["in slist_destroy", "checker_list"],
        )

    def test_a_helper_in_a_broken_list_stops_only_its_callers(self):
        says = "ok     pattern_matching.c builds", "ok     matches\n", "until slist.c builds"
        self.assert_report("typo and a helper", (80, 85), *says)

    def test_a_header_that_does_not_fit_gives_way_with_a_note(self):
        self.assert_report("empty header", 100, "pattern_matching.h is empty; the official one")
        self.assert_report("blank header", 100, "submitted pattern_matching.h did not fit")
        self.assert_report("stale header", 100, "submitted slist.h did not fit", "the singly")

    def test_the_handouts_other_reading_costs_a_point(self):
        says = '"accepting state =", as the handout', "depth 1 too, as the handout"
        self.assert_report("both readings", 99, *says, "\nPASSED")


class Deductions(CostlyTestCase):
    def test_a_leak_costs_in_proportion(self):
        self.assert_report("empty destroy", 95, "70 of 70 blocks are still allocated")
        self.assert_report("small leak", (99.9, 99.99), "1 of 71 blocks")

    def test_a_search_must_follow_the_links(self):
        says = "FAIL   the search follows failure links", "the rest of this fault is charged"
        self.assert_report("quadratic", 85, *says, never=["fixed cap"])

    def test_a_second_automaton_must_be_right(self):
        self.assert_report("global counter", 97, "FAIL   two automata", "global or static")

    def test_a_failed_malloc_must_not_crash(self):
        self.assert_report("unchecked malloc", (97, 98.5), "returns NULL", "in new_state")

    def test_a_readme_is_due(self):
        self.assert_report("no README", 99, "warn   a README", "\nPASSED")

    def test_they_come_after_the_other_columns_and_add_up(self):
        for mark, report, row in results().values():
            columns = list(row)
            self.assertEqual(columns[3 : len(SCORED) + 5], [*SCORED, "notes", "report"])
            self.assertEqual(columns[-len(DEDUCTIONS) :], list(DEDUCTIONS))
            total = sum(row[name] or 0 for name in (*SCORED, *DEDUCTIONS))
            self.assertAlmostEqual(total, mark, msg=report)

    def test_staff_can_change_them(self):
        folder = self.folder({"w": "readme = 12.5"})
        run = check("--weights", folder / "w", self.folder(COSTLY["no README"]))
        self.assertIn("mark: 87.5 of 100", run.stdout)

    def test_a_check_that_is_made_free_takes_its_deduction_along(self):
        for text, due in ("", 0), ("destroy_frees = 2", 2):
            path = self.folder({"w": f"automaton_valgrind = 0\n{text}"}) / "w"
            self.assertEqual(weights.read(path)["destroy_frees"], due)


class Feedback(CostlyTestCase):
    def test_a_report_opens_with_the_fault_and_its_cost(self):
        for name, title in {
            "loops at times": "failure links",
            "NULL link": "failure links",
            "no return": "matches",
            "typo and a helper": "slist.c builds",
            "odd dictionaries": "matches: start_pos and end_pos",
            "quadratic": "the search follows failure links",
        }.items():
            mark, report, _ = results()[name]
            opening = re.match(r'.*\nfix first: "(.*)", which costs about (\d+) points', report)
            self.assertEqual(opening[1], title, report)
            self.assertAlmostEqual(int(opening[2]), 100 - mark, delta=0.5, msg=report)
        self.assertNotIn("fix first", results()["stale header"].report)

    def test_advice_does_not_wait_for_a_pass(self):
        report = self.assert_report("odd dictionaries", (80, 90), "\nFAILED", "unused variable")
        for title in (
            "a pattern that is added twice matches once",
            "a search with no patterns finds nothing",
        ):
            self.assertIn(title, graded(report, "advice"))

    def test_a_warning_stands_beside_the_failure_that_it_explains(self):
        report = results()["no return"].report
        under_matches = re.search(r"(?m)^FAIL   matches\n( .*\n)+", report)[0]
        self.assertRegex(under_matches, r"may be the cause:\n +pattern_matching.c:\d+: .*non-void")

    def test_hints_do_not_mislead(self):
        says = 'no line says "Allocating state 1"'
        self.assert_report("a missing line", (85, 95), says, never=["white space"])
        says = 'the failure link of state "baaa" is NULL'
        self.assert_report("NULL link", (50, 60), says, never=["fixed cap"])

    def test_a_failing_input_comes_with_a_command(self):
        self.assert_report(
            "NULL link",
            (50, 60),
            "the right answer: pmatch explain ac -e abcd -e d --text abcd\n",
            "the right answer: pmatch explain ac --course -e abcd\n",
        )
        for case, arguments in [
            (SearchCase(("a'\xe9",), ("-",)), r"--escapes -e 'a\x27\xe9' --text '\x2d'"),
            (SearchCase(("a",), ("",)), "-e a --text ''"),
        ]:
            self.assertEqual(
                case.explanation(), [f"the right answer: pmatch explain ac {arguments}"]
            )


class Conditions(TestCase):
    def test_neither_a_stalled_machine_nor_the_order_of_checks_changes_a_verdict(self):
        folder = self.folder().resolve()
        build.build_driver(folder)
        files = {name: as_bytes(text) for name, text in COSTLY["loops at times"].items()}
        builder = build.Builder(files | official.headers(False), False, folder / "0", folder)
        library = builder.build(AUTOMATON).library
        run, stalled = process.run, set()

        def out_of_time_at_first(command, work, seconds):
            script = (work / "commands").read_bytes()
            if script in stalled:
                return run(command, work, seconds)
            stalled.add(script)
            (work / "report").touch()
            return -signal.SIGKILL

        with mock.patch.dict("os.environ", VALGRIND=""):
            usual = automaton_checks.check_automaton(Program(folder, library, False))
            backwards = dict(reversed(automaton_checks._JUDGES.items()))
            order = mock.patch.object(automaton_checks, "_JUDGES", backwards)
            with order, mock.patch.object(process, "run", out_of_time_at_first):
                unusual = automaton_checks.check_automaton(Program(folder, library, False))
        self.assertEqual(usual["failure_links"].grade, Grade.FAIL)
        self.assertEqual(unusual, usual)
