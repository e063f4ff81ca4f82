"""No compiler, linker or locale ruins a right solution or its report.

MORE_COMPILERS names others to test with, such as GCC 14 and 15, with colons between them.
"""

import os
import shutil

from .faulty_solutions import FAULTY
from .right_solutions import LIST_TOP, TOP
from .support import AUTOMATON, LIST, TestCase, check, graded, inside, solution

# What the course's compiler only warned about, and `bool` as before C23 and as since.
OF_EVERY_AGE = solution(
    (AUTOMATON, "pm->zerostate = NULL;", "pm->zerostate = NULL; return 0;"),
    (AUTOMATON, TOP, f"int nothing(void) {{ return; }}\nbool is_c23 = true;\n{TOP}"),
    (AUTOMATON, "pm->newstate = 1;", "pm->newstate = !!isalpha('a'); long *p = pm, n = pm;"),
    (LIST, LIST_TOP, f"{LIST_TOP}\ntypedef enum {{ false, true }} bool;\nstatic count;"),
)


class Tools(TestCase):
    def require(self, tool):
        if not shutil.which(tool) and not os.environ.get("CI"):
            self.skipTest(f"{tool} is not installed")

    def report(self, files, **variables):
        run = check(self.folder(files), **variables)
        return run.stdout + run.stderr

    def test_old_and_new_c_get_100_from_each_compiler(self):
        more = filter(None, os.environ.get("MORE_COMPILERS", "").split(":"))
        for compiler in "cc", "clang", *more:
            with self.subTest(compiler):
                self.require(compiler)
                self.assertIn("mark: 100 of 100", self.report(OF_EVERY_AGE, CC=compiler))

    def test_a_standard_in_cc_is_kept(self):
        files = solution(
            (LIST, LIST_TOP, f"{LIST_TOP}\nint c99[__STDC_VERSION__ == 199901 ? 1 : -1];")
        )
        self.assertIn("mark: 100 of 100", self.report(files, CC="cc -std=c99"))

    def test_the_address_sanitizer_finds_only_what_is_wrong(self):
        files = solution((AUTOMATON, "pm->zerostate = NULL;", "pm->newstate = pm->zerostate->id;"))
        report = self.report(files, CC="cc -fsanitize=address", valgrind=True)
        self.assertEqual(graded(report, "FAIL"), ["freeing the matches and pm_destroy"], report)
        self.assertIn("AddressSanitizer: heap-use-after-free", report)
        self.assertIn("at pattern_matching.c:195 in pm_destroy", report)
        self.assertIn("Valgrind cannot run", report)

    def test_each_linker_names_what_is_doubled_or_missing(self):
        files = solution(
            (LIST, LIST_TOP, f"{LIST_TOP}\nint twice(void) {{ return 1; }}"),
            (AUTOMATON, TOP, f"int twice(void) {{ return 1; }}\n{TOP}"),
            (AUTOMATON, "int pm_goto_set(", "int link_to("),
            (AUTOMATON, "(pm_goto_set(state", "(link_to(state"),
        )
        for linker in "bfd", "lld":
            with self.subTest(linker):
                self.require(f"ld.{linker}")
                report = self.report(files, CC=f"cc -fuse-ld={linker}")
                self.assertIn("twice is defined more than once", report)
                self.assertIn("pm_goto_set is not defined", report)
                self.assertIn("ok     matches\n", report)

    def test_a_crash_has_its_line_in_a_french_locale(self):
        self.require("addr2line")
        # Its one translated word, for a machine that lacks the locale.
        script = f'#!/bin/sh\n{shutil.which("addr2line")} "$@" | sed "s/ at / à /"\n'
        tools = self.folder({"addr2line": script})
        (tools / "addr2line").chmod(0o755)
        path = f"{tools}{os.pathsep}{os.environ['PATH']}"
        report = self.report(FAULTY["crashes on everything"].files, PATH=path, LANGUAGE="fr")
        self.assertIn("at pattern_matching.c:64 in pm_init", report)

    def test_no_class_is_marked_unless_the_reference_gets_100(self):
        folder = self.folder(inside("class/Dana/", solution()))
        run = check("--class", folder / "class", "--out", folder / "out", CC="cc -DPM_QUIET")
        self.assertEqual(run.returncode, 2)
        self.assertIn('the reference solution does not get 100: it fails "trace: ', run.stderr)
        self.assertFalse((folder / "out/marks.csv").exists())
