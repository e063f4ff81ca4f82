"""One submission: exit statuses, weights, headers and Gradescope."""

import json

from checker import weights
from checker.checks import SCORED

from .faulty_solutions import FAULTY
from .right_solutions import RIGHT
from .support import LIST, ROOT, TestCase, check, graded, solution


class Command(TestCase):
    def test_exit_statuses(self):
        for path, status, text in [
            (self.folder(solution()), 0, "mark: 100 of 100\nPASSED"),
            (self.folder(FAULTY["does not compile"].files), 1, "FAILED"),
            (self.folder({LIST: solution()[LIST]}), 2, "no pattern_matching.c"),
            (self.folder() / "תרגיל", 2, "תרגיל: No such file or directory"),
            (ROOT / "LICENSE", 2, "not a readable tar or zip archive"),
            ("", 2, "SRC=path"),
        ]:
            run = check(path)
            self.assertEqual(run.returncode, status, run)
            self.assertIn(text, run.stderr if status == 2 else run.stdout)
        run = check(self.folder(solution()), CC="no-such-compiler")
        self.assertEqual(run.returncode, 2)
        self.assertIn("the C compiler does not work", run.stderr)

    def test_relying_on_an_edited_header_fails_only_the_build(self):
        folder = self.folder(RIGHT["own field in the header"])
        for option in (["--official-headers"], ["--headers", ROOT / "c_tests/course_headers"]):
            report = check(*option, folder).stdout
            self.assertEqual(graded(report, "FAIL"), ["pattern_matching.c builds"])
            self.assertIn("official headers; the submitted", report)
            self.assertIn("mark: 98.96 of 100", report)
            self.assertIn("visits", report)

    def test_gradescope_with_other_weights(self):
        folder = self.folder({"w": "trace_wording = 0\ntrace_example = 90\n"})
        results = folder / "results/results.json"
        options = ["--gradescope", results, "--weights", folder / "w"]
        for files, status, score in [(FAULTY["spacing"].files, 1, 50), ({}, 2, 0)]:
            self.assertEqual(check(*options, self.folder(files)).returncode, status)
            written = json.loads(results.read_bytes())
            tests = {test["name"]: test for test in written["tests"]}
            self.assertAlmostEqual(written["score"], score)
            self.assertAlmostEqual(sum(test["score"] for test in tests.values()), score)
            self.assertAlmostEqual(sum(test["max_score"] for test in tests.values()), 100)
            self.assertEqual(tests["matches"]["status"], "passed" if files else "failed")
            wording = tests["trace: the exact wording"]
            self.assertEqual(wording["status"], "failed")
            self.assertIn("0 -> a ->1" if files else "no C files", wording["output"])


class Weights(TestCase):
    def read(self, content):
        return weights.read(self.folder({"w": content}) / "w")

    def test_the_printed_weights_read_back(self):
        self.assertEqual(self.read(check("--print-weights").stdout), weights.DEFAULTS)
        self.assertEqual(sum(weights.DEFAULTS[name] for name in SCORED), 100)

    def test_a_file_is_read_however_it_was_saved(self):
        text = "# משקלים\r\nmatches = 2.5 # most\r\n\r\nLarge=0\r\n"
        forms = [text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1255")]
        forms.append("sep=;\nCheck;Weight\nmatches;2,5\nlarge;0.0E+00")
        for form in [*forms, "matches: 2.5\rlarge\t0", '"matches","2.5"\n,\nlarge,0,']:
            self.assertEqual(self.read(form), weights.DEFAULTS | {"matches": 2.5, "large": 0})

    def test_a_mistake_is_named(self):
        for content, message in [
            ("\nmatchs = 1", "w:2: no check is named 'matchs'; is it matches"),
            ("matches,2,5", "not '2,5'"),
            ("matches = 1,000", "not '1,000'"),
            ("matches;1.500", "write 1500 or 1.5000"),
            ("check,weight,remark", "w:1: a table of weights has just two columns"),
            ("matches = -1", "not '-1'"),
            ("matches = nan", "not 'nan'"),
            ("matches", "is not like"),
            ("large = 1\nlarge = 2", "w:2: large has a weight already"),
            ("# nothing", "no weights"),
            (weights.as_file(dict.fromkeys(weights.DEFAULTS, 0)), "every weight is 0"),
        ]:
            with self.assertRaisesRegex(weights.WeightsError, message):
                self.read(content)
