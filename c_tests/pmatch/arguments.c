/* Each bad argument to each function of pmatch.h gets its status, and no output is written. */
#include "../support/dictionary.h"

#define REFUSED(call) CHECK((call) == PMATCH_ERROR_ARGUMENT)
/* What a pointer that must not be written holds. */
#define UNTOUCHED ((void *)&found)

static found_t found;
static output_t output;
static const uint8_t *const text = BYTES("ab");

/* Checks both constructors. */
static void check_refused(const uint8_t *const *patterns, const size_t *lengths, size_t count,
                          uint32_t flags, int status)
{
    pmatch_t *matcher = UNTOUCHED;
    pmatch_replacer_t *replacer = UNTOUCHED;
    strings_t one = strings_of(WORDS("x"));
    CHECK(pmatch_new(patterns, lengths, count, flags, &matcher) == status);
    CHECK(pmatch_replacer_new(patterns, lengths, count, SPREAD(one), flags, &replacer) == status);
    CHECK(matcher == UNTOUCHED && replacer == UNTOUCHED);
}

static void bad_patterns(void)
{
    strings_t good = strings_of(WORDS("a", "b")), null = good, huge = good;
    null.patterns[1] = NULL;
    huge.lengths[1] = SIZE_MAX;
    check_refused(NULL, good.lengths, 2, 0, PMATCH_ERROR_ARGUMENT);
    check_refused(good.patterns, NULL, 2, 0, PMATCH_ERROR_ARGUMENT);
    check_refused(good.patterns, good.lengths, SIZE_MAX, 0, PMATCH_ERROR_TOO_LARGE);
    check_refused(SPREAD(null), 0, PMATCH_ERROR_ARGUMENT);
    check_refused(SPREAD(huge), 0, PMATCH_ERROR_ARGUMENT);
    REFUSED(pmatch_new(SPREAD(good), 0, NULL));

    strings_t empty = strings_of(WORDS("a", "\xFF", "", "")),
              invalid = strings_of(WORDS("a", "\xC3"));
    check_refused(SPREAD(empty), 0, PMATCH_ERROR_EMPTY_PATTERN);
    check_refused(SPREAD(invalid), PMATCH_IGNORE_CASE, PMATCH_ERROR_INVALID_UTF8);
    CHECK(pmatch_refused_pattern(SPREAD(empty), 0) == 2);
    CHECK(pmatch_refused_pattern(SPREAD(empty), PMATCH_IGNORE_CASE) == 1);
    CHECK(pmatch_refused_pattern(SPREAD(invalid), 0) == 2);
    CHECK(pmatch_refused_pattern(SPREAD(null), 0) == 2);
    CHECK(pmatch_refused_pattern(NULL, NULL, 2, 0) == 2);
}

static void bad_flags(void)
{
    const uint32_t known = 0x77FF;
    strings_t good = strings_of(WORDS("a"));
    for (uint32_t flag = 1; flag != 0; flag <<= 1)
        if (!(flag & known))
            check_refused(SPREAD(good), flag, PMATCH_ERROR_FLAGS);
    check_refused(SPREAD(good), PMATCH_LEFTMOST_LONGEST | PMATCH_LEFTMOST_FIRST,
                  PMATCH_ERROR_FLAGS);
    check_refused(SPREAD(good), PMATCH_ENGINE_VECTOR | PMATCH_ENGINE_COMPACT, PMATCH_ERROR_FLAGS);
}

