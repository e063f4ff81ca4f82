/* Building an automaton, and the structs that C sees. */
#include "../support/check.h"
#include "suites.h"

/* Not check_links: output lists share their tails, so their prev links mean nothing. */
static const char *outputs_of(const pm_state_t *state)
{
    static char outputs[256];
    unsigned size = 0;
    slist_node_t *last = NULL;
    outputs[0] = '\0';
    FOR_EACH(node, state->output) {
        strcat(strcat(outputs, node->data), " ");
        last = node;
        size++;
    }
    CHECK(state->output->size == size && state->output->tail == last);
    return outputs;
}

static void init_makes_a_bare_root(void)
{
    pm_t *pm = malloc(sizeof *pm);
    CHECK(pm_init(pm) == 0 && pm->newstate == 1);
    pm_state_t *root = pm->zerostate;
    CHECK(root->id == 0 && root->depth == 0 && root->fail == NULL);
    CHECK(root->output->size == 0 && root->_transitions->size == 0);
    CHECK(pm_goto_get(root, 'a') == NULL);
    CHECK_TEXT(matches_of(root, "abc"), "");
    pm_destroy(pm);
    free(pm);
}

static void states_are_walkable_before_and_after_make(void)
{
    pm_t pm;
    CHECK(pm_init(&pm) == 0);
    add_words(&pm, WORDS("she", "he", "e", "hers"));
    CHECK(pm.newstate == 9);
    CHECK_TEXT(outputs_of(state_at(&pm, "she")), "she ");

    slist_t *edges = pm.zerostate->_transitions;
    check_links(edges);
    const char *label = "she";
    FOR_EACH(node, edges) {
        pm_labeled_edge_t *edge = node->data;
        CHECK(edge->label == *label++ && edge->state == pm_goto_get(pm.zerostate, edge->label));
    }
    CHECK(*label == '\0');

    CHECK(pm_makeFSM(&pm) == 0);
    pm_state_t *she = state_at(&pm, "she");
    CHECK(she->id == 3 && she->depth == 3 && she->fail == state_at(&pm, "he"));
    CHECK(she->_transitions->size == 0);
    CHECK_TEXT(outputs_of(she), "she he e ");
    CHECK_TEXT(outputs_of(state_at(&pm, "sh")), "");
    CHECK(state_at(&pm, "s")->fail == pm.zerostate && pm.zerostate->fail == NULL);
    CHECK(pm_goto_get(pm.zerostate, 'x') == NULL && pm_goto_get(she, 'r') == NULL);
    pm_destroy(&pm);
}

static void states_and_patterns_never_move(void)
{
    pm_t pm;
    build(&pm, WORDS("zz"));
    pm_state_t *root = pm.zerostate, *state = state_at(&pm, "zz");
    char *pattern = state->output->head->data;
    for (int i = 0; i < 1000; i++) {
        char word[12];
        random_text(word, 11, 20);
        add_words(&pm, WORDS(word));
    }
    CHECK(pm_makeFSM(&pm) == 0);
    CHECK(pm.zerostate == root && state_at(&pm, "zz") == state && state->id == 2);
    CHECK(state->output->head->data == pattern);
    CHECK_TEXT(pattern, "zz");
    pm_destroy(&pm);
}

static void a_pattern_is_n_copied_bytes_of_any_value(void)
{
    unsigned char every_byte[PM_CHARACTERS];
    for (int i = 0; i < PM_CHARACTERS; i++)
        every_byte[i] = (unsigned char)i;
    unsigned char *pattern = memcpy(malloc(sizeof every_byte), every_byte, sizeof every_byte);
    pm_t pm;
    CHECK(pm_init(&pm) == 0 && pm_addstring(&pm, pattern, sizeof every_byte) == 0);
    CHECK(pm_addstring(&pm, pattern + 'a', 2) == 0);
    free(memset(pattern, 0, sizeof every_byte));

    slist_t *found = pm_fsm_search(pm.zerostate, every_byte, sizeof every_byte);
    CHECK(found != NULL && found->size == 2);
    pm_match_t *first = found->head->data, *second = found->tail->data;
    CHECK_TEXT(first->pattern, "ab");
    CHECK(second->start_pos == 0 && second->end_pos == 255 && second->pattern[256] == '\0');
    CHECK(memcmp(second->pattern, every_byte, sizeof every_byte) == 0);
    free_matches(found);
    pm_destroy(&pm);
}

