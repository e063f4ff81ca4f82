"""Runs a solution under Valgrind. What it finds is a warning, and fails no solution."""

from __future__ import annotations

import os
import re
import shutil

from .required import cleanup_commands
from .search_cases import WORKED_EXAMPLE, SearchCase
from .solution import Driver, Solution
from .verdict import Grade, Verdict, excerpt

# Indirect losses are left out: they are counted in the direct ones, and would bury them.
_FLAGS = ["--quiet", "--leak-check=full", "--show-leak-kinds=definite,possible,reachable"]


def check_memory(solution: Solution, driver: Driver) -> Verdict:
    name = f"{driver.value}: no leak or invalid access under Valgrind"
    valgrind = shutil.which(os.environ.get("VALGRIND", "valgrind"))
    if valgrind is None:
        return Verdict(Grade.SKIP, name, ["Valgrind was not found"])
    commands = _commands(solution, driver)
    if trouble := solution.run(driver, commands).trouble:
        return Verdict(Grade.SKIP, name, [f"even without Valgrind, the run {trouble}"])

    run = solution.run(driver, commands, [os.path.abspath(valgrind), *_FLAGS])
    findings = re.findall(r"^==\d+== (.*\S)", run.stderr, flags=re.MULTILINE)
    findings = [re.sub(r"0x[0-9A-F]+: ", "", line) for line in findings]
    findings = [line for line in findings if not re.search(r"by run_command|driver\.c:", line)]
    if run.trouble:
        findings.append(f"(the run {run.trouble})")
    return Verdict(Grade.WARN if findings else Grade.OK, name, excerpt(findings))


def _commands(solution: Solution, driver: Driver) -> list[str]:
    if driver is Driver.AUTOMATON:
        patterns, texts = WORKED_EXAMPLE.patterns, WORKED_EXAMPLE.texts
        return cleanup_commands(SearchCase((*patterns, "ab"), (*texts, "xyz")))
    own = ["remove:1", "remove-free:0"] if solution.doubly_linked else ["append-list:2", "pop"]
    return [
        "init",
        "append",
        "prepend",
        "append",
        *own,
        "destroy-free",
        "init",
        "append",
        "destroy",
    ]
