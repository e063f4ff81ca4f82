/* pmatch.h with each allocation failing in turn, and its claims about memory. */
#include "../support/dictionary.h"
#include "heap.h"

static strings_t patterns, replacements;
static uint32_t flags;
static char text[1200];
static found_t found, expected;
static output_t output, expected_replaced;

/* If the call fails it must be for want of memory, with `intact` true. A second try must work. */
#define ATTEMPT(call, intact)                                                         \
    do {                                                                              \
        int status = (call);                                                          \
        if (status != PMATCH_OK) {                                                    \
            CHECK(status == PMATCH_ERROR_NO_MEMORY && heap.refusals > 0 && (intact)); \
            heap_recover();                                                           \
            CHECK((call) == PMATCH_OK);                                               \
        }                                                                             \
    } while (0)

static int scan(const pmatch_t *matcher)
{
    found.count = 0;
    return pmatch_scan(matcher, BYTES(text), strlen(text), collect, &found);
}

static void searching(void)
{
    pmatch_t *matcher = NULL;
    ATTEMPT(pmatch_new(SPREAD(patterns), flags, &matcher), matcher == NULL);
    ATTEMPT(scan(matcher), starts(&found, &expected));
    CHECK(same_matches(&found, &expected));
    uint64_t count = UINT64_MAX;
    ATTEMPT(pmatch_count(matcher, BYTES(text), strlen(text), &count), count == UINT64_MAX);
    CHECK(count == expected.count);

    pmatch_stream_t *stream = NULL;
    ATTEMPT(pmatch_stream_new(matcher, &stream), stream == NULL);
    ATTEMPT(stream_text(stream, text, 500, &found), starts(&found, &expected));
    CHECK(same_matches(&found, &expected));
    pmatch_stream_free(stream);
    pmatch_free(matcher);
}

static void building_and_finding(void)
{
    pmatch_builder_t *builder = NULL;
    ATTEMPT(pmatch_builder_new(flags, &builder), builder == NULL);
    for (size_t i = 0; i < patterns.count; i++)
        ATTEMPT(pmatch_builder_add(builder, patterns.patterns[i], patterns.lengths[i]), true);
    pmatch_t *matcher = NULL;
    ATTEMPT(pmatch_builder_build(builder, &matcher), matcher == NULL);
    pmatch_builder_free(builder);
    CHECK(pmatch_pattern_count(matcher) == patterns.count);

    int has_match = -1;
    ATTEMPT(pmatch_is_match(matcher, text, strlen(text), &has_match), has_match == -1);
    pmatch_match_t first = {0}, anchored = {0};
    ATTEMPT(pmatch_find(matcher, text, strlen(text), &first), first.end == 0);
    ATTEMPT(pmatch_match_at(matcher, text, strlen(text), first.start, &anchored),
            anchored.end == 0);
    CHECK(has_match == 1 && first.end == expected.matches[0].end && anchored.end >= first.end);
    pmatch_free(matcher);
}

static void searching_with_the_builders_rules(void)
{
    const char *line = "Pu$hers, u$herz";
    pmatch_builder_t *builder = NULL;
    ATTEMPT(pmatch_builder_new(PMATCH_IGNORE_CASE, &builder), builder == NULL);
    CHECK(pmatch_builder_set(builder, PMATCH_OPTION_COVER, 1) == PMATCH_OK);
    CHECK(pmatch_builder_set(builder, PMATCH_OPTION_MISMATCHES, 1) == PMATCH_OK);
    CHECK(pmatch_builder_set_chars(builder, PMATCH_CHARS_EQUATE, "s$", 2) == PMATCH_OK);
    ATTEMPT(pmatch_builder_add(builder, "ushers", 6), true);
    ATTEMPT(pmatch_builder_add_exception(builder, "pushers", 7), true);
    pmatch_t *matcher = NULL;
    ATTEMPT(pmatch_builder_build(builder, &matcher), matcher == NULL);
    pmatch_builder_free(builder);

    pmatch_match_t match = {0};
    size_t distance = 9;
    ATTEMPT(pmatch_find(matcher, line, strlen(line), &match), match.end == 0);
    CHECK(match.start == 9 && match.end == 15);
    ATTEMPT(pmatch_distance(matcher, 0, line + 9, 6, &distance), distance == 9);
    CHECK(distance == 1);
    pmatch_free(matcher);
}

