"""What the exercise demands of the list. Each function is judged alone, and then all together."""

from __future__ import annotations

from functools import partial

from . import memory, statuses
from .list_cases import ListCase, alone, sequences
from .program import Program
from .verdict import Fault, Grade, Verdict, check_all, compare, skipped

_INSERTIONS = {"list_append": ["append"], "list_prepend": ["prepend"]}
_SINGLY = {"list_remove": ["pop"], "list_append_list": ["append-list:0", "append-list:2"]}
_DOUBLY = {"list_remove": ["remove:0", "remove:1", "remove-free:0", "remove-free:2"]}
_DESTRUCTIONS = ["destroy", "destroy-free"]


def check_list(program: Program) -> dict[str, Verdict]:
    judge = partial(_judge, program)
    changes = {**_INSERTIONS, **(_DOUBLY if program.doubly_linked else _SINGLY)}
    cases = {
        "list_init": [ListCase(("init",))],
        **{check: alone(operations) for check, operations in changes.items()},
        "list_destroy": alone(_DESTRUCTIONS),
    }
    verdicts = {check: check_all(some, judge) for check, some in cases.items()}
    right = [check for check, verdict in verdicts.items() if verdict.grade is Grade.OK]
    if not any(check in right for check in _INSERTIONS):
        reason = skipped("neither append nor prepend works")
        rest = ("list_sequences", "list_returns", "list_uninitialised", "list_valgrind")
        return {**verdicts, **dict.fromkeys(rest, reason)}

    # A function that is wrong alone has been reported, and would hide what the others do together.
    start = "init" if "list_init" in right else "given:0"
    working = [step for check in changes if check in right for step in changes[check]]
    together = sequences(start, working)
    verdicts["list_sequences"] = check_all(together, judge)
    singles = [case.commands() for some in cases.values() for case in some]
    verdicts["list_returns"] = statuses.check(program, singles)
    verdicts["list_uninitialised"] = memory.check_uninitialised(
        program, together[-2:], ListCase.commands
    )
    # The nodes of the list that append-list is given are the driver's, and so is their leak.
    steps = (start, *[working[0]] * 6, *working)
    verdicts["list_valgrind"] = memory.check_under_valgrind(
        program,
        ListCase((*steps, "destroy-free", *steps, "destroy")).commands(),
        verdicts["list_uninitialised"],
    )
    return verdicts


def _judge(program: Program, case: ListCase) -> Fault | None:
    run = program.run(case.commands())
    return compare(case.report(), run.report(), run.trouble)
