"""Every check: its name in the weights file and the marks, its title in a report, its weight."""

from __future__ import annotations

from typing import NamedTuple


class Check(NamedTuple):
    """One that is not `required` can only warn."""

    title: str
    weight: float
    required: bool = True


LIST_CHECKS = {
    "list_builds": Check("slist.c builds", 1),
    "list_init": Check("list: init", 1),
    "list_append": Check("list: append", 2),
    "list_prepend": Check("list: prepend", 1),
    "list_remove": Check("list: pop_first or remove", 2),
    "list_append_list": Check("list: append_list", 1),
    "list_destroy": Check("list: destroy", 2),
    "list_sequences": Check("list: one operation after another", 1),
    "list_returns": Check("list: success returns 0", 1),
    "list_uninitialised": Check("list: no use of uninitialised memory", 1, required=False),
    "list_valgrind": Check("list: Valgrind", 1, required=False),
}
AUTOMATON_CHECKS = {
    "automaton_builds": Check("pattern_matching.c builds", 1),
    "states": Check("states and edges", 4),
    "depths": Check("the states' depth", 1),
    "failure_links": Check("failure links", 10),
    "goto_get": Check("pm_goto_get", 2),
    "goto_set": Check("pm_goto_set", 2),
    "matches": Check("matches", 28),
    "match_positions": Check("matches: start_pos and end_pos", 6),
    "match_states": Check("matches: fstate", 2),
    "match_order": Check("matches: in the order of the text", 1),
    "lengths": Check("only n bytes are read", 2),
    "bytes": Check("capitals, punctuation and bytes above 127", 1),
    "large": Check("long texts and many patterns", 3),
    "trace_build": Check("trace: states, edges and failure links", 5),
    "trace_search": Check("trace: searches", 5),
    "trace_wording": Check("trace: the exact wording", 3),
    "trace_example": Check("trace: the worked example", 3),
    "automaton_returns": Check("automaton: success returns 0", 1),
    "freeing": Check("freeing the matches and pm_destroy", 2),
    "automaton_uninitialised": Check("automaton: no use of uninitialised memory", 1, False),
    "automaton_valgrind": Check("automaton: Valgrind", 3, required=False),
}
# These share the 100 points.
SCORED = {**LIST_CHECKS, **AUTOMATON_CHECKS}
# These earn nothing. The weight is the most points that a failure takes off the mark.
DEDUCTIONS = {
    "follows_links": Check("the search follows failure links", 15),
    "init_fields": Check("pm_init sets every field", 5),
    "two_automata": Check("two automata at once", 3),
    "destroy_frees": Check("pm_destroy frees every block", 5, required=False),
    "out_of_memory": Check("no crash when malloc fails", 3, required=False),
    "trace_reading": Check("trace: the handout's example, where its text differs", 1, False),
    "readme": Check("a README", 1, required=False),
}
CHECKS = {**SCORED, **DEDUCTIONS}
# The doubly linked edition has no append_list, and its search prints nothing.
SINGLY_LINKED_ONLY = ("list_append_list", "trace_search")
