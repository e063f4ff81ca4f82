/* A second right solution, with the paper's habits: the root answers every symbol, lists are made
 * when first needed, and each output is a copy. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pattern_matching.h"

static void *checked(void *block)
{
    if (block == NULL)
        exit(-1);
    return block;
}

static int push(slist_t **list, void *data)
{
    if (*list == NULL)
        slist_init(*list = checked(malloc(sizeof **list)));
    return slist_prepend(*list, data);
}

static slist_node_t *first(slist_t *list)
{
    return list != NULL ? list->head : NULL;
}

static char *copy(const void *bytes, size_t n)
{
    return memcpy(checked(calloc(n + 1, 1)), bytes, n);
}

int pm_init(pm_t *pm)
{
    pm->zerostate = checked(calloc(1, sizeof(pm_state_t)));
    pm->newstate = 0;
    return 0;
}

int pm_goto_set(pm_state_t *from, unsigned char symbol, pm_state_t *to)
{
    pm_labeled_edge_t *edge = checked(malloc(sizeof *edge));
    *edge = (pm_labeled_edge_t){symbol, to};
    if (from->_transitions == NULL)
        return push(&from->_transitions, edge);
    return slist_append(from->_transitions, edge);
}

pm_state_t *pm_goto_get(pm_state_t *state, unsigned char symbol)
{
    for (slist_node_t *at = first(state->_transitions); at != NULL; at = at->next)
        if (((pm_labeled_edge_t *)at->data)->label == symbol)
            return ((pm_labeled_edge_t *)at->data)->state;
    return state->id == 0 ? state : NULL;
}

int pm_addstring(pm_t *pm, unsigned char *pattern, size_t n)
{
    pm_state_t *state = pm->zerostate;
    for (size_t i = 0; i < n; i++) {
        pm_state_t *next = pm_goto_get(state, pattern[i]);
        if (next == NULL || next->id == 0) {
            next = checked(calloc(1, sizeof *next));
            next->id = ++pm->newstate;
            next->depth = i + 1;
            printf("Allocating state %d\n%d -> %c -> %d\n", next->id, state->id, pattern[i],
                   next->id);
            pm_goto_set(state, pattern[i], next);
        }
        state = next;
    }
    return push(&state->output, copy(pattern, n));
}

int pm_makeFSM(pm_t *pm)
{
    pm_state_t **queue = checked(malloc((pm->newstate + 1) * sizeof *queue));
    size_t length = 0;
    queue[length++] = pm->zerostate;
    for (size_t i = 0; i < length; i++) {
        for (slist_node_t *at = first(queue[i]->_transitions); at != NULL; at = at->next) {
            pm_labeled_edge_t *edge = at->data;
            pm_state_t *child = queue[length++] = edge->state, *state = queue[i]->fail;
            child->fail = pm->zerostate;
            if (i == 0)
                continue;
            while ((child->fail = pm_goto_get(state, edge->label)) == NULL)
                state = state->fail;
            printf("Setting f(%d) = %d\n", child->id, child->fail->id);
            for (slist_node_t *out = first(child->fail->output); out != NULL; out = out->next)
                push(&child->output, copy(out->data, strlen(out->data)));
        }
    }
    free(queue);
    return 0;
}

slist_t *pm_fsm_search(pm_state_t *state, unsigned char *text, size_t n)
{
    slist_t *found = checked(calloc(1, sizeof *found));
    for (int i = 0; i < (int)n; i++) {
        while (pm_goto_get(state, text[i]) == NULL)
            state = state->fail;
        state = pm_goto_get(state, text[i]);
        for (slist_node_t *at = first(state->output); at != NULL; at = at->next) {
            pm_match_t *match = checked(malloc(sizeof *match));
            *match = (pm_match_t){at->data, i + 1 - (int)strlen(at->data), i, state};
            slist_append(found, match);
            printf("Pattern: %s, start at: %d, ends at: %d, last state = %d\n", match->pattern,
                   match->start_pos, i, state->id);
        }
    }
    return found;
}

static void release(pm_state_t *state)
{
    for (slist_node_t *at = first(state->_transitions); at != NULL; at = at->next)
        release(((pm_labeled_edge_t *)at->data)->state);
    slist_t *lists[] = {state->_transitions, state->output};
    for (int i = 0; i < 2; i++) {
        if (lists[i] != NULL)
            slist_destroy(lists[i], SLIST_FREE_DATA);
        free(lists[i]);
    }
    free(state);
}

void pm_destroy(pm_t *pm)
{
    release(pm->zerostate);
}