static void repeating_a_call_doubles_nothing(void)
{
    pm_t pm;
    build(&pm, WORDS("ab", "b", "ab"));
    add_words(&pm, WORDS("b"));
    CHECK(pm_makeFSM(&pm) == 0 && pm_makeFSM(&pm) == 0 && pm.newstate == 4);
    CHECK_TEXT(outputs_of(state_at(&pm, "ab")), "ab b ");
    pm_destroy(&pm);
}

static void patterns_may_follow_make(void)
{
    pm_t pm;
    build(&pm, WORDS("abc", "c"));
    add_words(&pm, WORDS("bcd"));
    CHECK(pm_makeFSM(&pm) == 0 && state_at(&pm, "abc")->fail == state_at(&pm, "bc"));
    CHECK_TEXT(outputs_of(state_at(&pm, "bc")), "c ");
    /* This one makes no state, and lands on a state that so far only inherits. */
    add_words(&pm, WORDS("bc"));
    CHECK_TEXT(matches_of(pm.zerostate, "abcd"), "abc:0-2@3 bc:1-2@3 c:2-2@3 bcd:1-3@7 ");
    CHECK_TEXT(outputs_of(state_at(&pm, "abc")), "abc bc c ");
    pm_destroy(&pm);
}

static void destroy_may_repeat_and_init_may_follow(void)
{
    pm_t pm;
    build(&pm, WORDS("a"));
    pm_destroy(&pm);
    pm_destroy(&pm);
    CHECK_ERROR(pm_addstring(&pm, BYTES("a"), 1), -1, EINVAL);
    build(&pm, WORDS("b"));
    CHECK_TEXT(matches_of(pm.zerostate, "ab"), "b:1-1@1 ");
    pm_destroy(&pm);
}

static void automata_are_independent_and_a_pm_t_may_move(void)
{
    pm_t first, second;
    build(&first, WORDS("a"));
    build(&second, WORDS("b"));
    pm_t moved = first;
    memset(&first, 0xAB, sizeof first);
    add_words(&moved, WORDS("c"));
    CHECK(moved.newstate == 3);
    CHECK_TEXT(matches_of(moved.zerostate, "abc"), "a:0-0@1 c:2-2@2 ");
    pm_destroy(&moved);
    CHECK_TEXT(matches_of(second.zerostate, "abc"), "b:1-1@1 ");
    pm_destroy(&second);
}

static void bad_arguments_are_errors(void)
{
    pm_t pm, zeroed = {0};
    CHECK_ERROR(pm_init(NULL), -1, EINVAL);
    pm_t *unusable[] = {NULL, &zeroed};
    for (size_t i = 0; i < COUNT(unusable); i++) {
        CHECK_ERROR(pm_addstring(unusable[i], BYTES("a"), 1), -1, EINVAL);
        CHECK_ERROR(pm_makeFSM(unusable[i]), -1, EINVAL);
        pm_destroy(unusable[i]);
    }
    CHECK(pm_init(&pm) == 0);
    CHECK_ERROR(pm_addstring(&pm, NULL, 1), -1, EINVAL);
    CHECK_ERROR(pm_addstring(&pm, BYTES("a"), 0), -1, EINVAL);
    CHECK_ERROR(pm_goto_set(NULL, 'a', pm.zerostate), -1, EINVAL);
    CHECK_ERROR(pm_goto_set(pm.zerostate, 'a', NULL), -1, EINVAL);
    CHECK(pm_goto_get(NULL, 'a') == NULL);
    CHECK(pm.newstate == 1 && pm.zerostate->_transitions->size == 0);
    add_words(&pm, WORDS("a"));
    pm_destroy(&pm);
}

void automaton_suite(void)
{
    RUN(init_makes_a_bare_root);
    RUN(states_are_walkable_before_and_after_make);
    RUN(states_and_patterns_never_move);
    RUN(a_pattern_is_n_copied_bytes_of_any_value);
    RUN(repeating_a_call_doubles_nothing);
    RUN(patterns_may_follow_make);
    RUN(destroy_may_repeat_and_init_may_follow);
    RUN(automata_are_independent_and_a_pm_t_may_move);
    RUN(bad_arguments_are_errors);
}
