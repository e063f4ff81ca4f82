"""Builds a submission, and runs every check on it."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterable
from itertools import count
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from . import advice, diagnostics, headers, memory, official, robustness
from .automaton_checks import check_automaton
from .build import Builder
from .c_source import AUTOMATON, HEADERS, LIST, MODULES, is_doubly_linked
from .checks import AUTOMATON_CHECKS, CHECKS, LIST_CHECKS, SCORED, SINGLY_LINKED_ONLY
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
_NO_README = Verdict(Grade.WARN, 0, ["the handout asks for a README beside the sources"])


class Setup(NamedTuple):
    """`headers` take the place of the submitted ones. If it is empty, ours do."""

    driver_folder: Path
    headers: dict[str, bytes] | None = None


class SetupError(Exception):
    """The reference solution does not get 100, so no mark could be trusted."""


class Outcome(NamedTuple):
    """`verdicts` are by the checks' names, and `advice` by titles.

    `doubts` are the reasons to look at the mark by hand.
    """

    summary: str
    files: list[str]
    notes: list[str]
    doubts: list[str]
    verdicts: Verdicts
    advice: Verdicts

    @property
    def passed(self) -> bool:
        required = (verdict for name, verdict in self.verdicts.items() if CHECKS[name].required)
        return all(verdict.grade is Grade.OK or verdict.credit is None for verdict in required)


class _Part(NamedTuple):
    """A module's verdicts, and the program that earned them."""

    verdicts: Verdicts
    program: Program | None

    @property
    def is_right(self) -> bool:
        return all(verdict.credit in (1, None) for verdict in self.verdicts.values())


def unreadable(reason: str) -> Outcome:
    verdicts = dict.fromkeys(SCORED, skipped(reason))
    return Outcome("nothing to check", [], [reason], [reason], verdicts, {})


def prove(setup: Setup) -> None:
    """Marks the reference solution, of the edition that the headers are for."""
    if not official.has_solution():
        raise SetupError("it is not in this installation, which was made for students")
    files = official.solution(is_doubly_linked(setup.headers or {}))
    origins = {name: PurePosixPath(name) for name in files}
    outcome = grade(Submission(files, origins, [], {}), setup)
    for name, verdict in outcome.verdicts.items():
        if verdict.credit not in (1, None):
            evidence = " ".join(line.strip() for line in verdict.details[:8])
            raise SetupError(f'it fails "{CHECKS[name].title}": {evidence}')


def grade(submission: Submission, setup: Setup) -> Outcome:
    own = submission.files
    doubly = is_doubly_linked(own)
    with tempfile.TemporaryDirectory(dir=setup.driver_folder) as scratch:
        folders = (Path(scratch, str(number)) for number in count())

        def builder_for(files: dict[str, bytes], substitute: bytes = b"") -> Builder:
            return Builder(files, doubly, next(folders), setup.driver_folder, substitute)

        choice = headers.choose(own, setup.headers, doubly, builder_for)
        notes = [*submission.lacks.values(), *submission.notes, *choice.notes]
        builders = [choice.builder]
        lists = _check(LIST, choice.builder, submission)
        automata = _check(AUTOMATON, choice.builder, submission)
        with_own_list = automata
        for substitute in official.substitutes(own.get(LIST, b""), doubly):
            if AUTOMATON in own and not automata.is_right and not lists.is_right:
                builders.append(builder_for(choice.builder.files, substitute))
                automata = _better(automata, _check(AUTOMATON, builders[-1], submission))
        if automata.program is not with_own_list.program:
            notes.append("the automaton was tried with a right slist.c, so no fault counts twice")

        tips = {
            **advice.advise_on_list(lists.program, lists.verdicts),
            **advice.advise_on_automaton(automata.program, automata.verdicts),
        }
        out_of_memory = robustness.check_out_of_memory(lists.program, automata.program)

    in_use = {name for builder in builders for name in builder.files_used()}
    used = [n for n in own if n in in_use and (n not in HEADERS or n in choice.submitted)]
    sources = {name: own[name] for name in used}
    messages = {name: text for b in reversed(builders) for name, text in b.messages.items()}
    for module, part in zip(MODULES, (lists, automata)):
        about = (text for name, text in messages.items() if (name == LIST) == (module == LIST))
        diagnostics.explain(part.verdicts, diagnostics.parse(about, sources))
        if faults := choice.faults.get(module):
            builds = next(iter(part.verdicts))
            part.verdicts[builds] = Verdict(Grade.FAIL, 0, excerpt(faults))
    tips.update(diagnostics.as_advice(diagnostics.parse(messages.values(), sources)))

    verdicts = {**lists.verdicts, **automata.verdicts}
    verdicts["readme"] = OK if submission.has_readme else _NO_README
    if out_of_memory and out_of_memory.grade is Grade.ADVICE:
        tips["the result of every malloc is checked"], out_of_memory = out_of_memory, OK
    if out_of_memory:
        verdicts["out_of_memory"] = out_of_memory
    lines = [f"graded: {submission.origins[name]}" for name in used]
    if standing_in := [name for name in HEADERS if name not in used]:
        lines.append(f"official: {listed(standing_in)}")
    return Outcome(
        f"the {'doubly' if doubly else 'singly'} linked edition",
        lines,
        notes,
        [*submission.doubts, *choice.doubts],
        {name: verdicts[name] for name in CHECKS if name in verdicts},
        {title: v._replace(grade=Grade.ADVICE) for title, v in tips.items() if v != OK},
    )


def _check(module: str, builder: Builder, submission: Submission) -> _Part:
    names, check = _PARTS[module]
    builds, *rest = (n for n in names if not (builder.doubly_linked and n in SINGLY_LINKED_ONLY))
    library, faults = builder.build(module)
    faults = [submission.lacks[module]] if module in submission.lacks else faults
    verdicts = {builds: Verdict(Grade.FAIL, 0, excerpt(faults)) if faults else OK}
    program = Program(builder.driver_folder, library, builder.doubly_linked) if library else None
    reason = submission.lacks.get(module, f"{module} does not build")
    found = check(program) if program else dict.fromkeys(rest, skipped(reason))
    if no_valgrind := memory.why_no_valgrind():
        found[rest[-1]] = no_valgrind
    deductions = {name: verdict for name, verdict in found.items() if name not in SCORED}
    return _Part({**verdicts, **{name: found[name] for name in rest}, **deductions}, program)


def _better(own: _Part, other: _Part) -> _Part:
    """The better of each pair of verdicts, since the automaton may rely on a quirk of its list."""
    if own.program is None:
        return other

    def rank(verdict: Verdict) -> tuple[float, bool]:
        return verdict.credit or 0, verdict.grade is not Grade.SKIP

    better = {
        name: verdict
        for name, verdict in other.verdicts.items()
        if name not in own.verdicts or rank(verdict) > rank(own.verdicts[name])
    }
    return _Part({**own.verdicts, **better}, other.program) if better else own
