"""Faults that the ordinary inputs cannot show, each of which is a deduction from the mark.

Each check compares a solution with itself under easier conditions, so that no other fault counts
again. One that returns None has nothing to compare with, since that already goes wrong.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, islice, product, zip_longest
from typing import NamedTuple

from . import results, structure
from .c_source import struct_fields
from .program import LARGE_STEPS, Blocked, Command, Program, Run
from .search_cases import WORKED_EXAMPLE, SearchCase
from .verdict import OK, Fault, Grade, Verdict, check_all, compare

# As in drivers/automaton.c.
_GARBAGE_IN_ZEROSTATE, _GARBAGE_ELSEWHERE = 1, 2
_SMALL = SearchCase(("ab", "b"), ("ab",))
MOST_FAILED_ALLOCATIONS = 60
# How many times the work on a byte may grow. A search that starts over exceeds it by far.
MOST_GROWTH = 5


def _working(program: Program, case: SearchCase, *then: str) -> list[Command] | None:
    """As many of the case's commands as run to their end, if that includes a pattern."""
    commands = case.commands(*then)
    run = program.run(commands)
    commands = commands[: len(run.steps) - bool(run.trouble)]
    return commands if commands[1:] else None


def _seen(run: Run) -> list[str]:
    return [*run.trace(), *map(str, results.found_in(run))]


def check_init(program: Program) -> Verdict | None:
    """The other checks give pm_init a pm_t of zeros."""
    if not (commands := _working(program, _SMALL, "match-states", "destroy")):
        return None
    structs = struct_fields(program.source("pattern_matching.h"))
    others = [name for fields in structs if "zerostate" in fields for name in fields]
    parts = {
        _GARBAGE_IN_ZEROSTATE: "zerostate",
        _GARBAGE_ELSEWHERE: " or ".join(n for n in others if n != "zerostate") or "newstate",
    }
    titles = ("when the pm_t holds zeros:", "when it holds garbage:")
    details = []
    charged_with = ""
    for part, field in parts.items():
        clean, dirty = program.run(commands), program.run([Command("init", part), *commands[1:]])
        fault = compare(_seen(clean), _seen(clean if dirty.trouble else dirty), dirty.trouble)
        if fault:
            details += [
                f"pm_init must set {field}, whatever it held: the caller's pm_t is not cleared.",
                f"input: {_SMALL}, with garbage in {field} before pm_init",
                *fault._replace(titles=titles).details(),
            ]
            # A counter that is never set numbers the states wrongly from zeros too.
            if part == _GARBAGE_ELSEWHERE and structure.judge_states(program, _SMALL):
                charged_with = "states"
    return Verdict(Grade.FAIL, 0, details, charged_with=charged_with) if details else OK


def check_two_automata(program: Program) -> Verdict | None:
    """Two automata take turns, and each must do as it does alone."""
    cases = _SMALL, SearchCase(("cd", "d"), ("ccd",))
    first, second = (_working(program, case) for case in cases)
    if not first or not second:
        return None
    turns = zip_longest(first, second, fillvalue=Command("blocks"))
    switch = Command("switch")
    together = program.run([c for one, other in turns for c in (one, switch, other, switch)])
    hint = "hint: a global or static variable is shared by all automata. Keep it in the pm_t."
    for commands, start, name in ((second, 2, "second"), (first, 0, "first")):
        alone = _seen(program.run(commands))
        own = together._replace(steps=together.steps[start::4][: len(commands)])
        if fault := compare(alone, alone if together.trouble else _seen(own), together.trouble):
            titles = (f"the {name} automaton alone:", "beside the other:")
            evidence = fault._replace(titles=titles, hints=[hint]).details()
            given = f"input: two automata, built in turns: {cases[0]}; and {cases[1]}"
            return Verdict(Grade.FAIL, 0, [given, *evidence])
    return OK


def check_destroy(program: Program) -> Verdict | None:
    """Counts the blocks, so that the cost is in proportion to the leak. Needs no Valgrind."""
    case = SearchCase(WORKED_EXAMPLE.patterns, ())
    run = program.run(case.commands("blocks", "destroy", "blocks"))
    if run.trouble:
        return None
    before, after = map(int, run.report("blocks"))
    if after <= 0:
        return OK
    before = max(before, after)
    details = [
        f"input: {case}",
        f"after pm_destroy, {after} of {before} blocks are still allocated",
    ]
    return Verdict(Grade.WARN, 1 - after / before, details, charged_with="automaton_valgrind")


