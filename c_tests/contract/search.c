/* pm_fsm_search on the library's own states. */
#include <limits.h>
#include <pthread.h>

#include "../support/check.h"
#include "suites.h"

enum { MOST_WORDS = 40, LONGEST_WORD = 24 };

typedef struct {
    char storage[MOST_WORDS][LONGEST_WORD + 1];
    const char *words[MOST_WORDS + 1];
} dictionary_t;

static void random_dictionary(dictionary_t *dictionary, size_t letters)
{
    size_t count = 0, shortest = 1 + random_below(8), spread = 1 + random_below(16);
    for (size_t tries = 1 + random_below(MOST_WORDS); tries > 0; tries--) {
        char *word = dictionary->storage[count];
        random_text(word, shortest + random_below(spread), letters);
        size_t same = 0;
        while (strcmp(dictionary->storage[same], word) != 0)
            same++;
        if (same == count)
            dictionary->words[count++] = word;
    }
    dictionary->words[count] = NULL;
}

/* Random letters, with a word planted now and then. The caller frees the text. */
static char *text_with(const char *const *words, size_t length, size_t letters)
{
    char *text = malloc(length + 1);
    random_text(text, length, letters);
    const char *const *word = words;
    for (size_t at = random_below(50); at + LONGEST_WORD < length; at += random_below(200)) {
        memcpy(text + at, *word, strlen(*word));
        word = word[1] != NULL ? word + 1 : words;
    }
    return text;
}

/* Checks each fstate against a walk over the visible structs. */
static void check_states(const slist_t *found, pm_state_t *state, const char *text)
{
    int read = 0;
    FOR_EACH(node, found) {
        pm_match_t *match = node->data;
        for (; read <= match->end_pos; read++) {
            pm_state_t *next;
            while ((next = pm_goto_get(state, BYTES(text)[read])) == NULL && state->fail != NULL)
                state = state->fail;
            state = next != NULL ? next : state;
        }
        CHECK(match->fstate == state);
    }
}

static void matches_come_by_end_then_longest_first(void)
{
    pm_t pm;
    build(&pm, WORDS("a", "aaa", "aa", "baab"));
    CHECK_TEXT(matches_of(pm.zerostate, "baaa"),
               "a:1-1@5 aa:1-2@6 a:2-2@6 aaa:1-3@3 aa:2-3@3 a:3-3@3 ");
    pm_destroy(&pm);
}

static void random_searches_agree_with_brute_force(void)
{
    for (int round = 0; round < 60; round++) {
        size_t letters = 1 + random_below(round % 2 ? 4 : 26);
        dictionary_t dictionary;
        random_dictionary(&dictionary, letters);
        /* Some texts are long enough to be cut into blocks and lanes. */
        size_t length = round % 15 == 0 ? 40000 + random_below(40000) : random_below(1500);
        char *text = text_with(dictionary.words, length, letters);
        pm_t pm;
        build(&pm, dictionary.words);
        slist_t *found = search(pm.zerostate, text);
        CHECK(found != NULL);
        check_states(found, pm.zerostate, text);
        check_matches(found, dictionary.words, text);
        pm_destroy(&pm);
        free(text);
    }
}

static void no_match_is_an_empty_list_and_an_error_is_null(void)
{
    pm_t pm;
    build(&pm, WORDS("ab"));
    CHECK_TEXT(matches_of(pm.zerostate, "ba"), "");
    check_matches(pm_fsm_search(pm.zerostate, BYTES("ab"), 1), WORDS("ab"), "a");
    check_matches(pm_fsm_search(pm.zerostate, BYTES("ab"), 0), WORDS("ab"), "");
    check_matches(pm_fsm_search(pm.zerostate, NULL, 0), WORDS("ab"), "");
    CHECK_ERROR(search(NULL, "ab"), NULL, EINVAL);
    CHECK_ERROR(pm_fsm_search(pm.zerostate, NULL, 1), NULL, EINVAL);
    CHECK_ERROR(pm_fsm_search(pm.zerostate, BYTES("ab"), (size_t)INT_MAX + 1), NULL, EOVERFLOW);
    pm_destroy(&pm);
}

