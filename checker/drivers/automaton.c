/* Commands on one automaton. Patterns and texts come in hexadecimal. */
#include "driver.h"
#include "pattern_matching.h"

static pm_t *pm;

/* Decodes in place. Arguments last to the end of the run, so a solution may borrow them. */
static size_t decode(char *hex)
{
    size_t length = strlen(hex) / 2;
    for (size_t i = 0; i < length; i++)
        hex[i] = (char)strtol((char[]){hex[2 * i], hex[2 * i + 1], '\0'}, NULL, 16);
    hex[length] = '\0';
    return length;
}

static void print_status(const char *function, int status)
{
    if (status != 0)
        fprintf(report, "%s returned %d\n", function, status);
}

/* Whether a match's pattern is the automaton's, and not a copy for main to free. */
static bool is_an_output(const pm_match_t *match)
{
    for (pm_state_t *state = match->fstate; state && state->depth > 0; state = state->fail)
        for (slist_node_t *node = state->output ? state->output->head : NULL; node;
             node = node->next)
            if (node->data == match->pattern)
                return true;
    return false;
}

static void free_matches(slist_t *found)
{
    if (under_valgrind)
        for (slist_node_t *node = found->head; node != NULL; node = node->next)
            if (!is_an_output(node->data))
                free(((pm_match_t *)node->data)->pattern);
    slist_destroy(watch(found), SLIST_FREE_DATA);
}

static slist_t *search(unsigned char *text, size_t length)
{
    slist_t *found = pm_fsm_search(pm->zerostate, text, length);
    if (found == NULL) {
        fputs("NULL\n", report);
        return NULL;
    }
    unsigned count = 0;
    for (slist_node_t *node = found->head; node != NULL; node = node->next, count++) {
        pm_match_t *match = node->data;
        fprintf(report, "%s from %d to %d in state %u\n", match->pattern, match->start_pos,
                match->end_pos, match->fstate->id);
    }
    if (found->size != count)
        fprintf(report, "but size is %u\n", found->size);
    return found;
}

static void walk(unsigned char *label, size_t length)
{
    pm_state_t *state = pm->zerostate;
    for (size_t i = 0; i < length && state != NULL; i++)
        state = pm_goto_get(state, label[i]);
    if (state != NULL)
        fprintf(report, "state %u at depth %u\n", state->id, state->depth);
    else
        fputs("NULL\n", report);
}

void run_command(const char *name, char *argument)
{
    size_t length = decode(argument);
    unsigned char *bytes = (unsigned char *)argument;
    if (strcmp(name, "init") == 0) {
        pm = uninitialised(sizeof *pm);
        print_status("pm_init", pm_init(pm));
    } else if (strcmp(name, "add") == 0) {
        print_status("pm_addstring", pm_addstring(pm, bytes, length));
    } else if (strcmp(name, "add-then-overwrite") == 0) {
        print_status("pm_addstring", pm_addstring(pm, bytes, length));
        memset(bytes, '?', length);
    } else if (strcmp(name, "add-first-byte") == 0) {
        print_status("pm_addstring", pm_addstring(pm, bytes, 1));
    } else if (strcmp(name, "make") == 0) {
        print_status("pm_makeFSM", pm_makeFSM(pm));
    } else if (strcmp(name, "search") == 0) {
        search(bytes, length);
    } else if (strcmp(name, "search-then-free") == 0) {
        slist_t *found = search(bytes, length);
        if (found != NULL)
            free_matches(found);
    } else if (strcmp(name, "walk") == 0) {
        walk(bytes, length);
    } else if (strcmp(name, "destroy") == 0) {
        pm_destroy(pm);
    } else if (strcmp(name, "owner") == 0) {
        fputs(was_freed(pm) ? "the pm_t was freed\n" : "", report);
    } else if (strcmp(name, "null") == 0) {
        pm_destroy(NULL);
        fprintf(report, "%d %d %d\n", pm_init(NULL), pm_addstring(NULL, bytes, 1),
                pm_makeFSM(NULL));
        fputs(pm_fsm_search(NULL, bytes, 0) == NULL ? "NULL\n" : "a list\n", report);
    }
}
