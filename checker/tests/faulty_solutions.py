"""A solution for each kind of fault, and what the checker must say of it."""

from typing import NamedTuple

from .right_solutions import FREES_THE_HEADER, LIST_TOP, TOP
from .support import AUTOMATON, LIST, solution


class Faulty(NamedTuple):
    """`blamed` names just the checks that fail or warn. `evidence` stands in the report."""

    files: dict
    blamed: str
    evidence: tuple = ()
    marks: tuple = (0, 99.9)


def _automaton(old, new, *more, doubly=False):
    return solution((AUTOMATON, old, new), *more, doubly=doubly)


_SEARCH = "slist_t *found = new_list();"
_STEP = "state = step(state, text[i]);"
_END = "pm->zerostate = NULL;"
_INHERIT = "slist_append_list(child->output, child->fail->output)"
_WORDING = "trace_wording trace_example"
# Wording is charged once, though two checks fail. Without Valgrind its 3 points are scaled up.
_A_LITTLE, _A_LOT = (96.8, 97), (0, 72)

FAULTY = {
    "spacing": Faulty(
        _automaton("%c -> %u", "%c ->%u"), _WORDING, ("actual:   0·->·a·->1",), _A_LITTLE
    ),
    "trailing space": Faulty(
        _automaton("state %u\\n", "state %u \\n"), _WORDING, ("Allocating·state·1·\n",), _A_LITTLE
    ),
    "other words": Faulty(
        _automaton(
            "Pattern: %s, start at: %d, ends at: %d, last state = %u",
            "found '%s' [%d-%d], accepting state %u",
            (AUTOMATON, "Setting f(%u) = %u", "fail of %u is %u"),
            (AUTOMATON, "%u -> %c -> %u", "%u--%c-->%u"),
            (AUTOMATON, "Allocating state %u", "מצב חדש %u"),
        ),
        _WORDING,
        ("מצב חדש 1",),
        _A_LITTLE,
    ),
    "no line breaks": Faulty(
        _automaton('last state = %u\\n"', 'last state = %u"'),
        _WORDING,
        ("(no newline)",),
        _A_LITTLE,
    ),
    "line breaks elsewhere": Faulty(
        _automaton(
            "%s, start at: %d, ",
            "%s\\nstart at: %d\\n",
            (AUTOMATON, "Allocating state %u\\n", "Allocating state %u, "),
        ),
        _WORDING,
        ("Allocating state 1, 0 -> a -> 1",),
        _A_LITTLE,
    ),
    "debug prints": Faulty(
        _automaton(_STEP, f'{_STEP} printf("here %d\\n", (int)i);'),
        _WORDING,
        ("here 0",),
        _A_LITTLE,
    ),
    "silent": Faulty(
        _automaton(TOP, f"#define PM_QUIET\n{TOP}"),
        "trace_build trace_search trace_example",
        ("(nothing)",),
        (80, 89),
    ),
    "no goto_set": Faulty(
        _automaton(
            "int pm_goto_set(", "int link_to(", (AUTOMATON, "(pm_goto_set(state", "(link_to(state")
        ),
        "automaton_builds goto_set",
        ("pm_goto_set is not defined", "ok     matches\n"),
    ),
    "goto_get gives NULL": Faulty(
        _automaton(
            "pm_state_t *pm_goto_get(",
            "pm_state_t *pm_goto_get(pm_state_t *s, unsigned char c) { return NULL; }\n"
            "#define pm_goto_get find\npm_state_t *find(",
        ),
        "goto_get",
        ("pm_goto_get(the root, 'a') is NULL",),
    ),
    "search ignores n": Faulty(
        _automaton(_SEARCH, f"{_SEARCH} n = strlen((char *)text);"), "lengths", ("with n = ",)
    ),
    "addstring ignores n": Faulty(
        _automaton("if (n == 0)", "if ((n = strlen((char *)pattern)) == 0)"), "lengths"
    ),
    "text buffer": Faulty(
        _automaton(_SEARCH, f"{_SEARCH} char copy[512]; text = memcpy(copy, text, n);"),
        "large",
        ("at the end of a text of 5", "array"),
    ),
    "256 states": Faulty(
        _automaton("next = new_state(", "next = pm->newstate >= 256 ? NULL : new_state("),
        "large",
        ("of 256 bytes",),
    ),
    "signed char": Faulty(
        _automaton("label == symbol", "label == (signed char)symbol", doubly=True),
        "bytes",
        ("\\x",),
    ),
    "no inheritance": Faulty(
        _automaton(_INHERIT, "0"),
        "matches trace_search trace_example",
        ('patterns "ab" "b", text "ab"',),
        _A_LOT,
    ),
    "returns 1 and misses matches": Faulty(
        _automaton(
            _INHERIT,
            "0",
            (
                AUTOMATON,
                "    }\n    free_list(queue, SLIST_LEAVE_DATA);\n    return 0;",
                "}\nfree_list(queue, 0); return 1;",
            ),
        ),
        "matches trace_search trace_example automaton_returns",
        ("pm_makeFSM returned 1",),
        _A_LOT,
    ),
    "all fail to the root": Faulty(
        _automaton("parent : step(parent->fail, edge->label)", "parent : pm->zerostate"),
        "failure_links matches match_states trace_build trace_search trace_example",
        ("fails to the root",),
        (0, 60),
    ),
    "exclusive end": Faulty(
        _automaton("end_pos = (int)i;", "end_pos = (int)i + 1;"),
        "match_positions trace_search trace_example",
        ("a from 0 to 1",),
    ),
    "matches backwards": Faulty(
        _automaton("slist_append(found, match)", "slist_prepend(found, match)"), "match_order"
    ),
    "uninitialised counter": Faulty(
        _automaton("pm->newstate = 1;", ""),
        "states match_states trace_build trace_search trace_example init_fields",
        ('fix first: "pm_init sets every field"', "comes from uninitialised memory"),
        (79, 81),
    ),
    "uninitialised next": Faulty(
        solution((LIST, "slist_next(node) = next;", "if (next) slist_next(node) = next;")),
        "list_uninitialised",
        ("malloc does not clear memory",),
    ),
    "search crashes": Faulty(
        _automaton(_STEP, "state = pm_goto_get(state, text[i])->fail->fail->fail;"),
        "matches",
        ("at pattern_matching.c:162 in pm_fsm_search: ", "skip   freeing the matches"),
        (0, 50),
    ),
    "crashes on everything": Faulty(
        _automaton("pm->newstate = 1;", "pm = NULL; pm->newstate = 1;"),
        "states",
        ("at a NULL pointer", "skip   freeing the matches", "0 of 81.25 points for these 18"),
        (0, 20),
    ),
    "leaves a wild pointer": Faulty(
        _automaton("match->fstate = state;", "match->fstate = (void *)&match + (1L << 40);"),
        "match_states",
        ("during reading the states, outside your lines",),
    ),
    "endless search": Faulty(
        _automaton(
            _STEP,
            f"while (!pm_goto_get(state, text[i])) state = state->id ? state->fail : state;\n{_STEP}",
        ),
        "matches",
        ("ran out of time", "in pm_fsm_search: while", "ok     trace: states"),
        _A_LOT,
    ),
    "endless output": Faulty(
        _automaton("slist_t *queue = new_list();", 'slist_t *queue; for (;;) puts("in the loop");'),
        "failure_links",
        ("wrote too much", "ok     states and edges"),
        (0, 30),
    ),
    "endless recursion": Faulty(
        _automaton("free_subtree(edge->state);", "free_subtree(state);"),
        "freeing",
        ("an endless recursion?",),
    ),
    "waits": Faulty(_automaton(_END, "pause();"), "freeing", ("is it waiting for something?",)),
    "exits": Faulty(_automaton(_END, "exit(-1);"), "freeing", ("called exit(-1)",)),
    "frees twice": Faulty(
        _automaton("free_list(state->output, SLIST_LEAVE_DATA)", "free_list(state->output, 1)"),
        "freeing",
        ("in free_state",),
    ),
    "does not compile": Faulty(
        _automaton(TOP, f"#error \x1b[2J\n{TOP}"),
        "automaton_builds",
        ("ok     list: destroy", "pattern_matching.c:10:2: error", "\\x1b[2J"),
        (10, 15),
    ),
    "list does not compile": Faulty(
        solution((LIST, LIST_TOP, "oops")),
        "list_builds",
        ("ok     matches\n", "with a right slist.c"),
    ),
    "list loses its tail": Faulty(
        solution((LIST, "if (slist_tail(list) == NULL)\n        slist_tail(list) = node;", "")),
        "list_prepend",
        ("[1] but tail is not the last node",),
    ),
    "list keeps data": Faulty(solution((LIST, "free(data);", ";")), "list_destroy", ("1 freed",)),
    "list breaks the automaton": Faulty(
        solution(*FREES_THE_HEADER, (LIST, "slist_next(last) = node;", ";")),
        "list_append list_append_list",
        ("ok     matches\n", "with a right slist.c"),
    ),
    "list returns 1": Faulty(
        solution(
            (
                LIST,
                "slist_tail(list) = node;\n    slist_size(list)++;\n    return 0;",
                "list->tail = node; list->size++; return 1;",
            )
        ),
        "list_returns list_append_list",
        ("append returned 1",),
    ),
    "stale prev": Faulty(
        solution(
            (
                LIST,
                "*(next != NULL ? &dbllist_prev(next) : &dbllist_tail(list)) = prev;",
                "if (next == NULL) dbllist_tail(list) = prev; else if (!prev) next->prev = 0;",
            ),
            doubly=True,
        ),
        "list_remove",
        ("(prev is wrong)",),
    ),
}

# These need Valgrind.
MISUSES_MEMORY = {
    "leaks": Faulty(
        _automaton("free_subtree(edge->state);", ""),
        "automaton_valgrind destroy_frees",
        ("definitely lost", "in new_state"),
        (95, 96),
    ),
    "one byte short": Faulty(
        _automaton("calloc(n + 1, 1)", "calloc(n + (n > 8), 1)"),
        "automaton_valgrind",
        ("Invalid read",),
    ),
    "depth off by one": Faulty(
        _automaton(
            "state->depth + 1",
            "i",
            (AUTOMATON, "state->depth > 0", "state->id > 0"),
            (AUTOMATON, "parent->depth == 0", "parent->id == 0"),
            (AUTOMATON, "child->depth > 1", "parent->id > 0"),
            (AUTOMATON, "->pattern = slist_data(node);", "->pattern = strdup(slist_data(node));"),
        ),
        "depths",
        ('state "a" has depth 0', "ok     automaton: Valgrind"),
    ),
}
