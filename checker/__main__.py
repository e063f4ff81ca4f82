"""The command line: `python3 -m checker SRC`, which `make check-student` runs."""

from __future__ import annotations

import argparse
import signal
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from . import advice, leaks, required, submission
from .solution import BuildError, Driver, Solution
from .verdict import Grade, Verdict, excerpt, printable

_PARTS = [
    ("slist.c", Driver.LIST, required.check_list, advice.advise_on_list),
    ("pattern_matching.c", Driver.AUTOMATON, required.check_automaton, advice.advise_on_automaton),
]


def verdicts(solution: Solution) -> Iterator[Verdict]:
    """The required checks, then Valgrind's, then the guarantees that are not met."""
    passed = True
    for module, driver, check, _ in _PARTS:
        try:
            solution.build(driver)
        except BuildError as error:
            yield Verdict(Grade.FAIL, f"{module} builds", excerpt(str(error).splitlines()))
            return
        yield Verdict(Grade.OK, f"{module} builds")
        for verdict in check(solution):
            passed &= verdict.grade is Grade.OK
            yield verdict
    for driver in Driver:
        yield leaks.check_memory(solution, driver)
    # Advice on a solution that is still wrong would only repeat its faults.
    if passed:
        for _, _, _, advise in _PARTS:
            yield from (verdict for verdict in advise(solution) if verdict.grade is not Grade.OK)


def check(source: Path) -> bool:
    files = submission.load(source)
    grades: Counter[Grade] = Counter()
    with tempfile.TemporaryDirectory(prefix="check-student-") as scratch:
        solution = Solution(files, Path(scratch))
        edition = "doubly" if solution.doubly_linked else "singly"
        print(printable(f"{source}: the {edition} linked edition"))
        for verdict in verdicts(solution):
            print(verdict, flush=True)
            grades[verdict.grade] += 1
    counts = ", ".join(f"{grades[grade]} {grade.value}" for grade in Grade if grades[grade])
    print(f"{'FAILED' if grades[Grade.FAIL] else 'PASSED'}: {counts}")
    return not grades[Grade.FAIL]


def main() -> int:
    parser = argparse.ArgumentParser(prog="check-student", description="Checks a solution.")
    parser.add_argument("src", help="a folder or an archive with slist.c and pattern_matching.c")
    source = parser.parse_args().src
    if not source:
        parser.error("name a folder or an archive: make check-student SRC=path")
    try:
        return 0 if check(Path(source).expanduser()) else 1
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except (submission.SubmissionError, OSError) as error:
        print(printable(f"check-student: {source}: {error}"), file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