static void replacing(void)
{
    pmatch_replacer_t *replacer = NULL;
    ATTEMPT(pmatch_replacer_new(SPREAD(patterns), SPREAD(replacements), flags, &replacer),
            replacer == NULL);
    uint8_t *replaced = NULL;
    size_t length = 0;
    ATTEMPT(pmatch_replace(replacer, BYTES(text), strlen(text), &replaced, &length),
            replaced == NULL && length == 0);
    CHECK(same_output(replaced, length, &expected_replaced));
    free(replaced);

    pmatch_replace_stream_t *stream = NULL;
    ATTEMPT(pmatch_replace_stream_new(replacer, &stream), stream == NULL);
    ATTEMPT(stream_replacing(stream, text, 500, &output),
            memcmp(output.bytes, expected_replaced.bytes, output.length) == 0);
    CHECK(same_output(output.bytes, output.length, &expected_replaced));
    pmatch_replace_stream_free(stream);
    pmatch_replacer_free(replacer);
}

static void saving(void)
{
    pmatch_t *matcher = NULL, *loaded = NULL;
    ATTEMPT(pmatch_new(SPREAD(patterns), flags, &matcher), matcher == NULL);
    uint8_t *saved = NULL;
    size_t length = 0;
    ATTEMPT(pmatch_save(matcher, patterns.patterns, patterns.lengths, &saved, &length),
            saved == NULL && length == 0);
    pmatch_free(matcher);
    ATTEMPT(pmatch_load(saved, length, &loaded), loaded == NULL);
    free(saved);
    ATTEMPT(scan(loaded), starts(&found, &expected));
    CHECK(same_matches(&found, &expected));
    pmatch_free(loaded);
}

static void check_memory_is_reported(void)
{
    /* Valgrind's blocks are just the size that was asked for; glibc rounds up, at most to a page.
     */
    void *byte = malloc(1);
    size_t rounding = heap.live_bytes == 1 ? 0 : 4096;
    free(byte);

    pmatch_t *matcher;
    CHECK(pmatch_new(SPREAD(patterns), flags, &matcher) == PMATCH_OK);
    /* A scan may build the table behind a filter. A plain one allocates for nothing else. */
    for (int scans = 0; scans < 3; scans++) {
        size_t reported = pmatch_memory(matcher), before = heap.total_bytes;
        CHECK(reported <= heap.live_bytes);
        CHECK(heap.live_bytes - reported <= rounding * heap.live_blocks);
        CHECK(scan(matcher) == PMATCH_OK);
        int has_options = flags % PMATCH_ENGINE_VECTOR != 0;
        CHECK(has_options || heap.total_bytes == before || pmatch_memory(matcher) > reported);
    }
    pmatch_free(matcher);
}

static void every_allocation_may_fail(void)
{
    const uint32_t options[] = {
        0, PMATCH_LEFTMOST_LONGEST | PMATCH_IGNORE_CASE, PMATCH_LEFTMOST_FIRST | PMATCH_WHOLE_WORDS,
        PMATCH_IGNORE_CASE | PMATCH_WHOLE_WORDS, PMATCH_NORMALIZE | PMATCH_LOOSE_SPACES};
    /* The pattern that is not ASCII never occurs, but makes ignoring case fold the text. */
    patterns = strings_of(WORDS("hers", "ushers", "she", "Hershey", "his hers", "caf\xC3\xA9"));
    replacements = strings_of(WORDS("[a replacement]"));
    while (strlen(text) + 50 < sizeof text)
        strcat(text, "Ushers say his hers;  she, \xC3\x89\xCC\xA3 HERSHEY. ");
    for (uint32_t engine = 0; engine <= PMATCH_ENGINE_COMPACT; engine += PMATCH_ENGINE_VECTOR) {
        /* Options are written once for all engines, so a forced engine gets just the first. */
        for (size_t i = 0; i < (engine == 0 ? COUNT(options) : 1); i++) {
            flags = engine | options[i];
            expected = *expected_matches(&patterns, flags, text);
            expected_replaced = *expected_output(&patterns, &replacements, flags, text);
            check_memory_is_reported();
            fail_each_allocation(searching);
            if (engine == 0)
                fail_each_allocation(replacing);
            if (flags == options[1])
                fail_each_allocation(saving);
            if (flags == options[4])
                fail_each_allocation(building_and_finding);
        }
    }
    fail_each_allocation(searching_with_the_builders_rules);
}

int main(void)
{
    RUN(every_allocation_may_fail);
    return 0;
}
