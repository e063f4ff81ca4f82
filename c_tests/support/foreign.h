/* States as a program makes them. */
#ifndef FOREIGN_H
#define FOREIGN_H

#include "check.h"

/* Each part is a block of its own, so Valgrind sees any read beyond one. `output` may be NULL. */
static inline pm_state_t *new_state(pm_int_t id, pm_int_t depth, pm_state_t *fail, char *output)
{
    pm_state_t *state = malloc(sizeof *state);
    *state = (pm_state_t){id, depth, calloc(1, sizeof(slist_t)), fail, calloc(1, sizeof(slist_t))};
    CHECK(output == NULL || slist_append(state->output, output) == 0);
    return state;
}

static inline void free_state(pm_state_t *state)
{
    slist_destroy(state->output, SLIST_LEAVE_DATA);
    slist_destroy(state->_transitions, SLIST_FREE_DATA);
    free(state->output);
    free(state->_transitions);
    free(state);
}

#endif