static void bad_options(void)
{
    strings_t patterns = strings_of(WORDS("a", "**", " ")), one = strings_of(WORDS("x"));
    /* 65 characters of two bytes, no two of them neighbours. */
    uint8_t scattered[130];
    for (size_t i = 0; i < 65; i++)
        scattered[2 * i] = 0xC4 + i / 32, scattered[2 * i + 1] = 0x80 + i % 32 * 2;
    const struct {
        pmatch_options_t options;
        int status;
        size_t refused;
    } cases[] = {
        {{0, BYTES("*"), 1, NULL, 0}, PMATCH_ERROR_EMPTY_PATTERN, 1},
        {{PMATCH_LOOSE_SPACES, NULL, 0, NULL, 0}, PMATCH_ERROR_EMPTY_PATTERN, 2},
        {{0, NULL, 1, NULL, 0}, PMATCH_ERROR_ARGUMENT, 3},
        {{0, NULL, 0, text, SIZE_MAX}, PMATCH_ERROR_ARGUMENT, 3},
        {{0, BYTES("\xC3"), 1, NULL, 0}, PMATCH_ERROR_SET, 3},
        {{0, NULL, 0, scattered, sizeof scattered}, PMATCH_ERROR_SET, 3},
    };
    pmatch_t *matcher = UNTOUCHED;
    pmatch_replacer_t *replacer = UNTOUCHED;
    for (size_t i = 0; i < COUNT(cases); i++) {
        const pmatch_options_t *options = &cases[i].options;
        CHECK(pmatch_new_with(SPREAD(patterns), options, &matcher) == cases[i].status);
        CHECK(pmatch_replacer_new_with(SPREAD(patterns), SPREAD(one), options, &replacer)
              == cases[i].status);
        CHECK(pmatch_refused_pattern_with(SPREAD(patterns), options) == cases[i].refused);
    }
    REFUSED(pmatch_new_with(SPREAD(patterns), NULL, &matcher));
    REFUSED(pmatch_replacer_new_with(SPREAD(patterns), SPREAD(one), NULL, &replacer));
    CHECK(pmatch_refused_pattern_with(SPREAD(patterns), NULL) == 3);
    CHECK(matcher == UNTOUCHED && replacer == UNTOUCHED);
}

static void nothing_is_a_valid_dictionary_and_a_valid_text(void)
{
    pmatch_t *matcher;
    uint64_t count = 9;
    CHECK(pmatch_new(NULL, NULL, 0, 0, &matcher) == PMATCH_OK);
    CHECK(pmatch_count(matcher, text, 2, &count) == PMATCH_OK && count == 0);
    CHECK(pmatch_scan(matcher, NULL, 0, collect, &found) == PMATCH_OK && found.count == 0);
    pmatch_free(matcher);

    pmatch_replacer_t *replacer;
    uint8_t *replaced;
    size_t length = 9;
    CHECK(pmatch_replacer_new(NULL, NULL, 0, NULL, NULL, 0, 0, &replacer) == PMATCH_OK);
    CHECK(pmatch_replace(replacer, NULL, 0, &replaced, &length) == PMATCH_OK);
    CHECK(length == 0 && *replaced == '\0');
    free(replaced);
    pmatch_replacer_free(replacer);

    CHECK(pmatch_memory(NULL) == 0);
    pmatch_free(NULL);
    pmatch_stream_free(NULL);
    pmatch_replacer_free(NULL);
    pmatch_replace_stream_free(NULL);
}