static void each_part_of_a_result_is_a_block_that_outlives_the_automaton(void)
{
    pm_t pm;
    build(&pm, WORDS("a", "aa"));
    slist_t *found = search(pm.zerostate, "aaa");
    pm_destroy(&pm);
    CHECK(found != NULL && found->size == 5);
    for (slist_node_t *node = found->head, *next; node != NULL; node = next) {
        next = node->next;
        free(node->data);
        free(node);
    }
    free(found);
}

static void the_owned_twin_copies_each_pattern(void)
{
    pm_t pm;
    build(&pm, WORDS("ab"));
    CHECK(pm_addstring(&pm, BYTES("b\0c"), 3) == 0);
    slist_t *found = pm_fsm_search_owned(pm.zerostate, BYTES("abab\0c"), 6);
    CHECK_ERROR(pm_fsm_search_owned(NULL, BYTES("ab"), 2), NULL, EINVAL);
    pm_destroy(&pm);
    CHECK(found != NULL && found->size == 3);
    pm_match_t *first = found->head->data, *last = found->tail->data;
    CHECK_TEXT(first->pattern, "ab");
    CHECK(last->start_pos == 3 && memcmp(last->pattern, "b\0c", 4) == 0);
    FOR_EACH(node, found)
        free(((pm_match_t *)node->data)->pattern);
    free_matches(found);
}

static void a_search_may_start_at_any_state(void)
{
    pm_t pm;
    CHECK(pm_init(&pm) == 0);
    add_words(&pm, WORDS("abcd", "bc", "ab"));
    pm_state_t *ab = state_at(&pm, "ab");
    CHECK_TEXT(matches_of(ab, "cd"), "bc:-1-0@3 abcd:-2-1@4 ");
    CHECK_TEXT(matches_of(ab, ""), "");

    enum { LENGTH = 50000 };
    char *text = memset(calloc(LENGTH + 1, 1), 'x', LENGTH);
    memcpy(text, "cd", 2);
    memcpy(text + LENGTH - 2, "bc", 2);
    CHECK_TEXT(matches_of(ab, text), "bc:-1-0@3 abcd:-2-1@4 bc:49998-49999@6 ");
    free(text);
    pm_destroy(&pm);
}

static const char *const shared_words[] = {"abca", "bcab", "ca", "cccccc", NULL};
static pm_t shared_pm;

static void *search_repeatedly(void *text)
{
    for (int i = 0; i < 3; i++)
        check_matches(search(shared_pm.zerostate, text), shared_words, text);
    return NULL;
}

/* No search comes before the threads, so whatever the first one sets up is raced for. */
static void threads_share_an_automaton(void)
{
    pthread_t threads[4];
    char *texts[COUNT(threads)];
    build(&shared_pm, shared_words);
    for (size_t i = 0; i < COUNT(threads); i++)
        texts[i] = text_with(shared_words, 20000, 3);
    for (size_t i = 0; i < COUNT(threads); i++)
        CHECK(pthread_create(&threads[i], NULL, search_repeatedly, texts[i]) == 0);
    for (size_t i = 0; i < COUNT(threads); i++) {
        CHECK(pthread_join(threads[i], NULL) == 0);
        free(texts[i]);
    }
    pm_destroy(&shared_pm);
}

void search_suite(void)
{
    RUN(matches_come_by_end_then_longest_first);
    RUN(random_searches_agree_with_brute_force);
    RUN(no_match_is_an_empty_list_and_an_error_is_null);
    RUN(each_part_of_a_result_is_a_block_that_outlives_the_automaton);
    RUN(the_owned_twin_copies_each_pattern);
    RUN(a_search_may_start_at_any_state);
    RUN(threads_share_an_automaton);
}
