/* The automaton's header as a course program has it: fixed by the course, and not written by
 * cbindgen. */
#ifndef PATTERN_MATCHING_H
#define PATTERN_MATCHING_H

#include "slist.h"

#define PM_CHARACTERS 256

typedef unsigned int pm_int_t;
typedef unsigned int _size_t;

typedef struct pm_state {
    pm_int_t id;
    pm_int_t depth;
    dbllist_t *output;
    struct pm_state *fail;
    dbllist_t *_transitions;
} pm_state_t;

typedef struct pm_labeled_edge {
    unsigned char label;
    struct pm_state *state;
} pm_labeled_edge_t;

typedef struct pm_match {
    char *pattern;
    int start_pos;
    int end_pos;
    pm_state_t *fstate;
} pm_match_t;

typedef struct pm {
    pm_int_t newstate;
    pm_state_t *zerostate;
} pm_t;

int pm_init(pm_t *);
int pm_addstring(pm_t *, unsigned char *, _size_t n);
int pm_makeFSM(pm_t *);
int pm_goto_set(pm_state_t *from, unsigned char symbol, pm_state_t *to);
pm_state_t *pm_goto_get(pm_state_t *, unsigned char symbol);
dbllist_t *pm_fsm_search(pm_state_t *, unsigned char *, _size_t n);
void pm_destroy(pm_t *);

#endif
