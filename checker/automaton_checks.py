"""What the exercise demands of the automaton, and which inputs each demand is tried on."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Optional

from . import hard_cases, memory, results, robustness, statuses, structure, traces
from .program import Blocked, Command, Program
from .search_cases import WORKED_EXAMPLE, SearchCase, ordinary_cases
from .verdict import OK, Fault, Grade, Verdict, check_all, skipped

Judge = Callable[[Program, SearchCase], Optional[Fault]]

# Those that can stop a run come before those that only look at it.
_JUDGES: dict[str, Judge] = {
    "states": structure.judge_states,
    "failure_links": structure.judge_links,
    "depths": structure.judge_depths,
    "matches": results.judge_matches,
    "match_positions": results.judge_positions,
    "match_states": results.judge_match_states,
    "match_order": results.judge_order,
    "freeing": results.judge_freeing,
}
_TRACE_JUDGES: dict[str, Judge] = {
    "trace_build": traces.judge_build_facts,
    "trace_search": traces.judge_search_facts,
    "trace_wording": traces.judge_wording,
}
_HINTS = {
    "lengths": "use n, and not strlen or strcpy: the bytes need not end there.",
    "bytes": "a symbol is an unsigned char, and any byte may be one.",
    "large": "look for a fixed cap, an array that is too small, or a string with no NUL at its end.",
}
_DEDUCTIONS = {
    "follows_links": robustness.check_use_of_links,
    "init_fields": robustness.check_init,
    "two_automata": robustness.check_two_automata,
    "destroy_frees": robustness.check_destroy,
    "trace_reading": traces.check_reading,
}
# Patterns that match once, often and never, and a text with no match.
_FOR_VALGRIND = SearchCase((*WORKED_EXAMPLE.patterns, "ab", "qq"), (*WORKED_EXAMPLE.texts, "xyz"))


def check_automaton(program: Program) -> dict[str, Verdict]:
    def check(judge: Judge, cases: Sequence[SearchCase]) -> Verdict:
        options = ["--course"] * (judge in _TRACE_JUDGES.values())
        return check_all(cases, partial(judge, program), explain=lambda c: c.explanation(*options))

    cases = ordinary_cases()
    verdicts = {name: check(judge, cases) for name, judge in {**_JUDGES, **_TRACE_JUDGES}.items()}
    verdicts["trace_example"] = _check_example(program, verdicts)
    verdicts["goto_get"] = check(structure.judge_goto_get, cases[:8])
    verdicts["goto_set"] = check(structure.judge_goto_set, cases[:3])
    verdicts.update(_check_hard_cases(program, verdicts))
    for name, check_deduction in _DEDUCTIONS.items():
        with suppress(Blocked):
            if verdict := check_deduction(program):
                verdicts[name] = verdict
    if "follows_links" in verdicts and "ran out of time" in verdicts["large"].trouble:
        verdicts["follows_links"] = verdicts["follows_links"]._replace(charged_with="large")

    # Code that does nothing returns 0 and leaks nothing.
    if not verdicts["states"].credit and not verdicts["matches"].credit:
        rest = ("automaton_returns", "automaton_uninitialised", "automaton_valgrind")
        has_reason = verdicts["depths"].grade is Grade.SKIP and not verdicts["depths"].credit
        reason = verdicts["depths"] if has_reason else skipped("no automaton is built")
        return {**verdicts, **dict.fromkeys(rest, reason)}
    scripts = [case.commands("match-states") for case in cases]
    scripts.append(structure.goto_set_commands(cases[0]))
    verdicts["automaton_returns"] = statuses.check(program, scripts)
    verdicts["automaton_uninitialised"] = memory.check_uninitialised(
        program, [_FOR_VALGRIND], _whole_life
    )
    verdicts["automaton_valgrind"] = memory.check_under_valgrind(
        program, _whole_life(_FOR_VALGRIND), verdicts["automaton_uninitialised"]
    )
    return verdicts


def _check_example(program: Program, so_far: dict[str, Verdict]) -> Verdict:
    """Graders compare this one text, so here even the order of siblings counts."""
    try:
        fault = traces.judge_exact(program, WORKED_EXAMPLE, any_sibling_order=False)
    except Blocked as reason:
        return skipped(str(reason))
    if fault is None:
        return OK
    is_news = all(so_far[name].grade is not Grade.FAIL for name in _TRACE_JUDGES)
    details = fault.details() if is_news else ["the trace is not the handout's; see above"]
    details = [f"input: {WORKED_EXAMPLE}", *details, *WORKED_EXAMPLE.explanation("--course")]
    facts = traces.judge_build_facts, traces.judge_search_facts
    is_wording = not is_news and not any(judge(program, WORKED_EXAMPLE) for judge in facts)
    return Verdict(Grade.FAIL, 0, details, charged_with="trace_wording" * is_wording)


def _whole_life(case: SearchCase) -> list[Command]:
    return case.commands("match-states", "free-matches", "destroy")


def _check_hard_cases(program: Program, so_far: dict[str, Verdict]) -> dict[str, Verdict]:
    """Asks of the hard inputs only what is right on the ordinary ones: no fault counts twice."""
    right = {name for name, verdict in so_far.items() if verdict.grade is Grade.OK}
    try:
        if results.judge_matches(program, hard_cases.EASY):
            raise Blocked("even the simplest search is wrong")
    except Blocked as reason:
        return dict.fromkeys(_HINTS, skipped(str(reason)))
    judges = [judge for name, judge in _JUDGES.items() if name in right or name == "matches"]
    if right >= set(_TRACE_JUDGES):
        judges.append(traces.judge_exact)

    def judge_all(case: SearchCase) -> Fault | None:
        # Here any crash is this check's to report, whichever judge would own it.
        trouble = results.search_run(program, case).trouble
        if trouble and trouble.command == "search":
            return results.judge_matches(program, case)
        if trouble and trouble.command != "match-states":
            return Fault([], [], trouble)
        return next(filter(None, (judge(program, case) for judge in judges)), None)

    def is_special(case: SearchCase) -> bool:
        """Whether it fails for what is hard in it, and the evidence names no other cause."""
        with suppress(Blocked):
            fault = judge_all(case)
            if fault and fault.trouble and fault.trouble.is_slow:
                return False
            return bool(fault and not fault.hints and not judge_all(case.plain()))
        return False

    families = hard_cases.LENGTHS, hard_cases.BYTES, hard_cases.large_cases("matches" in right)
    verdicts = {}
    for (name, hint), cases in zip(_HINTS.items(), families):
        verdict = check_all(cases, judge_all, shown=3, explain=SearchCase.explanation)
        if verdict.grade is Grade.FAIL and any(map(is_special, cases)):
            verdict = verdict._replace(details=[*verdict.details, f"hint: {hint}"])
        elif verdict.trouble and verdict.trouble == so_far["matches"].trouble:
            verdict = verdict._replace(charged_with="matches")
        verdicts[name] = verdict
    return verdicts
