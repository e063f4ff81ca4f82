"""What the library guarantees beyond the exercise. None of this fails a solution."""

from __future__ import annotations

from functools import partial

from . import results, traces
from .program import Blocked, Command, Program
from .search_cases import SearchCase
from .verdict import OK, Grade, Verdict, check_all, compare

# A name, the driver's commands, and the report that is due. A bar marks the end of the n bytes.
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
_A = "a from 0 to 0"
_AUTOMATON: list[Script] = [
    ("pm_addstring copies the pattern", "init add-then-overwrite:a make search:a", [_A]),
    ("a match's pattern has just n bytes", "init add:a|b make search:a", [_A]),
    (
        "patterns and texts may hold NUL bytes",
        "init add:a\0b make search:\0a\0b",
        ["a from 1 to 3"],
    ),
    ("an empty pattern is refused", "init add:", ["pm_addstring returned -1"]),
    ("a pattern that is added twice matches once", "init add:a add:a make search:a", [_A]),
    (
        "patterns may be added after pm_makeFSM",
        "init add:a add:ba make add:c make search:bac",
        ["ba from 0 to 1", "a from 1 to 1", "c from 2 to 2"],
    ),
    ("no match gives an empty list, not NULL", "init add:a make search:b search:", []),
    (
        "pm_goto_get gives NULL for a missing edge at the root too",
        "init add:ab make walk:ab walk:b",
        ["a state", "NULL"],
    ),
    ("a second automaton starts afresh", "init add:b make init add:a make search:a", [_A]),
    ("pm_destroy leaves the pm_t to the caller", "init add:a make destroy owner", []),
    ("pm_destroy may be called twice", "init add:a make destroy destroy", []),
    ("a NULL automaton is an error, not a crash", "null", ["-1 -1 -1", "NULL"]),
]
_WORDS = {
    "add": "addstring",
    "add-then-overwrite": "addstring, from a buffer that is then reused,",
    "append-null": "append NULL",
    "append-self": "append_list of itself",
    "header": "look at the list",
    "make": "makeFSM",
    "null": "NULL, to one function after another",
    "owner": "look at the pm_t",
    "walk": "goto_get along",
}


def advise_on_list(program: Program) -> dict[str, Verdict]:
    scripts = _LIST + ([] if program.doubly_linked else _SINGLY_LINKED_LIST)
    return {name: _run_script(program, steps, expected) for name, steps, expected in scripts}


def advise_on_automaton(program: Program) -> dict[str, Verdict]:
    return {
        **{name: _run_script(program, steps, expected) for name, steps, expected in _AUTOMATON},
        "the matches at one position come longest first": check_all(
            [SearchCase(("a", "aaa", "aa"), ("aaa",))],
            partial(results.judge_longest_first, program),
        ),
        "failure links are set for siblings in insertion order": check_all(
            [SearchCase(("ba", "ab", "aa"), ())],
            partial(traces.judge_exact, program, any_sibling_order=False),
        ),
    }


def _command(step: str) -> Command:
    name, _, data = step.partition(":")
    return Command(name, len(data.partition("|")[0]), data.replace("|", ""))


def _run_script(program: Program, steps: str, expected: list[str]) -> Verdict:
    try:
        run = program.run([_command(step) for step in steps.split()], hurried=True)
    except Blocked:
        return OK
    actual = [status.replace(" ", " returned ") for step in run.steps for status in step.statuses]
    actual += map(str, results.found_in(run))
    actual += [line for line in run.report() if not line.startswith("match ")]
    # The order of matches has a line of its own.
    fault = compare(
        expected, expected if sorted(actual) == sorted(expected) else actual, run.trouble
    )
    if fault is None:
        return OK
    details = run.trouble.details() if run.trouble else fault.details()
    return Verdict(Grade.FAIL, 0, [f"input: {', '.join(map(_in_words, steps.split()))}", *details])


def _in_words(step: str) -> str:
    name, length, data = _command(step)
    argument = f' "{data}"' * (":" in step) + f" with n = {length}" * (length < len(data))
    return _WORDS.get(name, name) + argument
