/* The course interface with each allocation failing in turn. */
#include "../support/check.h"
#include "heap.h"

static FILE *trace;

static uint64_t mix(uint64_t hash, uint64_t value)
{
    return (hash ^ value) * 0x100000001B3u;
}

static uint64_t hash_list(const slist_t *list)
{
    uint64_t hash = mix(list->size, (uintptr_t)list->tail);
    FOR_EACH(node, list)
        hash = mix(mix(hash, (uintptr_t)node), (uintptr_t)node->data);
    return hash;
}

static uint64_t hash_state(const pm_state_t *state)
{
    uint64_t hash = mix(mix(state->id, state->depth), (uintptr_t)state->fail);
    hash = mix(mix(hash, hash_list(state->output)), hash_list(state->_transitions));
    FOR_EACH(node, state->_transitions) {
        const pm_labeled_edge_t *edge = node->data;
        hash = mix(hash, edge->label);
        if (edge->state->depth > state->depth)
            hash = mix(hash, hash_state(edge->state));
    }
    return hash;
}

/* All that a program can see of an automaton, the length of its trace included. */
static uint64_t hash_automaton(const pm_t *pm)
{
    return mix(mix(pm->newstate, (uint64_t)ftell(trace)), hash_state(pm->zerostate));
}

static void recover(void)
{
    CHECK(errno == ENOMEM && heap.refusals > 0);
    heap_recover();
}

/* Evaluates `succeeds`. If that fails for want of memory, `observed` must be as it was, `probe`
 * runs, and a second try must work. */
#define ATTEMPT(succeeds, observed, probe) \
    do {                                   \
        uint64_t before = (observed);      \
        errno = 0;                         \
        if (!(succeeds)) {                 \
            recover();                     \
            CHECK((observed) == before);   \
            probe;                         \
            CHECK(succeeds);               \
        }                                  \
    } while (0)

static void lists(void)
{
    slist_t list;
    slist_init(&list);
    ATTEMPT(slist_append(&list, "b") == 0, hash_list(&list), check_links(&list));
    ATTEMPT(slist_prepend(&list, "a") == 0, hash_list(&list), check_links(&list));
    CHECK(list.size == 2);
#ifndef DBLLIST_H
    ATTEMPT(slist_append_list(&list, &list) == 0, hash_list(&list), check_links(&list));
    CHECK(list.size == 4);
#endif
    slist_destroy(&list, SLIST_LEAVE_DATA);
}

static const char *const short_text = "ushers say his hershey is hers";
static char long_text[6000];

static void search_for(pm_t *pm, const char *const *words, const char *text)
{
    slist_t *found;
    /* Not the whole automaton: a search that fails may first have run pm_makeFSM. */
    ATTEMPT((found = search(pm->zerostate, text)) != NULL, pm->newstate, );
    check_matches(found, words, text);
}

static void build_and_search(void)
{
    /* The last makes enough states to grow whatever holds them. */
    const char *const *words =
        WORDS("he", "she", "hers", "e", "his", "her",
              "a rather long pattern, which has more than sixty-four letters in it");
    const char *added[8] = {NULL};
    pm_t pm;
    memset(&pm, 0xAB, sizeof pm);
    ATTEMPT(pm_init(&pm) == 0, mix(pm.newstate, (uintptr_t)pm.zerostate), );
    for (size_t i = 0; words[i] != NULL; i++) {
        ATTEMPT(pm_addstring(&pm, BYTES(words[i]), strlen(words[i])) == 0, hash_automaton(&pm),
                search_for(&pm, added, short_text));
        added[i] = words[i];
        if (i == 2)
            ATTEMPT(pm_makeFSM(&pm) == 0, hash_automaton(&pm), );
        if (i == 4)
            search_for(&pm, added, short_text);
    }
    ATTEMPT(pm_makeFSM(&pm) == 0, hash_automaton(&pm), );
    search_for(&pm, words, long_text);
    pm_destroy(&pm);
}

/* Where the scenario above tries again, this one gives up while memory is still short. */
static void destroy_after_a_failure(void)
{
    pm_t pm;
    if (pm_init(&pm) != 0)
        return;
    if (pm_addstring(&pm, BYTES("hers"), 4) == 0 && pm_makeFSM(&pm) == 0) {
        slist_t *found = search(pm.zerostate, short_text);
        if (found != NULL)
            check_matches(found, WORDS("hers"), short_text);
    }
    pm_destroy(&pm);
}

static void owned_matches_and_extra_edges(void)
{
    pm_t pm;
    slist_t *found;
    ATTEMPT(pm_init(&pm) == 0, 0, );
    ATTEMPT(pm_addstring(&pm, BYTES("ab"), 2) == 0, hash_automaton(&pm), );
    ATTEMPT((found = pm_fsm_search_owned(pm.zerostate, BYTES("abab"), 4)) != NULL, 0, );
    CHECK(found->size == 2);
    FOR_EACH(node, found)
        free(((pm_match_t *)node->data)->pattern);
    free_matches(found);

    ATTEMPT(pm_goto_set(pm.zerostate, 'x', state_at(&pm, "a")) == 0, hash_automaton(&pm),
            add_words(&pm, WORDS("a")));
    ATTEMPT((found = search(pm.zerostate, "bb")) != NULL, 0, );
    CHECK(found->size == 0);
    free_matches(found);
    ATTEMPT((found = search(state_at(&pm, "x"), "bxb")) != NULL, 0, );
    CHECK(found->size >= 2 && ((pm_match_t *)found->tail->data)->end_pos == 2);
    free_matches(found);
    pm_destroy(&pm);
}

/* More states than a full table can number, so that the other kind of table is built. */
static void a_large_automaton(void)
{
    static char long_word[70000];
    random_text(long_word, sizeof long_word - 1, 26);
    const char *const *words = WORDS("he", "she", long_word);
    pm_t pm;
    ATTEMPT(pm_init(&pm) == 0, 0, );
    for (size_t i = 0; words[i] != NULL; i++)
        ATTEMPT(pm_addstring(&pm, BYTES(words[i]), strlen(words[i])) == 0, pm.newstate, );
    ATTEMPT(pm_makeFSM(&pm) == 0, (uintptr_t)state_at(&pm, "sh")->fail, );
    search_for(&pm, words, short_text);
    pm_destroy(&pm);
}

static void every_allocation_of_a_large_automaton_may_fail(void)
{
    fail_each_allocation(a_large_automaton);
}

static void every_allocation_may_fail(void)
{
    CHECK(heap.total_bytes == 0);
    random_text(long_text, sizeof long_text - 1, 3);
    memcpy(long_text + 10, "she", 3);
    memcpy(long_text + sizeof long_text - 40, short_text, strlen(short_text));
    CHECK((trace = tmpfile()) != NULL);
    pm_set_trace(trace);
    fail_each_allocation(lists);
    fail_each_allocation(build_and_search);
    fail_each_allocation(destroy_after_a_failure);
    fail_each_allocation(owned_matches_and_extra_edges);
    pm_set_trace(NULL);
    fclose(trace);
}

/* Any argument adds the test that is too slow for Valgrind. */
int main(int argc, char **argv)
{
    (void)argv;
    RUN(every_allocation_may_fail);
    if (argc > 1)
        RUN(every_allocation_of_a_large_automaton_may_fail);
    return 0;
}