static void bad_searches(void)
{
    pmatch_t *matcher;
    uint64_t count = 9;
    strings_t patterns = strings_of(WORDS("ab"));
    CHECK(pmatch_new(SPREAD(patterns), PMATCH_LEFTMOST_LONGEST, &matcher) == PMATCH_OK);
    REFUSED(pmatch_scan(NULL, text, 2, collect, &found));
    REFUSED(pmatch_scan(matcher, NULL, 2, collect, &found));
    REFUSED(pmatch_scan(matcher, text, SIZE_MAX, collect, &found));
    REFUSED(pmatch_scan(matcher, text, 2, NULL, &found));
    REFUSED(pmatch_count(NULL, text, 2, &count));
    REFUSED(pmatch_count(matcher, NULL, 2, &count));
    REFUSED(pmatch_count(matcher, text, SIZE_MAX, &count));
    REFUSED(pmatch_count(matcher, text, 2, NULL));

    pmatch_stream_t *stream = UNTOUCHED;
    REFUSED(pmatch_stream_new(NULL, &stream));
    REFUSED(pmatch_stream_new(matcher, NULL));
    CHECK(count == 9 && found.count == 0 && stream == UNTOUCHED);

    /* A refused call in the middle of a match does not disturb it. */
    CHECK(pmatch_stream_new(matcher, &stream) == PMATCH_OK);
    CHECK(pmatch_stream_feed(stream, text, 1, collect, &found) == PMATCH_OK);
    CHECK(pmatch_stream_feed(stream, NULL, 0, collect, &found) == PMATCH_OK);
    REFUSED(pmatch_stream_feed(NULL, text, 2, collect, &found));
    REFUSED(pmatch_stream_feed(stream, NULL, 2, collect, &found));
    REFUSED(pmatch_stream_feed(stream, text, SIZE_MAX, collect, &found));
    REFUSED(pmatch_stream_feed(stream, text, 2, NULL, &found));
    REFUSED(pmatch_stream_finish(NULL, collect, &found));
    REFUSED(pmatch_stream_finish(stream, NULL, &found));
    CHECK(stream_text(stream, "b", 1, &found) == PMATCH_OK);
    CHECK(same_matches(&found, expected_matches(&patterns, 0, "ab")));
    pmatch_stream_free(stream);
    pmatch_free(matcher);
}

static void bad_searches_for_one_answer(void)
{
    pmatch_t *matcher;
    pmatch_match_t match = {9, 9, 9};
    int has_match = 9;
    strings_t patterns = strings_of(WORDS("ab"));
    CHECK(pmatch_new(SPREAD(patterns), 0, &matcher) == PMATCH_OK);
    REFUSED(pmatch_is_match(NULL, "ab", 2, &has_match));
    REFUSED(pmatch_is_match(matcher, NULL, 2, &has_match));
    REFUSED(pmatch_is_match(matcher, "ab", SIZE_MAX, &has_match));
    REFUSED(pmatch_is_match(matcher, "ab", 2, NULL));
    REFUSED(pmatch_find(NULL, "ab", 2, &match));
    REFUSED(pmatch_find(matcher, NULL, 2, &match));
    REFUSED(pmatch_find(matcher, "ab", SIZE_MAX, &match));
    REFUSED(pmatch_find(matcher, "ab", 2, NULL));
    REFUSED(pmatch_match_at(NULL, "ab", 2, 0, &match));
    REFUSED(pmatch_match_at(matcher, NULL, 2, 0, &match));
    REFUSED(pmatch_match_at(matcher, "ab", SIZE_MAX, 0, &match));
    REFUSED(pmatch_match_at(matcher, "ab", 2, 0, NULL));
    CHECK(pmatch_find(matcher, NULL, 0, &match) == PMATCH_NO_MATCH);
    CHECK(pmatch_match_at(matcher, "ab", 2, SIZE_MAX, &match) == PMATCH_NO_MATCH);
    CHECK(has_match == 9 && match.pattern == 9 && match.start == 9 && match.end == 9);
    pmatch_free(matcher);
}

static void bad_replacements(void)
{
    strings_t patterns = strings_of(WORDS("a", "b", "c")), two = strings_of(WORDS("x", "y"));
    strings_t null = patterns, huge = patterns;
    null.patterns[2] = NULL;
    huge.lengths[2] = SIZE_MAX;
    pmatch_replacer_t *replacer = UNTOUCHED;
    REFUSED(pmatch_replacer_new(SPREAD(patterns), NULL, two.lengths, 1, 0, &replacer));
    REFUSED(pmatch_replacer_new(SPREAD(patterns), two.patterns, NULL, 1, 0, &replacer));
    REFUSED(pmatch_replacer_new(SPREAD(patterns), SPREAD(null), 0, &replacer));
    REFUSED(pmatch_replacer_new(SPREAD(patterns), SPREAD(huge), 0, &replacer));
    REFUSED(pmatch_replacer_new(SPREAD(patterns), SPREAD(patterns), 0, NULL));
    for (two.count = 0; two.count <= 2; two.count += 2)
        CHECK(pmatch_replacer_new(SPREAD(patterns), SPREAD(two), 0, &replacer)
              == PMATCH_ERROR_REPLACEMENT_COUNT);
    CHECK(replacer == UNTOUCHED);
}

