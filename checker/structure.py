"""Judges an automaton's states as they lie in memory, whatever its trace says."""

from __future__ import annotations

from typing import NamedTuple

from .program import Blocked, Command, Program
from .search_cases import SearchCase
from .verdict import Fault, compare

# As in drivers/trie.c.
_NO_STATE = -1
_BUILDING = ("init", "add", "states")


class State(NamedTuple):
    label: str
    id: int
    depth: int
    fail: int


def _commands(case: SearchCase) -> list[Command]:
    return [*case.additions(), *map(Command, ("states", "make", "links"))]


def _parse(lines: list[str]) -> list[State]:
    states: list[State] = []
    for line in lines:
        parent, symbol, *fields = map(int, line.split())
        states.append(State(states[parent].label + chr(symbol) if states else "", *fields))
    return states


def _named(label: str) -> str:
    return f'state "{label}"' if label else "the root"


def _target(states: list[State], place: int) -> str:
    if place < 0:
        return "NULL" if place == _NO_STATE else "something that is no state"
    return _named(states[place].label)


def _some(states: list[State]) -> list[State]:
    if len(states) < 2:
        raise Blocked("pm_addstring made no states")
    return sorted(states)


def judge_states(program: Program, case: SearchCase) -> Fault | None:
    run = program.run_at_least(_commands(case), "states").about(*_BUILDING, until="states")
    if run.trouble:
        return Fault([], [], run.trouble)
    actual = sorted((state.label, state.id) for state in _parse(run.report("states")))
    expected = sorted(case.states.items())
    ours, theirs = ([f"{_named(s)} has id {n}" for s, n in some] for some in (expected, actual))
    return compare(ours, theirs)


def judge_depths(program: Program, case: SearchCase) -> Fault | None:
    """A solution may leave the depths to pm_makeFSM."""
    run = program.run_at_least(_commands(case), "states").about(until="states")
    states = _some(_parse(run.report("links") or run.report("states")))
    return compare(
        [f"{_named(state.label)} has depth {len(state.label)}" for state in states],
        [f"{_named(state.label)} has depth {state.depth}" for state in states],
    )


def judge_links(program: Program, case: SearchCase) -> Fault | None:
    run = program.run(_commands(case)).about("make", "links")
    if run.trouble:
        return Fault([], [], run.trouble)
    states = _parse(run.report("links"))
    if sorted(state.label for state in states) != sorted(case.states):
        if _parse(run.report("states"))[1:] and len(run.report("states")) != len(states):
            return compare(["pm_makeFSM keeps the states"], ["pm_makeFSM changes them"])
        raise Blocked("the states are wrong")
    expected, actual = [], []
    for label, _, _, fail in sorted(states[1:], key=lambda state: (len(state.label), state)):
        due = case.failures[label]
        # NULL may stand for the root.
        fail = 0 if fail == _NO_STATE and not due else fail
        expected.append(f"{_named(label)} fails to {_named(due)}")
        actual.append(f"{_named(label)} fails to {_target(states, fail)}")
    return compare(expected, actual)


def null_link(program: Program, case: SearchCase) -> list[str]:
    """A hint for a search that met a NULL pointer, if pm_makeFSM has left one."""
    states = _parse(program.run(_commands(case)).report("links"))
    lost = [state.label for state in states[1:] if state.fail == _NO_STATE][:1]
    return [f"hint: the failure link of {_named(label[:40])} is NULL." for label in lost]


def judge_goto_get(program: Program, case: SearchCase) -> Fault | None:
    """Against the edges that are there, right or wrong."""
    symbols = "".join(sorted({"z", *"".join(case.patterns)}))
    commands = [*case.additions(), Command("states"), Command("goto-get", 0, symbols)]
    run = program.run(commands).about("goto-get")
    if run.trouble:
        return Fault([], [], run.trouble)
    states = _parse(run.report("states"))
    labels = {state.label for state in _some(states)}
    expected, actual = [], []
    for line in run.report("goto-get"):
        place, symbol, found = map(int, line.split())
        child = states[place].label + chr(symbol)
        due = _named(child) if child in labels else "NULL"
        # In the textbook the root has an edge to itself for every other symbol.
        if _target(states, found) != due and not (due == "NULL" and place == found == 0):
            call = f"pm_goto_get({_named(states[place].label)}, '{chr(symbol)}') is "
            expected.append(call + due)
            actual.append(call + _target(states, found))
    return compare(expected, actual)


def goto_set_commands(case: SearchCase) -> list[Command]:
    return [*case.additions(), Command("states"), Command("goto-set", 0, "z")]


def judge_goto_set(program: Program, case: SearchCase) -> Fault | None:
    run = program.run(goto_set_commands(case)).about("goto-set")
    call = "pm_goto_set(the root, 'z', another state); "
    expected = [f"{call}edges gained: 1, with that symbol and target: 1"]
    if run.trouble:
        return Fault([], [], run.trouble)
    return compare(expected, [call + line for line in run.report("goto-set")])
