"""Right solutions get 100, and each fault is laid at its own door."""

from checker.checks import CHECKS

from .faulty_solutions import FAULTY, MISUSES_MEMORY
from .right_solutions import RIGHT
from .support import HAS_VALGRIND, TestCase, graded, marked

NAMES = {check.title: name for name, check in CHECKS.items()}


class Verdicts(TestCase):
    def assert_blamed(self, faulty, valgrind):
        solutions = {name: fault.files for name, fault in faulty.items()}
        for name, (mark, report, _) in marked(solutions, valgrind=valgrind).items():
            with self.subTest(name):
                fault, failed = faulty[name], graded(report, "FAIL")
                blamed = [NAMES[title] for title in failed + graded(report, "warn")]
                self.assertCountEqual(blamed, fault.blamed.split(), report)
                for text in fault.evidence:
                    self.assertIn(text, report)
                self.assertTrue(fault.marks[0] <= mark <= fault.marks[1], report)
                self.assertIn("\nFAILED: " if failed else "\nPASSED: ", report)

    def test_right_solutions_get_100(self):
        results = marked(RIGHT, valgrind=True)
        for name, (mark, report, _) in results.items():
            with self.subTest(name):
                self.assertEqual(mark, 100, report)
                self.assertIn("\nPASSED: ", report)
                self.assertEqual(len(graded(report, "skip")), 0 if HAS_VALGRIND else 2, report)
        for name, topics in {
            "plain": ["pm_destroy may be called twice"],
            "frees headers and borrows": ["leaves an empty", "the pm_t", "copies the pattern"],
            "other orders and copies": ["longest first", "insertion order", "not NULL", "malloc"],
        }.items():
            for topic in topics:
                self.assertIn(topic, "\n".join(graded(results[name][1], "advice")))
        self.assertIn(
            "forbids changing it: adds field visits", results["own field in the header"][1]
        )
        self.assertNotIn("forbids", results["mains left in"][1])
        self.assertIn("the doubly linked edition", results["doubly linked"][1])
        self.assertIn("graded: utils.c", results["extra source files"][1])
        self.assertNotIn("graded: main.c", results["mains left in"][1])

    def test_each_fault_fails_its_own_checks(self):
        self.assert_blamed(FAULTY, valgrind=False)

    def test_valgrind_warns_of_the_students_code_alone(self):
        if not HAS_VALGRIND:
            self.skipTest("Valgrind is not installed")
        self.assert_blamed(MISUSES_MEMORY, valgrind=True)
