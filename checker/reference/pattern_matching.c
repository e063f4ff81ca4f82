/* A plain solution to the exercise: the textbook Aho-Corasick automaton, walked through its lists.
 * It is the checker's reference, the program's own module in the link tests, and the speed
 * baseline. Compile with -DPM_QUIET to leave the trace out. */
#include "pattern_matching.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef PM_QUIET
#define TRACE(...) ((void)0)
#else
#define TRACE(...) printf(__VA_ARGS__)
#endif

static slist_t *new_list(void)
{
    slist_t *list = malloc(sizeof *list);
    if (list != NULL)
        slist_init(list);
    return list;
}

static void free_list(slist_t *list, slist_destroy_t mode)
{
    if (list == NULL)
        return;
    slist_destroy(list, mode);
    free(list);
}

/* The exercise's state has no room to say which output is the state's own. */
typedef struct {
    pm_state_t state;
    char *pattern;
} owning_state_t;

static void free_state(pm_state_t *state)
{
    free_list(state->_transitions, SLIST_FREE_DATA);
    free_list(state->output, SLIST_LEAVE_DATA);
    free(((owning_state_t *)state)->pattern);
    free(state);
}

static pm_state_t *new_state(pm_int_t id, pm_int_t depth)
{
    pm_state_t *state = calloc(1, sizeof(owning_state_t));
    if (state == NULL)
        return NULL;
    state->id = id;
    state->depth = depth;
    state->output = new_list();
    state->_transitions = new_list();
    if (state->output == NULL || state->_transitions == NULL) {
        free_state(state);
        return NULL;
    }
    return state;
}

int pm_init(pm_t *pm)
{
    pm->newstate = 1;
    pm->zerostate = new_state(0, 0);
    return pm->zerostate == NULL ? -1 : 0;
}

int pm_goto_set(pm_state_t *from, unsigned char symbol, pm_state_t *to)
{
    pm_labeled_edge_t *edge = malloc(sizeof *edge);
    if (edge == NULL)
        return -1;
    edge->label = symbol;
    edge->state = to;
    if (slist_append(from->_transitions, edge) != 0) {
        free(edge);
        return -1;
    }
    TRACE("%u -> %c -> %u\n", from->id, symbol, to->id);
    return 0;
}

pm_state_t *pm_goto_get(pm_state_t *state, unsigned char symbol)
{
    for (slist_node_t *node = slist_head(state->_transitions); node; node = slist_next(node)) {
        pm_labeled_edge_t *edge = slist_data(node);
        if (edge->label == symbol)
            return edge->state;
    }
    return NULL;
}

int pm_addstring(pm_t *pm, unsigned char *pattern, size_t n)
{
    if (n == 0)
        return -1;
    pm_state_t *state = pm->zerostate;
    for (size_t i = 0; i < n; i++) {
        pm_state_t *next = pm_goto_get(state, pattern[i]);
        if (next == NULL) {
            next = new_state(pm->newstate, state->depth + 1);
            if (next == NULL)
                return -1;
            TRACE("Allocating state %u\n", next->id);
            if (pm_goto_set(state, pattern[i], next) != 0) {
                free_state(next);
                return -1;
            }
            pm->newstate++;
        }
        state = next;
    }
    owning_state_t *owner = (owning_state_t *)state;
    if (owner->pattern != NULL)
        return 0;
    owner->pattern = calloc(n + 1, 1);
    if (owner->pattern == NULL)
        return -1;
    memcpy(owner->pattern, pattern, n);
    return slist_append(state->output, owner->pattern);
}

/* The state after `symbol`, following failure links until one of them has such an edge. */
static pm_state_t *step(pm_state_t *state, unsigned char symbol)
{
    pm_state_t *next;
    while ((next = pm_goto_get(state, symbol)) == NULL && state->depth > 0)
        state = state->fail;
    return next != NULL ? next : state;
}

int pm_makeFSM(pm_t *pm)
{
    slist_t *queue = new_list();
    if (queue == NULL)
        return -1;
    for (pm_state_t *parent = pm->zerostate; parent != NULL; parent = slist_pop_first(queue)) {
        for (slist_node_t *node = slist_head(parent->_transitions); node; node = slist_next(node)) {
            pm_labeled_edge_t *edge = slist_data(node);
            pm_state_t *child = edge->state;
            child->fail = parent->depth == 0 ? parent : step(parent->fail, edge->label);
            if (child->depth > 1)
                TRACE("Setting f(%u) = %u\n", child->id, child->fail->id);
            if (slist_append_list(child->output, child->fail->output) != 0
                || slist_append(queue, child) != 0) {
                free_list(queue, SLIST_LEAVE_DATA);
                return -1;
            }
        }
    }
    free_list(queue, SLIST_LEAVE_DATA);
    return 0;
}

slist_t *pm_fsm_search(pm_state_t *state, unsigned char *text, size_t n)
{
    slist_t *found = new_list();
    if (found == NULL)
        return NULL;
    for (size_t i = 0; i < n; i++) {
        state = step(state, text[i]);
        for (slist_node_t *node = slist_head(state->output); node; node = slist_next(node)) {
            pm_match_t *match = malloc(sizeof *match);
            if (match == NULL || slist_append(found, match) != 0) {
                free(match);
                free_list(found, SLIST_FREE_DATA);
                return NULL;
            }
            match->pattern = slist_data(node);
            match->end_pos = (int)i;
            match->start_pos = (int)(i + 1 - strlen(match->pattern));
            match->fstate = state;
#ifndef DBLLIST_H
            TRACE("Pattern: %s, start at: %d, ends at: %d, last state = %u\n", match->pattern,
                  match->start_pos, match->end_pos, state->id);
#endif
        }
    }
    return found;
}

static void free_subtree(pm_state_t *state)
{
    for (slist_node_t *node = slist_head(state->_transitions); node; node = slist_next(node)) {
        pm_labeled_edge_t *edge = slist_data(node);
        free_subtree(edge->state);
    }
    free_state(state);
}

void pm_destroy(pm_t *pm)
{
    free_subtree(pm->zerostate);
    pm->zerostate = NULL;
}