def check_use_of_links(program: Program) -> Verdict | None:
    """A search may do without the links if it is as fast, as one with a full table is."""
    case = SearchCase(("abc", "bd"), ("abd",))
    *building, search = case.commands()
    whole = program.run(case.commands())
    if whole.trouble or not results.found_in(whole):
        return None
    cut = program.run([*building, Command("cut-links"), search])
    if cut.trouble or cut.report("search") != whole.report("search"):
        return OK
    if not program.counts_steps:
        return Verdict(Grade.SKIP, None, ["this compiler cannot count a program's steps"])

    def steps_a_byte(patterns: tuple[str, ...], length: int = 400) -> float:
        run = program.run(SearchCase(patterns, ("a" * length,)).commands())
        if run.trouble and not (run.trouble.is_endless and run.trouble.command == "search"):
            return 0
        return (LARGE_STEPS if run.trouble else run.steps[-1].work) / length

    words = ("b" + "".join(word) for word in islice(product("abcdef", repeat=3), 200))
    base = steps_a_byte(("aab",))
    for change, patterns, length in [
        ("a pattern of 101 bytes", ("a" * 100 + "b",), 400),
        ("200 more patterns", ("aab", *words), 400),
        ("a text of 4,000 bytes", ("aab",), 4000),
    ]:
        if base and (growth := steps_a_byte(patterns, length) / base) > MOST_GROWTH:
            details = [
                "the search gives the same answer when every failure link is made wrong.",
                'input: pattern "aab", and a text of 400 times "a"',
                f"with {change}, it takes {growth:.0f} times the steps for each byte of text.",
                "hint: read each byte once, and where a state has no edge for it, go to its fail.",
            ]
            return Verdict(Grade.FAIL, 0, details)
    return OK


class _Failure(NamedTuple):
    """The allocation with this number, from 1, returns NULL."""

    program: Program
    commands: tuple[Command, ...]
    number: int

    def __str__(self) -> str:
        doing = "a new list" if self.program.is_list else _SMALL
        return f"{doing}, where allocation number {self.number} returns NULL"

    def smaller(self) -> Iterator[_Failure]:
        return iter(())

    def run(self) -> Run:
        return self.program.run([Command("fail-allocation", self.number), *self.commands])


def _failures(program: Program, commands: Sequence[Command]) -> Iterator[_Failure]:
    for number in range(1, MOST_FAILED_ALLOCATIONS + 1):
        failure = _Failure(program, tuple(commands), number)
        if not failure.run().has_allocation_failed:
            return
        yield failure


def _judge_failure(failure: _Failure) -> Fault | None:
    """To return an error is as good as to exit, since the caller can then do that."""
    trouble = failure.run().trouble
    if trouble is None or trouble.is_exit and trouble.status != 0:
        return None
    hint = "hint: check what malloc returns. If it is NULL, return -1 or call exit(-1)."
    return Fault([], [], trouble, [hint])


def check_out_of_memory(lists: Program | None, automaton: Program | None) -> Verdict | None:
    """Makes each allocation fail in turn. One forgotten check is only advice."""
    scripts = []
    try:
        for name in ("append", "prepend") if lists else ():
            commands = [Command("given"), Command(name)]
            if lists and not lists.run(commands).trouble:
                scripts.append(_failures(lists, commands))
        if automaton and (working := _working(automaton, _SMALL)):
            scripts.append(_failures(automaton, working))
        failures = list(chain(*scripts))
    except Blocked:
        return None
    if not failures:
        return None
    verdict = check_all(failures, _judge_failure)
    if verdict == OK:
        return OK
    faults = filter(None, map(_judge_failure, failures))
    places = {fault.trouble.place for fault in faults if fault.trouble}
    # The crash needs a failed allocation, so it is not one for the notes of a class.
    return verdict._replace(grade=Grade.WARN if len(places) > 1 else Grade.ADVICE, trouble="")
