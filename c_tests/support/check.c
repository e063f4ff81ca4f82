#include "check.h"

static const char *current_test = "main";
static uint64_t random_state;

void check_failed(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: in %s: failed: %s\n", file, line, current_test, condition);
    exit(1);
}

void check_text(const char *file, int line, const char *actual, const char *expected)
{
    if (strcmp(actual, expected) != 0) {
        fprintf(stderr, "expected:\n%s\nactual:\n%s\n", expected, actual);
        check_failed(file, line, "the texts are equal");
    }
}

void run_test(const char *name, void (*test)(void))
{
    current_test = name;
    random_state = 1;
    pm_set_trace(NULL);
    test();
    fprintf(stderr, "ok %s\n", name);
}

size_t random_below(size_t bound)
{
    random_state = random_state * 6364136223846793005u + 1442695040888963407u;
    return (size_t)(random_state >> 33) % bound;
}

void random_text(char *text, size_t length, size_t letters)
{
    for (size_t i = 0; i < length; i++)
        text[i] = (char)('a' + random_below(letters));
    text[length] = '\0';
}

void check_links(const slist_t *list)
{
    CHECK(list != NULL);
    unsigned size = 0;
    slist_node_t *last = NULL;
    FOR_EACH(node, list) {
#ifdef DBLLIST_H
        CHECK(node->prev == last);
#endif
        last = node;
        size++;
    }
    CHECK(list->tail == last);
    CHECK(list->size == size);
}

void free_matches(slist_t *found)
{
    check_links(found);
    slist_destroy(found, SLIST_FREE_DATA);
    free(found);
}

void add_words(pm_t *pm, const char *const *words)
{
    for (; *words != NULL; words++)
        CHECK(pm_addstring(pm, BYTES(*words), strlen(*words)) == 0);
}

void build(pm_t *pm, const char *const *words)
{
    CHECK(pm_init(pm) == 0);
    add_words(pm, words);
    CHECK(pm_makeFSM(pm) == 0);
}

pm_state_t *state_at(pm_t *pm, const char *label)
{
    pm_state_t *state = pm->zerostate;
    for (; *label != '\0'; label++)
        CHECK((state = pm_goto_get(state, *BYTES(label))) != NULL);
    return state;
}

slist_t *search(pm_state_t *from, const char *text)
{
    return pm_fsm_search(from, BYTES(text), strlen(text));
}

const char *matches_of(pm_state_t *from, const char *text)
{
    static char description[1024];
    size_t used = 0;
    slist_t *found = search(from, text);
    CHECK(found != NULL);
    FOR_EACH(node, found) {
        pm_match_t *match = node->data;
        used +=
            (size_t)snprintf(description + used, sizeof description - used, "%s:%d-%d@%u ",
                             match->pattern, match->start_pos, match->end_pos, match->fstate->id);
        CHECK(used < sizeof description);
    }
    description[used] = '\0';
    free_matches(found);
    return description;
}

static bool ends_at(const char *word, const char *text, size_t end)
{
    size_t length = strlen(word);
    return length <= end + 1 && memcmp(word, text + end + 1 - length, length) == 0;
}

void check_matches(slist_t *found, const char *const *words, const char *text)
{
    CHECK(found != NULL);
    slist_node_t *node = found->head;
    for (size_t end = 0; text[end] != '\0'; end++) {
        size_t due = 0, longer = SIZE_MAX;
        for (const char *const *word = words; *word != NULL; word++)
            due += ends_at(*word, text, end);
        for (; due > 0; due--, node = node->next) {
            CHECK(node != NULL);
            pm_match_t *match = node->data;
            size_t length = strlen(match->pattern);
            CHECK(match->end_pos == (int)end && match->start_pos == (int)(end + 1 - length));
            CHECK(length < longer && ends_at(match->pattern, text, end));
            const char *const *word = words;
            while (*word != NULL && strcmp(*word, match->pattern) != 0)
                word++;
            CHECK(*word != NULL);
            longer = length;
        }
    }
    CHECK(node == NULL);
    free_matches(found);
}
