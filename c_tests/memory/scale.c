/* Very large dictionaries: right answers, in memory that is linear in their total length. */
#include "../support/check.h"
#include "heap.h"

/* A state, its two lists and its edge alone come to about 120 bytes, and growing by doubling may
 * reserve as much again. The rest is for the trie and the table behind them. */
enum { BYTES_PER_STATE = 384, BYTES_PER_PATTERN_BYTE = 8, FIXED_BYTES = 32 << 20 };

static void check_peak_is_linear(const pm_t *pm, size_t total_length)
{
    fprintf(stderr, "%zu pattern bytes, %u states: %zu bytes at the peak\n", total_length,
            pm->newstate, heap.peak_bytes);
    CHECK(pm->newstate <= total_length + 1);
    CHECK(heap.peak_bytes <= (size_t)BYTES_PER_STATE * pm->newstate
                                 + BYTES_PER_PATTERN_BYTE * total_length + FIXED_BYTES);
}

/* Checks the matches of the runs of 1 to `longest_short` a's, and of `longest` a's, in the
 * `length` a's that follow the label of `from`. */
static void check_runs(pm_state_t *from, unsigned char *as, int length, int longest_short,
                       int longest)
{
    slist_t *found = pm_fsm_search(from, as, (size_t)length);
    CHECK(found != NULL);
    slist_node_t *node = found->head;
    for (int end = 0; end < length; end++) {
        int read = (int)from->depth + end + 1;
        int run = read >= longest ? longest : read < longest_short ? read : longest_short;
        for (; run > 0; run = run == longest ? longest_short : run - 1, node = node->next) {
            CHECK(node != NULL);
            pm_match_t *match = node->data;
            CHECK(match->end_pos == end && match->start_pos == end + 1 - run);
            CHECK(match->pattern[run - 1] == 'a' && match->pattern[run] == '\0');
        }
    }
    CHECK(node == NULL);
    free_matches(found);
}

/* Copied output lists would take a billion nodes here. */
static void nested_runs_of_one_letter(void)
{
    enum { SHORT = 1000, LONG = 1000000 };
    static unsigned char as[LONG];
    memset(as, 'a', LONG);
    heap.peak_bytes = 0;
    pm_t pm;
    CHECK(pm_init(&pm) == 0);
    for (size_t length = 1; length <= SHORT; length++)
        CHECK(pm_addstring(&pm, as, length) == 0);
    CHECK(pm_addstring(&pm, as, LONG) == 0 && pm_makeFSM(&pm) == 0);
    check_runs(pm.zerostate, as, 3, SHORT, LONG);
    check_peak_is_linear(&pm, SHORT * (SHORT + 1) / 2 + LONG);

    check_runs(pm.zerostate, as, SHORT + 200, SHORT, LONG);
    pm_state_t *deep = pm.zerostate;
    while (deep->depth < LONG - 5)
        deep = pm_goto_get(deep, 'a');
    check_runs(deep, as, 10, SHORT, LONG);
    pm_destroy(&pm);
    CHECK(heap.live_blocks == 0);
}

enum { WORD_COUNT = 663473, LONGEST_WORD = 11 };
typedef char word_t[LONGEST_WORD + 1];

static int compare_words(const void *left, const void *right)
{
    return strcmp(left, right);
}

/* The oracle looks each substring up in the sorted words. */
static void check_words(slist_t *found, word_t *sorted, const char *text)
{
    CHECK(found != NULL && found->size > 0);
    slist_node_t *node = found->head;
    for (int end = 0; text[end] != '\0'; end++) {
        for (int start = end < LONGEST_WORD ? 0 : end + 1 - LONGEST_WORD; start <= end; start++) {
            word_t key = "";
            memcpy(key, text + start, (size_t)(end + 1 - start));
            if (bsearch(key, sorted, WORD_COUNT, sizeof key, compare_words) == NULL)
                continue;
            CHECK(node != NULL);
            pm_match_t *match = node->data;
            CHECK(match->start_pos == start && match->end_pos == end);
            CHECK_TEXT(match->pattern, key);
            node = node->next;
        }
    }
    CHECK(node == NULL);
    free_matches(found);
}

/* As many words as the largest English word list that Debian has. */
static void a_huge_word_list(void)
{
    static word_t words[WORD_COUNT];
    static char text[60000];
    size_t total_length = 0;
    heap.peak_bytes = 0;
    pm_t pm;
    CHECK(pm_init(&pm) == 0);
    for (size_t i = 0; i < WORD_COUNT; i++) {
        /* Four letters that spell the word's number make it distinct. */
        size_t length = 4 + random_below(LONGEST_WORD - 3);
        random_text(words[i], length, 26);
        for (size_t place = 0, rest = i; place < 4; place++, rest /= 29)
            words[i][place] = (char)('a' + rest % 29);
        CHECK(pm_addstring(&pm, BYTES(words[i]), length) == 0);
        total_length += length;
    }
    CHECK(pm_makeFSM(&pm) == 0);
    qsort(words, WORD_COUNT, sizeof *words, compare_words);
    for (char *end = text; end + sizeof(word_t) < text + sizeof text; end += strlen(end))
        strcpy(end, words[random_below(WORD_COUNT)]);
    check_words(search(pm.zerostate, text), words, text);
    check_peak_is_linear(&pm, total_length);

    size_t before = heap.total_bytes;
    check_words(search(pm.zerostate, words[0]), words, words[0]);
    CHECK(heap.total_bytes - before < 4096);
    pm_destroy(&pm);
    CHECK(heap.live_blocks == 0);
}

int main(void)
{
    RUN(nested_runs_of_one_letter);
    RUN(a_huge_word_list);
    return 0;
}