static int fail_to_write(const uint8_t *bytes, size_t length, void *context)
{
    (void)bytes, (void)length, (void)context;
    return 1;
}

static void bad_uses_of_a_replacer(void)
{
    strings_t patterns = strings_of(WORDS("ab")), replacements = strings_of(WORDS("x"));
    pmatch_replacer_t *replacer;
    CHECK(pmatch_replacer_new(SPREAD(patterns), SPREAD(replacements), 0, &replacer) == PMATCH_OK);
    uint8_t *replaced = UNTOUCHED;
    size_t length = 9;
    REFUSED(pmatch_replace(NULL, text, 2, &replaced, &length));
    REFUSED(pmatch_replace(replacer, NULL, 2, &replaced, &length));
    REFUSED(pmatch_replace(replacer, text, SIZE_MAX, &replaced, &length));
    REFUSED(pmatch_replace(replacer, text, 2, NULL, &length));
    REFUSED(pmatch_replace(replacer, text, 2, &replaced, NULL));

    pmatch_replace_stream_t *stream = UNTOUCHED;
    REFUSED(pmatch_replace_stream_new(NULL, &stream));
    REFUSED(pmatch_replace_stream_new(replacer, NULL));
    CHECK(replaced == UNTOUCHED && length == 9 && stream == UNTOUCHED);

    CHECK(pmatch_replace_stream_new(replacer, &stream) == PMATCH_OK);
    REFUSED(pmatch_replace_stream_feed(NULL, text, 2, write_output, &output));
    REFUSED(pmatch_replace_stream_feed(stream, NULL, 2, write_output, &output));
    REFUSED(pmatch_replace_stream_feed(stream, text, SIZE_MAX, write_output, &output));
    REFUSED(pmatch_replace_stream_feed(stream, text, 2, NULL, &output));
    REFUSED(pmatch_replace_stream_finish(NULL, write_output, &output));
    REFUSED(pmatch_replace_stream_finish(stream, NULL, &output));

    /* A failed write fails the rest of its text, and not the next one. */
    const char *line = "ab, and more than any stream has a reason to hold back";
    CHECK(pmatch_replace_stream_feed(stream, BYTES(line), strlen(line), fail_to_write, NULL)
          == PMATCH_ERROR_WRITE);
    CHECK(stream_replacing(stream, line, 8, &output) == PMATCH_ERROR_WRITE && output.length == 0);
    CHECK(stream_replacing(stream, line, 8, &output) == PMATCH_OK);
    CHECK(same_output(output.bytes, output.length,
                      expected_output(&patterns, &replacements, 0, line)));
    pmatch_replace_stream_free(stream);
    pmatch_replacer_free(replacer);
}

static void each_status_has_its_own_message(void)
{
    CHECK_TEXT(pmatch_strerror(-1), pmatch_strerror(1000));
    for (int status = PMATCH_OK; status <= PMATCH_ERROR_SHORT_PATTERN; status++)
        for (int other = -1; other < status; other++)
            CHECK(strcmp(pmatch_strerror(status), pmatch_strerror(other)) != 0);
}

int main(void)
{
    RUN(bad_patterns);
    RUN(bad_flags);
    RUN(bad_options);
    RUN(nothing_is_a_valid_dictionary_and_a_valid_text);
    RUN(bad_searches);
    RUN(bad_searches_for_one_answer);
    RUN(bad_replacements);
    RUN(bad_uses_of_a_replacer);
    RUN(each_status_has_its_own_message);
    return 0;
}
