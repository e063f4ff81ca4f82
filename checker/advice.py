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
    ("a search with no patterns finds nothing", "init make search:a", []),
    ("pm_destroy leaves the pm_t to the caller", "init add:a make destroy owner", []),
    ("pm_destroy may be called twice", "init add:a make destroy destroy", []),
    ("a NULL automaton is an error, not a crash", "null", ["-1 -1 -1", "NULL"]),
]
# The check that must pass before a script with this step says anything new.
_LIST_NEEDS = {
    "init": "list_init",
    "append": "list_append",
    "append-null": "list_append",
    "append-self": "list_append_list",
    "destroy": "list_destroy",
}
_AUTOMATON_NEEDS = {
    "add:a|b": "lengths",
    "add:ba": "matches",
    "search:b": "matches",
    "walk:ab": "goto_get",
    "destroy": "freeing",
}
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


def advise_on_list(program: Program | None, verdicts: dict[str, Verdict]) -> dict[str, Verdict]:
    if program is None:
        return {}
    scripts = _LIST + ([] if program.doubly_linked else _SINGLY_LINKED_LIST)
    return _run_scripts(program, scripts, verdicts, _LIST_NEEDS)


def advise_on_automaton(
    program: Program | None, verdicts: dict[str, Verdict]
) -> dict[str, Verdict]:
    """Only on what works at all: else it would repeat the faults that cost points."""
    if program is None or _run_script(program, "init add:a make search:a", [_A], verdicts) != OK:
        return {}
    tips = _run_scripts(program, _AUTOMATON, verdicts, _AUTOMATON_NEEDS)
    if _are_right(verdicts, "matches match_positions match_states"):
        tips["the matches at one position come longest first"] = check_all(
            [SearchCase(("a", "aaa", "aa"), ("aaa",))],
            partial(results.judge_longest_first, program),
        )
    if _are_right(verdicts, "trace_build trace_wording"):
        tips["failure links are set for siblings in insertion order"] = check_all(
            [SearchCase(("ba", "ab", "aa"), ())],
            partial(traces.judge_exact, program, any_sibling_order=False),
        )
    return tips


def _are_right(verdicts: dict[str, Verdict], checks: str) -> bool:
    return all(verdicts[check].grade is Grade.OK for check in checks.split())


def _run_scripts(
    program: Program, scripts: list[Script], verdicts: dict[str, Verdict], needs: dict[str, str]
) -> dict[str, Verdict]:
    return {
        name: _run_script(program, steps, expected, verdicts)
        for name, steps, expected in scripts
        if all(_are_right(verdicts, needs.get(step, "")) for step in steps.split())
    }


def _command(step: str) -> Command:
    name, _, data = step.partition(":")
    return Command(name, len(data.partition("|")[0]), data.replace("|", ""))


def _run_script(
    program: Program, steps: str, expected: list[str], verdicts: dict[str, Verdict]
) -> Verdict:
    try:
        run = program.run([_command(step) for step in steps.split()])
    except Blocked:
        return OK
    actual = [status.replace(" ", " returned ") for step in run.steps for status in step.statuses]
    # What success returns and where a match lies have been charged already, if they are wrong.
    returns = verdicts["list_returns" if program.is_list else "automaton_returns"]
    if returns.grade is Grade.FAIL:
        actual = [line for line in actual if line.endswith(" -1")]
    actual += map(str, results.found_in(run))
    if not program.is_list and not _are_right(verdicts, "match_positions"):
        expected, actual = ([s.partition(" from ")[0] for s in some] for some in (expected, actual))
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
