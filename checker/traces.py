"""Judges the trace: whether it states the right facts, and apart from that, in the right words."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, islice
from typing import NamedTuple

from .program import Blocked, Program, Run
from .results import search_run
from .search_cases import WORKED_EXAMPLE, SearchCase
from .verdict import OK, Fault, Grade, Verdict, compare

_BUILD: tuple[str, ...] = ("init", "add", "make")
_FORMS = {
    "Allocating state N": r"Allocating state -?\d+",
    "N -> c -> N": r"-?\d+ -> . -> -?\d+",
    "Setting f(N) = N": r"Setting f\(-?\d+\) = -?\d+",
}
_MATCH = r"Pattern: \S*, start at: -?\d+, ends at: -?\d+, last state = -?\d+"
_MATCH_FORM = {"Pattern: abc, start at: N, ends at: N, last state = N": _MATCH}
_READINGS = {
    "accepting state": [
        'your match lines say "accepting state =", as the handout\'s text does once.',
        'Its example says "last state =", and graders compare with the example.',
    ],
    "Setting f": [
        'you print "Setting f" for the states of depth 1 too, as the handout\'s text suggests.',
        "Its example has that line only for deeper states, and graders compare with the example.",
    ],
}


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


def _as_in_the_example(run: Run, case: SearchCase) -> Run:
    """The handout's text and its example disagree in two places. Only check_reading minds."""
    shallow = {f"Setting f({n}) = 0" for label, n in case.states.items() if len(label) == 1}
    # Just some of them are lines about deeper states that have the wrong numbers.
    if not shallow <= set(run.trace()):
        shallow = set()

    def rewritten(trace: list[str]) -> list[str]:
        lines = (line for line in trace if line not in shallow)
        return [line.replace(", accepting state = ", ", last state = ") for line in lines]

    return run._replace(steps=[step._replace(trace=rewritten(step.trace)) for step in run.steps])


def check_reading(program: Program) -> Verdict | None:
    run = program.run_at_least(WORKED_EXAMPLE.commands("match-states"), "make")
    changed = set(run.trace()) - set(_as_in_the_example(run, WORKED_EXAMPLE).trace())
    details = [
        line
        for words, explanation in _READINGS.items()
        if any(words in printed for printed in changed)
        for line in explanation
    ]
    return Verdict(Grade.WARN, 0, details) if details else OK if run.trace() else None


def _unstated(due: list[Line], printed: list[str]) -> list[Line]:
    """The due lines whose numbers, in order, and word stand on no line of the output.

    There are none if the output as a whole has the numbers, and only breaks its lines elsewhere.
    """
    if not Counter(line.text for line in due) - Counter(printed):
        return []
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

    if all(is_among(line, rebroken) for line in due):
        return []
    return [line for line in due if not is_among(line, lines)]


def _differs(
    due: list[Line], printed: list[str], run: Run, unstated: Sequence[Line] = ()
) -> Fault | None:
    """Exactly, but for the order within each group."""
    known = {line.text: (index, line.group) for index, line in enumerate(due)}
    ordered: list[str] = []
    for _, lines in groupby(printed, lambda text: known.get(text, (0, None))[1] or text):
        ordered += sorted(lines, key=lambda text: known.get(text, (0, None))[0])
    fault = compare([line.text for line in due], ordered)
    if fault and not printed and run.stderr:
        return fault._replace(hints=["hint: the trace belongs on standard output, not on stderr."])
    if fault and printed and unstated:
        return fault._replace(hints=[f'hint: no line says "{unstated[0].text}", in any words.'])
    return fault


def _build_run(program: Program, case: SearchCase) -> Run:
    return _as_in_the_example(program.run_at_least(case.commands("match-states"), "make"), case)


def _search_run(program: Program, case: SearchCase) -> Run:
    return _as_in_the_example(search_run(program, case).about(until="search"), case)


def judge_build_facts(program: Program, case: SearchCase) -> Fault | None:
    run = _build_run(program, case).about(until="make")
    trie, failures = _trie_lines(case), _failure_lines(case)
    unstated = _unstated(trie, run.trace(*_BUILD)) + _unstated(failures, run.trace("make"))
    return _differs(trie + failures, run.trace(*_BUILD), run, unstated) if unstated else None


def judge_search_facts(program: Program, case: SearchCase) -> Fault | None:
    run = _search_run(program, case)
    due, printed = _match_lines(program, case), run.trace("search")
    claims = sum(re.fullmatch(_MATCH, line) is not None for line in printed)
    unstated = _unstated(due, printed)
    return _differs(due, printed, run, unstated) if unstated or claims > len(due) else None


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
            by_letters = {"".join(line.text.split()): line.text for line in due}
            meant = [by_letters.get("".join(line.split()), "") for line in odd]
            fault = Fault(meant if all(meant) else list(forms), odd) if odd else None
        if fault:
            expected += fault.expected
            actual += fault.actual
    return compare(expected, actual)


def judge_exact(program: Program, case: SearchCase, any_sibling_order: bool = True) -> Fault | None:
    run = _search_run(program, case)
    build = _trie_lines(case) + _failure_lines(case, any_sibling_order)
    return _differs(build + _match_lines(program, case), run.trace(), run)
