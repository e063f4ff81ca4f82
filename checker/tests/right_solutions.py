"""Solutions that differ from the plain one and must get 100."""

from .support import AUTOMATON, LIST, read, solution

TOP = "#ifdef PM_QUIET"
LIST_TOP = "#include <stdlib.h>"
HEADERS = [
    (name, None, read(f"c_tests/course_headers/{name}"))
    for name in ("slist.h", "pattern_matching.h")
]
FREES_THE_HEADER = [
    (LIST, "free(data);\n    }", "free(data);\n    }\n    free(list);"),
    (AUTOMATON, "slist_destroy(list, mode);\n    free(list);", "slist_destroy(list, mode);"),
]
_ANY_SIBLING = "pm_state_t *child = edge->state;"
_MAIN = "\nint main(void) { pm_t pm; pm_init(&pm); run_my_tests(); return 1; }\n"

RIGHT = {
    "plain": solution(),
    "doubly linked": solution(doubly=True),
    "names like a driver's": solution(
        (AUTOMATON, TOP, f"int report = 1, lists, stop, watch, is, script, read;\n{TOP}"),
        (AUTOMATON, "pm->newstate = 1;", "pm->newstate = report; stop = read = lists = 7;"),
        (LIST, LIST_TOP, f"{LIST_TOP}\nvoid finish(void) {{ abort(); }} int write = 3;"),
    ),
    "frees headers and borrows": solution(
        *FREES_THE_HEADER,
        (AUTOMATON, "pm->zerostate = NULL;", "free(pm);"),
        (AUTOMATON, "calloc(n + 1, 1)", "(char *)pattern"),
        (AUTOMATON, "memcpy(owner->pattern, pattern, n);", ""),
        (AUTOMATON, "free(((owning_state_t *)state)->pattern);", ""),
    ),
    "other orders and copies": solution(
        (AUTOMATON, "new_state(0, 0);", "new_state(0, 0); pm->zerostate->fail = pm->zerostate;"),
        (
            AUTOMATON,
            "if (slist_append_list(child->output, child->fail->output) != 0",
            """void *own = slist_pop_first(child->output);
            if (slist_append_list(child->output, child->fail->output) != 0
                || (own && slist_append(child->output, own) != 0)""",
        ),
        (AUTOMATON, _ANY_SIBLING, f"{_ANY_SIBLING} if (edge->label != symbol) continue;"),
        (
            AUTOMATON,
            "pop_first(queue)) {",
            "pop_first(queue)) { for (int symbol = 0; symbol < 256; symbol++)",
        ),
        (AUTOMATON, "->pattern = slist_data(node);", "->pattern = strdup(slist_data(node));"),
        (AUTOMATON, "return found;", "return found->size ? found : (free(found), NULL);"),
    ),
    "mains left in": solution(
        *HEADERS,
        (LIST, LIST_TOP, f'{LIST_TOP}\n#include "pattern_matching.h"{_MAIN}'),
        (AUTOMATON, TOP, _MAIN + TOP),
        ("main.c", None, "this does not compile"),
    ),
    "extra source files": solution(
        (AUTOMATON, TOP, f'#include "utils.h"\n{TOP}'),
        (AUTOMATON, "pm->newstate = 1;", "pm->newstate = next(first);"),
        ("utils.h", None, "int next(int); extern int first;"),
        ("utils.c", None, "int next(int n) { return n + 1; }"),
        ("main.c", None, "int first = 0;\nint main(void) { return 0; }"),
        ("slist_old.c", None, read("checker/reference/slist.c")),
    ),
    "includes the list": solution((AUTOMATON, TOP, f'#include "slist.c"\n{TOP}')),
    "own field in the header": solution(
        *HEADERS,
        ("pattern_matching.h", "    pm_int_t id;", "    long visits;\n    pm_int_t id;"),
        (AUTOMATON, "state->id = id;", "state->id = id; state->visits = 0;"),
    ),
    "debugs on stderr": solution(
        (
            AUTOMATON,
            "state = step(state, text[i]);",
            'state = step(state, text[i]); fputs(".", stderr);',
        )
    ),
    "stale tail": solution(
        (LIST, "if (slist_head(list) == NULL)\n        slist_tail(list) = NULL;", ""),
        (LIST, "if (last == NULL)", "if (slist_size(list) == 0)"),
        (LIST, "if (slist_tail(list) == NULL)", "if (slist_size(list) == 0)"),
    ),
    "saved on Windows": {
        name: b"\xef\xbb\xbf// "
        + "תרגיל\r\n".encode("cp1255")
        + text.replace("\n", "\r\n").encode()
        for name, text in solution(*HEADERS).items()
    },
    "textbook": solution((AUTOMATON, None, read("checker/tests/textbook.c"))),
}
