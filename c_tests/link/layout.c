/* Pins the binary interface of the course headers. Compiling this file is the test. */
#include <stddef.h>

#include "../edition.h"
#include "pattern_matching.h"

#define WORD sizeof(void *)
#define SIZE(type, bytes) _Static_assert(sizeof(type) == (bytes), #type)
#define IS(value, type) _Static_assert(_Generic(value, type: 1, default: 0), #value)
#define FIELD(owner, name, type, offset) \
    IS(((owner *)0)->name, type);        \
    _Static_assert(offsetof(owner, name) == (offset), #name)

#ifdef DBLLIST_H
typedef struct dbllist list;
typedef struct dbllist_node node;
typedef unsigned int length;
IS((_size_t)0, length);
SIZE(node, 3 * WORD);
FIELD(node, prev, node *, 2 * WORD);
IS(dbllist_prev(((node *)0)), node *);
IS(dbllist_remove, int (*)(list *, node *, dbllist_destroy_t));
#else
#ifndef SLIST_H
#error "the guard of slist.h"
#endif
typedef struct slist list;
typedef struct slist_node node;
typedef size_t length;
SIZE(node, 2 * WORD);
IS(slist_pop_first, void *(*)(list *));
IS(slist_append_list, int (*)(list *, list *));
#endif
#ifndef PATTERN_MATCHING_H
#error "the guard of pattern_matching.h"
#endif

FIELD(slist_node_t, data, void *, 0);
FIELD(slist_node_t, next, node *, WORD);

SIZE(list, 3 * WORD);
FIELD(slist_t, head, node *, 0);
FIELD(slist_t, tail, node *, WORD);
FIELD(slist_t, size, unsigned int, 2 * WORD);

SIZE(slist_destroy_t, sizeof(int));
_Static_assert(SLIST_LEAVE_DATA == 0 && SLIST_FREE_DATA == 1 && PM_CHARACTERS == 256, "constants");
IS((pm_int_t)0, unsigned int);

SIZE(struct pm_state, 8 + 3 * WORD);
FIELD(pm_state_t, id, unsigned int, 0);
FIELD(pm_state_t, depth, unsigned int, 4);
FIELD(pm_state_t, output, list *, 8);
FIELD(pm_state_t, fail, struct pm_state *, 8 + WORD);
FIELD(pm_state_t, _transitions, list *, 8 + 2 * WORD);

SIZE(struct pm_labeled_edge, 2 * WORD);
FIELD(pm_labeled_edge_t, label, unsigned char, 0);
FIELD(pm_labeled_edge_t, state, struct pm_state *, WORD);

SIZE(struct pm_match, 8 + 2 * WORD);
FIELD(pm_match_t, pattern, char *, 0);
FIELD(pm_match_t, start_pos, int, WORD);
FIELD(pm_match_t, end_pos, int, WORD + 4);
FIELD(pm_match_t, fstate, struct pm_state *, WORD + 8);

SIZE(struct pm, 2 * WORD);
FIELD(pm_t, newstate, unsigned int, 0);
FIELD(pm_t, zerostate, struct pm_state *, WORD);

IS(slist_init, void (*)(list *));
IS(slist_destroy, void (*)(list *, slist_destroy_t));
IS(slist_append, int (*)(list *, void *));
IS(slist_prepend, int (*)(list *, void *));
IS(pm_init, int (*)(struct pm *));
IS(pm_addstring, int (*)(pm_t *, unsigned char *, length));
IS(pm_makeFSM, int (*)(pm_t *));
IS(pm_goto_set, int (*)(pm_state_t *, unsigned char, pm_state_t *));
IS(pm_goto_get, pm_state_t *(*)(pm_state_t *, unsigned char));
IS(pm_fsm_search, list *(*)(pm_state_t *, unsigned char *, length));
IS(pm_destroy, void (*)(pm_t *));

/* Programs use these names for their own variables. */
int pm, pm_state, pm_match, pm_labeled_edge, slist, slist_node, dbllist, dbllist_node;

int main(void)
{
    return 0;
}
