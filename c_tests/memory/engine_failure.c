/* The engines' own allocations failing in turn: late tables, tables of characters, many texts. */
#include "../support/dictionary.h"
#include "heap.h"

#define RUN_OF_A "aaaaaaaaaaaaaaaaaaaaaaaa"

static strings_t patterns;
static uint32_t flags;
static char text[6000];
static found_t found, expected;

static pmatch_t *new_matcher(void)
{
    pmatch_t *matcher = NULL;
    int status = pmatch_new(SPREAD(patterns), flags, &matcher);
    if (status != PMATCH_OK) {
        CHECK(status == PMATCH_ERROR_NO_MEMORY && heap.refusals > 0 && matcher == NULL);
        heap_recover();
        CHECK(pmatch_new(SPREAD(patterns), flags, &matcher) == PMATCH_OK);
    }
    return matcher;
}

static void check_scan(const pmatch_t *matcher)
{
    found.count = 0;
    CHECK(pmatch_scan(matcher, BYTES(text), strlen(text), collect, &found) == PMATCH_OK);
    CHECK(same_matches(&found, &expected));
}

static void scanning(void)
{
    pmatch_t *matcher = new_matcher();
    check_scan(matcher);
    pmatch_free(matcher);
}

static void a_scan_succeeds_whether_or_not_it_gets_its_table(void)
{
    patterns = strings_of(WORDS("b" RUN_OF_A, "c" RUN_OF_A "a", RUN_OF_A "aa"));
    memset(text, 'a', 2000);
    text[700] = 'b', text[1400] = 'c';
    expected = *expected_matches(&patterns, 0, text);
    for (flags = PMATCH_ENGINE_VECTOR; flags <= PMATCH_ENGINE_HASHED;
         flags += PMATCH_ENGINE_VECTOR) {
        pmatch_t *matcher = new_matcher();
        size_t reported = pmatch_memory(matcher), held = heap.live_bytes;
        check_scan(matcher);
        reported = pmatch_memory(matcher) - reported, held = heap.live_bytes - held;
        CHECK(reported > 0 && reported <= held && held - reported <= 32 * heap.live_blocks);
        pmatch_free(matcher);
        fail_each_allocation(scanning);
    }
}

static void a_table_of_characters(void)
{
    /* Green tea, tea, and a teacup. */
    patterns =
        strings_of(WORDS("\xE7\xBB\xBF\xE8\x8C\xB6", "\xE8\x8C\xB6", "\xE8\x8C\xB6\xE6\x9D\xAF"));
    strcpy(text, "3 \xE7\xBB\xBF\xE8\x8C\xB6\xE6\x9D\xAF \xE8\x8C\xE8\x8C\xB6");
    expected = *expected_matches(&patterns, 0, text);
    flags = PMATCH_ENGINE_COMPACT;
    fail_each_allocation(scanning);
}

static int count_match(size_t index, const pmatch_match_t *match, void *count)
{
    CHECK(index == (*(size_t *)count)++ && match->end == sizeof text);
    return 0;
}

static void scanning_many(void)
{
    enum { TEXTS = 11 };
    const uint8_t *texts[TEXTS + 1];
    size_t lengths[TEXTS + 1], count = 0;
    for (size_t i = 0; i <= TEXTS; i++)
        texts[i] = BYTES(text), lengths[i] = i < TEXTS ? sizeof text : 0;
    pmatch_t *matcher = new_matcher();
    int status = pmatch_scan_many(matcher, texts, lengths, TEXTS + 1, 2, count_match, &count);
    CHECK(status == PMATCH_OK ? count == TEXTS : status == PMATCH_ERROR_NO_MEMORY && count == 0);
    pmatch_free(matcher);
}

/* The texts make one share, so only one thread at a time touches the counters of the heap. */
static void many_texts_on_threads(void)
{
    patterns = strings_of(WORDS("needle"));
    memset(text, '.', sizeof text);
    memcpy(text + sizeof text - 6, "needle", 6);
    flags = 0;
    fail_each_allocation(scanning_many);
}

int main(void)
{
    RUN(a_scan_succeeds_whether_or_not_it_gets_its_table);
    RUN(a_table_of_characters);
    RUN(many_texts_on_threads);
    return 0;
}
