"""Judges what a search returns. Each judge looks at one side of it, so that none hides another."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable
from itertools import chain, repeat

from . import structure
from .program import Blocked, Program, Run
from .search_cases import Match, SearchCase
from .verdict import Fault


def search_run(program: Program, case: SearchCase) -> Run:
    return program.run(case.commands("match-states"))


def found_in(run: Run) -> list[Match]:
    """NULL for no match is as good as an empty list."""
    fields = (line.split(" ") for line in run.report("search") if line.startswith("match "))
    states = chain(run.report("match-states"), repeat(""))
    return [
        Match(bytes.fromhex(pattern).decode("latin-1"), int(start), int(end), state)
        for (_, start, end, pattern), state in zip(fields, states)
    ]


def _found(program: Program, case: SearchCase) -> list[Match]:
    """For the judges that have nothing to say if nothing was found."""
    found = found_in(search_run(program, case).about(until="search"))
    if case.matches and not found:
        raise Blocked("the search found nothing")
    return found


def _fault(case: SearchCase, found: list[Match]) -> Fault:
    return Fault(list(map(str, case.matches)), list(map(str, found)))


def judge_matches(program: Program, case: SearchCase) -> Fault | None:
    """Each pattern is found as often as it occurs."""
    run = search_run(program, case).about("search", until="search")
    if run.trouble:
        hints = structure.null_link(program, case) if run.trouble.is_at_null else []
        return Fault([], [], run.trouble, hints)
    found = found_in(run)
    remarks = [line for line in run.report("search") if line.startswith("but ")]
    ours, theirs = (Counter(match.pattern for match in some) for some in (case.matches, found))
    if ours == theirs and not remarks:
        return None
    fault = _fault(case, found)
    return fault._replace(actual=fault.actual + remarks)


def _all_true(
    case: SearchCase, found: list[Match], fact: Callable[[Match], Hashable]
) -> Fault | None:
    """What is missing or doubled is for judge_matches."""
    true = set(map(fact, case.matches))
    return None if all(fact(match) in true for match in found) else _fault(case, found)


def judge_positions(program: Program, case: SearchCase) -> Fault | None:
    """Goes by the places alone, in case the patterns are what is wrong."""
    found = _found(program, case)
    fault = _all_true(case, found, lambda match: (match.start, match.end))
    same_patterns = sorted(m.pattern for m in found) == sorted(m.pattern for m in case.matches)
    if same_patterns and sorted(m[:3] for m in found) != sorted(m[:3] for m in case.matches):
        return _fault(case, found)
    return fault


def judge_match_states(program: Program, case: SearchCase) -> Fault | None:
    found = _found(program, case)
    if trouble := search_run(program, case).trouble:
        return Fault([], [], trouble, ["hint: is each match's fstate set?"])
    if [match[:3] for match in found] == [match[:3] for match in case.matches]:
        return None if found == case.matches else _fault(case, found)
    return _all_true(case, found, lambda match: (match.pattern, match.state))


def judge_order(program: Program, case: SearchCase) -> Fault | None:
    """The matches that end at one position may come in any order."""
    found = _found(program, case)
    for step in search_run(program, case).steps:
        ends = [int(line.split()[2]) for line in step.report if line.startswith("match ")]
        if ends != sorted(ends):
            return _fault(case, found)
    return None


def judge_longest_first(program: Program, case: SearchCase) -> Fault | None:
    found = _found(program, case)
    return None if found == case.matches else _fault(case, found)


def judge_freeing(program: Program, case: SearchCase) -> Fault | None:
    try:
        _found(program, case)
    except Blocked:
        # With no matches to free, pm_destroy can still be shown to be wrong.
        run = program.run(SearchCase(case.patterns, ()).commands("destroy")).about("destroy")
        if not run.trouble:
            raise
    else:
        run = program.run(case.commands("free-matches", "destroy")).about("free-matches", "destroy")
    return Fault([], [], run.trouble) if run.trouble else None
