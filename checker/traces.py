"""Judges the trace: whether it states the right facts, and apart from that, in the right words."""

from __future__ import annotations

import re
from collections import Counter
from itertools import groupby, islice
from typing import NamedTuple

from .program import Blocked, Program, Run
from .results import search_run
from .search_cases import SearchCase
from .verdict import Fault, compare

_BUILD: tuple[str, ...] = ("init", "add", "make")
_FORMS = {
    "Allocating state N": r"Allocating state -?\d+",
    "N -> c -> N": r"-?\d+ -> . -> -?\d+",
    "Setting f(N) = N": r"Setting f\(-?\d+\) = -?\d+",
}
_MATCH = r"Pattern: \S*, start at: -?\d+, ends at: -?\d+, last state = -?\d+"
_MATCH_FORM = {"Pattern: abc, start at: N, ends at: N, last state = N": _MATCH}


class Line(NamedTuple):
    """A line that is due, and its facts. Neighbours of one `group` may come in any order."""

    text: str
    numbers: tuple[int, ...]
    word: str = ""
    group: tuple[str, int] | None = None


def _trie_lines(case: SearchCase) -> list[Line]:
    lines = []
    for label, state in list(case.states.items())[1:]:
        parent = case.states[label[:-1]]
        lines.append(Line(f"Allocating state {state}", (state,)))
        lines.append(Line(f"{parent} -> {label[-1]} -> {state}", (parent, state), label[-1]))
    return lines


def _failure_lines(case: SearchCase, any_sibling_order: bool = True) -> list[Line]:
    lines = []
    for label, failure in case.failures.items():
        if len(label) > 1:
            ids = case.states[label], case.states[failure]
            group = ("depth", len(label)) if any_sibling_order else None
            lines.append(Line("Setting f({}) = {}".format(*ids), ids, group=group))
    return lines


def _match_lines(program: Program, case: SearchCase) -> list[Line]:
    form = "Pattern: {}, start at: {}, ends at: {}, last state = {}"
    return [
        Line(
            form.format(*match), (*match[1:3], int(match.state)), match.pattern, ("end", match.end)
        )
        for match in ([] if program.doubly_linked else case.matches)
    ]


def _states_all(due: list[Line], printed: list[str]) -> bool:
    """Whether each due line's numbers, in order, and its word stand on a line of the output.

    Or in the output as a whole, if it has the numbers and only breaks its lines elsewhere.
    """
    if not Counter(line.text for line in due) - Counter(printed):
        return True
    # Far more than is due is a flood of debugging, in which anything could be found.
    lines = [
        (tuple(map(int, re.findall(r"\d{1,10}", text))), set(re.findall("[A-Za-z]+", text)))
        for text in (text[: 200 * len(due)] for text in printed[: 20 * len(due) + 100])
    ]
    all_numbers = (number for numbers, _ in lines for number in numbers)
    all_words = {word for _, words in lines for word in words}
    rebroken = [(tuple(islice(all_numbers, len(line.numbers))), all_words) for line in due]

    def is_among(line: Line, some: list[tuple[tuple[int, ...], set[str]]]) -> bool:
        return any(
            numbers == line.numbers and (not line.word or line.word in words)
            for numbers, words in some
        )

    return any(all(is_among(line, some) for line in due) for some in (lines, rebroken))


def _differs(due: list[Line], printed: list[str], run: Run) -> Fault | None:
    """Exactly, but for the order within each group."""
    known = {line.text: (index, line.group) for index, line in enumerate(due)}
    ordered: list[str] = []
    for _, lines in groupby(printed, lambda text: known.get(text, (0, None))[1] or text):
        ordered += sorted(lines, key=lambda text: known.get(text, (0, None))[0])
    fault = compare([line.text for line in due], ordered)
    if fault and not printed and run.stderr:
        return fault._replace(hints=["hint: the trace belongs on standard output, not on stderr."])
    return fault


def _build_run(program: Program, case: SearchCase) -> Run:
    return program.run_at_least(case.commands("match-states"), "make")


def judge_build_facts(program: Program, case: SearchCase) -> Fault | None:
    run = _build_run(program, case).about(until="make")
    trie, failures = _trie_lines(case), _failure_lines(case)
    if _states_all(trie, run.trace(*_BUILD)) and _states_all(failures, run.trace("make")):
        return None
    return _differs(trie + failures, run.trace(*_BUILD), run)


def judge_search_facts(program: Program, case: SearchCase) -> Fault | None:
    run = search_run(program, case).about(until="search")
    due, printed = _match_lines(program, case), run.trace("search")
    claims = sum(re.fullmatch(_MATCH, line) is not None for line in printed)
    if _states_all(due, printed) and claims <= len(due):
        return None
    return _differs(due, printed, run)


def judge_wording(program: Program, case: SearchCase) -> Fault | None:
    """Where the facts are right the text must be exact. Elsewhere each line must have its form."""
    run = _build_run(program, case)
    parts = [(_BUILD, _trie_lines(case) + _failure_lines(case), judge_build_facts, _FORMS)]
    if run.steps[-1].name == "match-states":
        forms = {} if program.doubly_linked else _MATCH_FORM
        parts.append((("search",), _match_lines(program, case), judge_search_facts, forms))
    if not run.about(until="make").trace():
        raise Blocked("nothing is printed")
    expected: list[str] = []
    actual: list[str] = []
    for steps, due, judge_facts, forms in parts:
        printed = run.trace(*steps)
        odd = [line for line in printed if not any(re.fullmatch(f, line) for f in forms.values())]
        if judge_facts(program, case) is None:
            fault = _differs(due, printed, run)
        else:
            fault = Fault(list(forms), odd) if odd else None
        if fault:
            expected += fault.expected
            actual += fault.actual
    return compare(expected, actual)


def judge_exact(program: Program, case: SearchCase, any_sibling_order: bool = True) -> Fault | None:
    run = search_run(program, case).about(until="search")
    build = _trie_lines(case) + _failure_lines(case, any_sibling_order)
    return _differs(build + _match_lines(program, case), run.trace(), run)
