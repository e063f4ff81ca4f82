"""Faults of real solutions, put into the reference one, whose cost or report is to be fair."""

import re

from .right_solutions import LIST_TOP, TOP
from .support import AUTOMATON, LIST, read, solution

_TRACE_LINK = "if (child->depth > 1)"
_NEW_ROOT = "pm->zerostate = new_state(0, 0);"
_STEP = "state = step(state, text[i]);"
_TYPO = (LIST, "slist_size(list)--;", "slist_size(list)--")
_ACCEPTING = (AUTOMATON, "last state =", "accepting state =")
_DEPTH_1 = (AUTOMATON, _TRACE_LINK, "")
_FROM_EACH_START = """
    pm_state_t *root = state;
    for (size_t i = 0; i < n; i++) {
        state = NULL;
        for (size_t start = 0; state == NULL; start++) {
            state = root;
            for (size_t j = start; j <= i && state != NULL; j++)
                state = pm_goto_get(state, text[j]);
        }"""


def _automaton(old, new, *more):
    return solution((AUTOMATON, old, new), *more)


def _on_deep_links(statement):
    return _automaton(_TRACE_LINK, f"while (child->fail->depth > 3) {statement}\n{_TRACE_LINK}")


COSTLY = {
    "loops at times": _on_deep_links("child->fail = child->fail;"),
    "crashes at times": _on_deep_links("child = NULL;"),
    "root only if NULL": _automaton(_NEW_ROOT, f"if (pm->zerostate == NULL) {_NEW_ROOT}"),
    "counts on from garbage": _automaton("pm->newstate = 1;", "pm->newstate++;"),
    "typo and NULL lists": solution(
        _TYPO,
        (AUTOMATON, "pm->zerostate = NULL;", "slist_destroy(NULL, 0); slist_pop_first(NULL);"),
    ),
    "typo and a wild list": solution(
        _TYPO, (AUTOMATON, "pm->zerostate = NULL;", "slist_destroy((slist_t *)8, 0);")
    ),
    "typo and a helper": solution(
        _TYPO,
        (LIST, LIST_TOP, f"{LIST_TOP}\nvoid forget(void *block) {{ free(block); }}"),
        (AUTOMATON, "pm->zerostate = NULL;", "void forget(void *); forget(NULL);"),
    ),
    "empty header": solution(("pattern_matching.h", None, "")),
    "stale header": solution(("slist.h", None, read("include/dbllist/slist.h"))),
    "blank header": solution(("pattern_matching.h", None, "/* to be written */\n")),
    "both readings": solution(_ACCEPTING, _DEPTH_1),
    "a missing line": _automaton(
        'TRACE("Allocating state %u\\n", next->id);',
        'if (next->id > 1) TRACE("Allocating state %u\\n", next->id); else puts("");',
    ),
    "empty destroy": _automaton("free_subtree(pm->zerostate);", ""),
    "small leak": _automaton("pm->newstate = 1;", "pm->newstate = !!malloc(48);"),
    "quadratic": _automaton(
        f"for (size_t i = 0; i < n; i++) {{\n        {_STEP}", _FROM_EACH_START
    ),
    "global counter": _automaton(
        TOP,
        f"static unsigned states;\n{TOP}",
        (AUTOMATON, "pm->newstate = 1;", "states = 1;"),
        (AUTOMATON, "new_state(pm->newstate,", "new_state(states++,"),
    ),
    "unchecked malloc": {
        name: re.sub(r"if \((node|edge|state) == NULL\)", "if (0)", text)
        for name, text in solution().items()
    },
    "no README": {name: text for name, text in solution().items() if name != "README"},
    "odd dictionaries": _automaton(
        "if (owner->pattern != NULL)\n        return 0;",
        "",
        (AUTOMATON, _STEP, f"if (!state->id) i += !state->_transitions->head->data;\n{_STEP}"),
        (AUTOMATON, "end_pos = (int)i;", "end_pos = (int)i + 1; int unused;"),
    ),
    "no return": _automaton("    return found;\n", ""),
    "NULL link": _automaton(
        _TRACE_LINK, f"if (child->depth > 3) {{ child->fail = NULL; continue; }}\n{_TRACE_LINK}"
    ),
}
