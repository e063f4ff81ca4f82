/* Saved dictionaries through pmatch.h. */
#include "../support/dictionary.h"

static const char text[] = "Ushers say his hers; she, HERSHEY.";
static found_t found;
static output_t output;

static uint8_t *saved_with(uint32_t flags, const strings_t *labels, size_t *length)
{
    strings_t patterns = strings_of(WORDS("hers", "She", "his hers"));
    pmatch_t *matcher;
    uint8_t *saved;
    CHECK(pmatch_new(SPREAD(patterns), flags, &matcher) == PMATCH_OK);
    CHECK(pmatch_save(matcher, labels ? labels->patterns : NULL, labels ? labels->lengths : NULL,
                      &saved, length)
          == PMATCH_OK);
    pmatch_free(matcher);
    return saved;
}

static void a_loaded_matcher_has_the_patterns_and_flags(void)
{
    strings_t patterns = strings_of(WORDS("hers", "She", "his hers"));
    for (uint32_t flags = 0; flags < 2 * PMATCH_WHOLE_WORDS; flags++) {
        if (flags & PMATCH_LEFTMOST_LONGEST && flags & PMATCH_LEFTMOST_FIRST)
            continue;
        size_t length;
        uint8_t *saved = saved_with(flags, NULL, &length);
        pmatch_t *matcher;
        CHECK(pmatch_load(saved, length, &matcher) == PMATCH_OK);
        free(saved);

        found.count = 0;
        CHECK(pmatch_scan(matcher, BYTES(text), strlen(text), collect, &found) == PMATCH_OK);
        CHECK(same_matches(&found, expected_matches(&patterns, flags, text)));
        const uint8_t *pattern;
        CHECK(pmatch_pattern_count(matcher) == 3);
        CHECK(pmatch_pattern(matcher, 1, &pattern, &length) == PMATCH_OK);
        CHECK(length == 3 && memcmp(pattern, "She", 3) == 0);
        CHECK(pmatch_pattern(matcher, 3, &pattern, &length) == PMATCH_ERROR_ARGUMENT);
        pmatch_free(matcher);
    }
}

static int refuse(const uint8_t *bytes, size_t length, void *calls)
{
    (void)bytes, (void)length;
    return ++*(int *)calls;
}

static void labels_come_back_in_order(void)
{
    strings_t labels = strings_of(WORDS("one", "", "three"));
    size_t length;
    int calls = 0;
    uint8_t *saved = saved_with(0, &labels, &length);
    CHECK(pmatch_saved_labels(saved, length, write_output, &output) == PMATCH_OK);
    CHECK(output.length == 8 && memcmp(output.bytes, "onethree", 8) == 0);
    CHECK(pmatch_saved_labels(saved, length, refuse, &calls) == PMATCH_ERROR_WRITE && calls == 1);
    free(saved);

    saved = saved_with(0, NULL, &length);
    CHECK(pmatch_saved_labels(saved, length, refuse, &calls) == PMATCH_OK && calls == 1);
    free(saved);
}

static void a_loaded_replacer_has_the_replacements(void)
{
    strings_t patterns = strings_of(WORDS("hers", "she")), swaps = strings_of(WORDS("1", ""));
    pmatch_replacer_t *replacer;
    uint8_t *saved, *replaced;
    size_t length;
    CHECK(pmatch_replacer_new(SPREAD(patterns), SPREAD(swaps), 0, &replacer) == PMATCH_OK);
    CHECK(pmatch_replacer_save(replacer, NULL, &length) == PMATCH_ERROR_ARGUMENT);
    CHECK(pmatch_replacer_save(replacer, &saved, &length) == PMATCH_OK);
    pmatch_replacer_free(replacer);
    CHECK(pmatch_replacer_load(saved, length, &replacer) == PMATCH_OK);
    free(saved);
    CHECK(pmatch_replace(replacer, BYTES(text), strlen(text), &replaced, &length) == PMATCH_OK);
    CHECK(same_output(replaced, length, expected_output(&patterns, &swaps, 0, text)));
    free(replaced);
    pmatch_replacer_free(replacer);
}

static void each_fault_has_its_status(void)
{
    size_t length;
    uint8_t *saved = saved_with(0, NULL, &length);
    pmatch_t *matcher = NULL;
    pmatch_replacer_t *replacer = NULL;
    CHECK(pmatch_load(BYTES(text), strlen(text), &matcher) == PMATCH_ERROR_FOREIGN);
    CHECK(pmatch_load(saved, length - 1, &matcher) == PMATCH_ERROR_CUT);
    CHECK(pmatch_replacer_load(saved, length, &replacer) == PMATCH_ERROR_REPLACEMENT_COUNT);
    /* A header alone, of version 2. */
    static const char later[] = "\x89PMD\r\n\x1a\n"
                                "\x6e\x72\xb0\x38"
                                "\2\0\0\0"
                                "\x18\0\0\0\0\0\0\0";
    CHECK(pmatch_load(BYTES(later), sizeof later - 1, &matcher) == PMATCH_ERROR_TOO_NEW);

    CHECK(pmatch_load(NULL, length, &matcher) == PMATCH_ERROR_ARGUMENT);
    CHECK(pmatch_load(saved, length, NULL) == PMATCH_ERROR_ARGUMENT);
    CHECK(pmatch_saved_labels(saved, length, NULL, NULL) == PMATCH_ERROR_ARGUMENT);
    CHECK(pmatch_save(NULL, NULL, NULL, &saved, &length) == PMATCH_ERROR_ARGUMENT);
    CHECK(pmatch_replacer_save(NULL, &saved, &length) == PMATCH_ERROR_ARGUMENT);
    CHECK(pmatch_pattern_count(NULL) == 0);

    saved[length - 1] ^= 1;
    CHECK(pmatch_load(saved, length, &matcher) == PMATCH_ERROR_DAMAGED);
    CHECK(matcher == NULL && replacer == NULL);
    free(saved);
}

int main(void)
{
    RUN(a_loaded_matcher_has_the_patterns_and_flags);
    RUN(labels_come_back_in_order);
    RUN(a_loaded_replacer_has_the_replacements);
    RUN(each_fault_has_its_status);
    return 0;
}
