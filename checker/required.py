"""What the exercise demands: the list's behaviour, the trace and the matches."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby

from .list_cases import ListCase, destructions, sequences
from .search_cases import WORKED_EXAMPLE, SearchCase, searches
from .solution import Driver, Solution
from .verdict import Difference, Verdict, check_all, compare


def check_list(solution: Solution) -> Iterator[Verdict]:
    checks = {"init, append and prepend": sequences()}
    if solution.doubly_linked:
        checks["remove"] = sequences("remove:0", "remove:1", "remove-free:0", "remove-free:2")
    else:
        checks["pop_first"] = sequences("pop")
        checks["append_list"] = sequences("append-list:0", "append-list:2")
    checks["destroy"] = destructions()

    def differs(case: ListCase) -> Difference | None:
        run = solution.run(Driver.LIST, case.commands())
        return compare(case.report(), run.report, run.trouble)

    for name, cases in checks.items():
        yield check_all(f"list: {name}", cases, differs)


def check_automaton(solution: Solution) -> Iterator[Verdict]:
    cases = searches()
    builds = [SearchCase(case.patterns, ()) for case in cases]
    example = partial(trace_differs, solution, any_sibling_order=False)
    trace = partial(trace_differs, solution)

    # Graders compare this one text, so a smaller input may stand for it only if it is wrong too.
    yield check_all(
        "trace: the worked example",
        [WORKED_EXAMPLE],
        lambda case: example(case) if case == WORKED_EXAMPLE else trace(case),
    )
    yield check_all("trace: states, edges and failure links", builds, trace)
    yield check_all("trace: searches", cases, partial(_search_trace_differs, solution))
    yield check_all("matches", cases, partial(matches_differ, solution))
    yield check_all("freeing the matches and pm_destroy", cases, partial(_end_differs, solution))


def cleanup_commands(case: SearchCase) -> list[str]:
    return [*case.commands("search-then-free"), "destroy"]


def trace_differs(
    solution: Solution, case: SearchCase, any_sibling_order: bool = True
) -> Difference | None:
    run = solution.run(Driver.AUTOMATON, case.commands())
    failures, matches = case.failure_lines(), _match_lines(solution, case)
    expected = [*case.trie_lines(), *failures, *(line for line, _ in matches)]
    actual = _in_our_order(run.trace, expected, dict(matches).get)
    if any_sibling_order:
        actual = _in_our_order(actual, expected, failures.get)
    return compare(expected, actual, run.trouble)


def _search_trace_differs(solution: Solution, case: SearchCase) -> Difference | None:
    """Leaves out what the build prints, so that a fault there fails only its own check."""
    built = solution.run(Driver.AUTOMATON, SearchCase(case.patterns, ()).commands())
    run = solution.run(Driver.AUTOMATON, case.commands())
    matches = _match_lines(solution, case)
    expected = [line for line, _ in matches]
    actual = _in_our_order(run.trace[len(built.trace) :], expected, dict(matches).get)
    return compare(expected, actual, run.trouble)


def _match_lines(solution: Solution, case: SearchCase) -> list[tuple[str, int]]:
    """Each line with its position."""
    return [
        (f"Pattern: {pattern}, start at: {start}, ends at: {end}, last state = {state}", end)
        for pattern, start, end, state in ([] if solution.doubly_linked else case.matches())
    ]


def matches_differ(
    solution: Solution, case: SearchCase, any_order: bool = True
) -> Difference | None:
    run = solution.run(Driver.AUTOMATON, case.commands())
    matches = [
        (f"{pattern} from {start} to {end} in state {state}", end)
        for pattern, start, end, state in case.matches()
    ]
    expected = [line for line, _ in matches]
    # NULL for no match is as good as an empty list. For a text with matches, they are missed.
    actual = [line for line in run.report if line != "NULL"]
    if any_order:
        actual = _in_our_order(actual, expected, dict(matches).get)
    return compare(expected, actual, run.trouble)


def _end_differs(solution: Solution, case: SearchCase) -> Difference | None:
    """A run that goes wrong before it frees anything is for the other checks to report."""
    trouble = solution.run(Driver.AUTOMATON, cleanup_commands(case)).trouble
    if not trouble or solution.run(Driver.AUTOMATON, case.commands()).trouble:
        return None
    return Difference(["(a normal end)"], [f"({trouble})"])


def _in_our_order(
    actual: list[str], expected: list[str], group: Callable[[str], int | None]
) -> list[str]:
    """Sorts each run of lines that are of one group, and so may come in any order."""
    rank = {line: index for index, line in enumerate(expected)}
    lines: list[str] = []
    for _, run in groupby(actual, group):
        lines += sorted(run, key=lambda line: 0 if group(line) is None else rank[line])
    return lines
