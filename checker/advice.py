"""What the library guarantees beyond the exercise. None of this fails a solution."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from .required import matches_differ, trace_differs
from .search_cases import SearchCase, command
from .solution import Driver, Solution
from .verdict import Grade, Verdict, check_all, compare, excerpt

# A name, the driver's commands, and the report that is due.
Script = tuple[str, str, list[str]]

_LIST: list[Script] = [
    (
        "destroy leaves an empty list, and the header to the caller",
        "init append destroy header",
        ["[]", "[1]", "destroyed", "[]"],
    ),
    ("NULL is allowed as data", "init append-null", ["[]", "[NULL]"]),
    ("a NULL list is an error, not a crash", "null", ["-1 -1"]),
]
_SINGLY_LINKED_LIST: list[Script] = [
    ("a list can be appended to itself", "init append append-self", ["[]", "[1]", "[1 1]"]),
]
_A = "a from 0 to 0 in state 1"
_AUTOMATON: list[Script] = [
    ("pm_addstring copies the pattern", "init add-then-overwrite:a make search:a", [_A]),
    ("pm_addstring takes just n bytes", "init add-first-byte:ab make search:a", [_A]),
    (
        "patterns and texts may hold NUL bytes",
        "init add:a\0b make search:\0a\0b",
        ["a from 1 to 3 in state 3"],
    ),
    ("an empty pattern is refused", "init add:", ["pm_addstring returned -1"]),
    ("a pattern that is added twice matches once", "init add:a add:a make search:a", [_A]),
    (
        "patterns may be added after pm_makeFSM",
        "init add:a add:ba make add:c make search:bac",
        ["ba from 0 to 1 in state 3", "a from 1 to 1 in state 3", "c from 2 to 2 in state 4"],
    ),
    ("no match gives an empty list, not NULL", "init add:a make search:b search:", []),
    (
        "pm_goto_get follows edges, and gives NULL where there is none",
        "init add:ab make walk:ab walk:b",
        ["state 2 at depth 2", "NULL"],
    ),
    ("a second automaton starts afresh", "init add:b make init add:a make search:a", [_A]),
    ("pm_destroy leaves the pm_t to the caller", "init add:a make destroy owner", []),
    ("pm_destroy may be called twice", "init add:a make destroy destroy", []),
    ("a NULL automaton is an error, not a crash", "null", ["-1 -1 -1", "NULL"]),
]


def advise_on_list(solution: Solution) -> Iterator[Verdict]:
    for script in _LIST + ([] if solution.doubly_linked else _SINGLY_LINKED_LIST):
        yield _run_script(solution, Driver.LIST, script)


def advise_on_automaton(solution: Solution) -> Iterator[Verdict]:
    for script in _AUTOMATON:
        yield _run_script(solution, Driver.AUTOMATON, script)
    yield check_all(
        "the matches at one position come longest first",
        [SearchCase(("a", "aaa", "aa"), ("aaa",))],
        partial(matches_differ, solution, any_order=False),
        Grade.ADVICE,
    )
    yield check_all(
        "failure links are set for siblings in insertion order",
        [SearchCase(("ba", "ab", "aa"), ())],
        partial(trace_differs, solution, any_sibling_order=False),
        Grade.ADVICE,
    )
    warnings = solution.warnings().splitlines()
    yield Verdict(Grade.ADVICE if warnings else Grade.OK, "-Wall is silent", excerpt(warnings))


def _run_script(solution: Solution, driver: Driver, script: Script) -> Verdict:
    name, steps, expected = script
    commands = [command(*step.split(":")) if ":" in step else step for step in steps.split()]
    run = solution.run(driver, commands)
    # The order of matches has a line of its own.
    actual = expected if sorted(run.report) == sorted(expected) else run.report
    difference = compare(expected, actual, run.trouble)
    if difference is None:
        return Verdict(Grade.OK, name)
    return Verdict(
        Grade.ADVICE, name, [f"input: {', '.join(steps.split())}", *difference.details()]
    )
