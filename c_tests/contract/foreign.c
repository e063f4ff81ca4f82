/* States that the caller made, and edges that it added. */
#include "../support/foreign.h"
#include "suites.h"

static void goto_set_appends_one_edge_for_a_symbol(void)
{
    pm_state_t *from = new_state(0, 0, NULL, NULL), *to = new_state(1, 1, from, NULL);
    CHECK(pm_goto_set(from, 0xFF, to) == 0 && pm_goto_set(from, 0, from) == 0);
    errno = 0;
    CHECK(pm_goto_set(from, 0xFF, from) == -1 && errno != 0);
    check_links(from->_transitions);
    pm_labeled_edge_t *first = from->_transitions->head->data;
    CHECK(from->_transitions->size == 2 && first->label == 0xFF && first->state == to);
    CHECK(pm_goto_get(from, 0xFF) == to && pm_goto_get(from, 0) == from);
    CHECK(pm_goto_get(from, 'a') == NULL);
    free_state(from);
    free_state(to);
}

static void a_search_follows_a_foreign_graph(void)
{
    pm_state_t *root = new_state(0, 0, NULL, NULL), *a = new_state(1, 1, root, NULL);
    pm_state_t *b = new_state(3, 1, root, "b"), *ab = new_state(2, 2, b, "ab");
    CHECK(slist_append(ab->output, "b") == 0);
    CHECK(pm_goto_set(root, 'a', a) == 0 && pm_goto_set(a, 'b', ab) == 0);
    CHECK(pm_goto_set(root, 'b', b) == 0);
    const char *expected = "ab:2-3@2 b:3-3@2 b:4-4@3 ";
    CHECK_TEXT(matches_of(root, "xaabb"), expected);
    CHECK_TEXT(matches_of(a, "b"), "ab:-1-0@2 b:0-0@2 ");
    root->fail = root;
    CHECK_TEXT(matches_of(root, "xaabb"), expected);
    CHECK(pm_goto_set(root, 'x', root) == 0);
    CHECK_TEXT(matches_of(root, "xaabb"), expected);
    pm_state_t *states[] = {root, a, b, ab};
    for (size_t i = 0; i < COUNT(states); i++)
        free_state(states[i]);
}

static void a_search_ends_on_a_cycle_of_failure_links(void)
{
    pm_state_t *first = new_state(1, 1, NULL, NULL), *second = new_state(2, 1, first, NULL);
    pm_state_t *entry = new_state(3, 2, second, NULL);
    first->fail = second;
    CHECK_TEXT(matches_of(entry, "abc"), "");
    free_state(first);
    free_state(second);
    free_state(entry);
}

/* The layout most like the library's own: both lists straight after the state. */
static void a_state_that_embeds_its_lists_is_still_foreign(void)
{
    struct {
        pm_state_t state;
        slist_t lists[2];
    } *block = malloc(sizeof *block);
    for (int output = 0; output < 2; output++) {
        memset(block, 0, sizeof *block);
        pm_state_t *state = &block->state;
        state->output = &block->lists[output];
        state->_transitions = &block->lists[1 - output];
        CHECK(slist_append(state->output, "a") == 0 && pm_goto_set(state, 'a', state) == 0);
        CHECK_TEXT(matches_of(state, "aa"), "a:0-0@0 a:1-1@0 ");
        slist_destroy(state->output, SLIST_LEAVE_DATA);
        slist_destroy(state->_transitions, SLIST_FREE_DATA);
    }
    free(block);
}

static void a_state_with_its_lists_just_where_the_library_has_them_is_still_foreign(void)
{
    pm_t pm;
    CHECK(pm_init(&pm) == 0);
    char *root = (char *)pm.zerostate, *block = calloc(1, 1024);
    pm_state_t *state = (pm_state_t *)block;
    state->output = (slist_t *)(block + ((char *)pm.zerostate->output - root));
    state->_transitions = (slist_t *)(block + ((char *)pm.zerostate->_transitions - root));
    CHECK(slist_append(state->output, "a") == 0 && pm_goto_set(state, 'a', state) == 0);
    CHECK_TEXT(matches_of(state, "aa"), "a:0-0@0 a:1-1@0 ");
    slist_destroy(state->output, SLIST_LEAVE_DATA);
    slist_destroy(state->_transitions, SLIST_FREE_DATA);
    free(block);
    pm_destroy(&pm);
}

/* As assigning a saved copy of the header back may do: the same fields, with other padding. */
static void copy_back(slist_t *list)
{
    slist_t saved = *list;
    memset(list, 0xAA, sizeof *list);
    list->head = saved.head;
    list->tail = saved.tail;
    list->size = saved.size;
}

static void a_library_state_is_known_after_its_lists_are_copied_back(void)
{
    pm_t pm;
    build(&pm, WORDS("ab"));
    copy_back(pm.zerostate->_transitions);
    copy_back(pm.zerostate->output);
    add_words(&pm, WORDS("b"));
    CHECK_TEXT(matches_of(pm.zerostate, "ab"), "ab:0-1@2 b:1-1@2 ");
    pm_destroy(&pm);
    CHECK(pm.zerostate == NULL);
}

static void a_library_automaton_takes_an_extra_edge(void)
{
    for (int made = 0; made < 2; made++) {
        pm_t pm;
        CHECK(pm_init(&pm) == 0);
        add_words(&pm, WORDS("ab", "b"));
        CHECK(!made || pm_makeFSM(&pm) == 0);
        pm_state_t *a = state_at(&pm, "a"), *extra = new_state(9, 2, pm.zerostate, "ax");
        CHECK(pm_goto_set(a, 'b', extra) == -1);
        CHECK(pm_goto_set(a, 'x', extra) == 0 && pm_goto_set(a, 'y', pm.zerostate) == 0);
        check_links(a->_transitions);
        CHECK(pm_goto_get(a, 'x') == extra && a->_transitions->size == 3);
        CHECK_ERROR(pm_addstring(&pm, BYTES("c"), 1), -1, EINVAL);
        CHECK_TEXT(matches_of(pm.zerostate, "axab"), "ax:0-1@9 ab:2-3@2 b:3-3@2 ");
        CHECK(pm_makeFSM(&pm) == 0 && pm.zerostate->fail == NULL);
        pm_destroy(&pm);
        CHECK(extra->id == 9 && extra->output->size == 1);
        free_state(extra);
    }
}

static void a_foreign_state_may_lead_into_a_library_automaton(void)
{
    pm_t pm;
    build(&pm, WORDS("ab"));
    pm_state_t *entry = new_state(9, 0, NULL, NULL);
    CHECK(pm_goto_set(entry, 'x', state_at(&pm, "a")) == 0);
    CHECK_TEXT(matches_of(entry, "xbab"), "ab:0-1@2 ab:2-3@2 ");
    add_words(&pm, WORDS("c"));
    free_state(entry);
    pm_destroy(&pm);
}

void foreign_suite(void)
{
    RUN(goto_set_appends_one_edge_for_a_symbol);
    RUN(a_search_follows_a_foreign_graph);
    RUN(a_search_ends_on_a_cycle_of_failure_links);
    RUN(a_state_that_embeds_its_lists_is_still_foreign);
    RUN(a_state_with_its_lists_just_where_the_library_has_them_is_still_foreign);
    RUN(a_library_state_is_known_after_its_lists_are_copied_back);
    RUN(a_library_automaton_takes_an_extra_edge);
    RUN(a_foreign_state_may_lead_into_a_library_automaton);
}
