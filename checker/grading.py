"""Builds a submission, and runs every check on it."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from . import advice, memory
from .automaton_checks import check_automaton
from .build import Builder, official_headers, right_list
from .c_source import AUTOMATON, HEADERS, LIST, is_doubly_linked
from .checks import AUTOMATON_CHECKS, CHECKS, LIST_CHECKS, SINGLY_LINKED_ONLY
from .display import excerpt, listed
from .list_checks import check_list
from .program import Program
from .submission import Submission
from .verdict import OK, Grade, Verdict, skipped

Verdicts = dict[str, Verdict]

_PARTS: dict[str, tuple[Iterable[str], Callable[[Program], Verdicts]]] = {
    LIST: (LIST_CHECKS, check_list),
    AUTOMATON: (AUTOMATON_CHECKS, check_automaton),
}


class Setup(NamedTuple):
    """`headers` take the place of the submitted ones. If it is empty, ours do."""

    driver_folder: Path
    headers: dict[str, bytes] | None = None


class Outcome(NamedTuple):
    """`verdicts` are by the checks' names, and `advice` by titles."""

    summary: str
    files: list[str]
    notes: list[str]
    verdicts: Verdicts
    advice: Verdicts

    @property
    def passed(self) -> bool:
        return _all_required_ok(self.verdicts)


def unreadable(reason: str) -> Outcome:
    verdicts = dict.fromkeys(CHECKS, skipped(reason))
    return Outcome("nothing to check", [], [reason], verdicts, {})


def grade(submission: Submission, setup: Setup) -> Outcome:
    own = submission.files
    doubly = is_doubly_linked(*(own.get(name, b"") for name in (LIST, AUTOMATON, "slist.h")))
    if setup.headers is not None:
        own = {name: text for name, text in own.items() if name not in HEADERS}
    files = {**official_headers(doubly), **own, **(setup.headers or {})}
    notes = [*submission.lacks.values(), *submission.notes]

    with tempfile.TemporaryDirectory(dir=setup.driver_folder) as scratch:
        builder = Builder(files, doubly, Path(scratch, "own"), setup.driver_folder)
        lists, list_program = _check(LIST, builder, submission)
        automata, program = _check(AUTOMATON, builder, submission)
        if AUTOMATON in own and not _all_ok(automata) and not _all_ok(lists):
            mended = {**files, LIST: right_list(doubly)}
            other = Builder(mended, doubly, Path(scratch, "mended"), setup.driver_folder)
            with_right_list, _ = _check(AUTOMATON, other, submission)
            if _excuse(automata, with_right_list):
                notes.append(
                    "the automaton was tried with a right slist.c, so no fault counts twice"
                )
        verdicts = {**lists, **automata}
        tips: Verdicts = {}
        # Advice on a solution that is still wrong would only repeat its faults.
        if _all_required_ok(verdicts) and list_program and program:
            tips = {**advice.advise_on_list(list_program), **advice.advise_on_automaton(program)}
            if warnings := builder.warnings():
                tips["no warnings from -Wall"] = Verdict(Grade.FAIL, 0, excerpt(warnings))

    used = [name for name in own if name in builder.files_used()]
    lines = [f"graded: {submission.origins[name]}" for name in used]
    if standing_in := [name for name in HEADERS if name not in own]:
        lines.append(f"official: {listed(standing_in)}")
    tips = {title: v._replace(grade=Grade.ADVICE) for title, v in tips.items() if v != OK}
    return Outcome(
        f"the {'doubly' if doubly else 'singly'} linked edition", lines, notes, verdicts, tips
    )


def _check(
    module: str, builder: Builder, submission: Submission
) -> tuple[Verdicts, Program | None]:
    names, check = _PARTS[module]
    builds, *rest = (n for n in names if not (builder.doubly_linked and n in SINGLY_LINKED_ONLY))
    library, faults = builder.build(module)
    faults = [submission.lacks[module]] if module in submission.lacks else faults
    verdicts = {builds: Verdict(Grade.FAIL, 0, excerpt(faults)) if faults else OK}
    program = Program(builder.driver_folder, library, builder.doubly_linked) if library else None
    reason = submission.lacks.get(module, f"{module} does not build")
    found = check(program) if program else dict.fromkeys(rest, skipped(reason))
    if not memory.find_valgrind():
        found[rest[-1]] = memory.NO_VALGRIND
    return {**verdicts, **{name: found[name] for name in rest}}, program


def _excuse(verdicts: Verdicts, with_right_list: Verdicts) -> bool:
    """Takes the better of each pair, since the automaton may rely on a quirk of its own list."""
    better = {
        name: verdict
        for name, verdict in with_right_list.items()
        if (verdict.credit or 0) > (verdicts[name].credit or 0)
        or (verdicts[name].grade is Grade.SKIP and verdict.grade is not Grade.SKIP)
    }
    verdicts.update(better)
    return bool(better)


def _all_ok(verdicts: Verdicts) -> bool:
    return all(verdict.credit in (1, None) for verdict in verdicts.values())


def _all_required_ok(verdicts: Verdicts) -> bool:
    return all(v.grade is Grade.OK for name, v in verdicts.items() if CHECKS[name].required)
