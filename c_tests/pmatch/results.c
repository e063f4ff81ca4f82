/* What pmatch.h finds and writes, for every option, engine and instruction set. */
#include <pthread.h>

#include "../support/dictionary.h"

static found_t found;
static output_t output;

/* A block of just the right size, so that Valgrind sees a read beyond it. */
static uint8_t *exact_copy(const char *text)
{
    return memcpy(malloc(strlen(text)), text, strlen(text));
}

static void random_words(char *text, size_t length, size_t letters)
{
    for (size_t i = 0; i < length; i++)
        text[i] = "ab A_cB.defghijk"[random_below(letters)];
    text[length] = '\0';
}

static bool is_answer(int status, const pmatch_match_t *match, const pmatch_match_t *due)
{
    if (due == NULL)
        return status == PMATCH_NO_MATCH;
    return status == PMATCH_OK && match->pattern == due->pattern && match->start == due->start
           && match->end == due->end;
}

/* At the first offsets, and at and past the end. `all` has every occurrence, by end. */
static void check_anchored(const pmatch_t *matcher, uint32_t flags, const found_t *all,
                           const uint8_t *text, size_t length)
{
    for (size_t at = 0; at <= length + 1; at = at == 8 && at < length ? length : at + 1) {
        const pmatch_match_t *due = NULL;
        for (const pmatch_match_t *other = all->matches; other < all->matches + all->count; other++)
            if (other->start == at
                && !(due && flags & PMATCH_LEFTMOST_FIRST && due->pattern < other->pattern))
                due = other;
        pmatch_match_t match;
        CHECK(is_answer(pmatch_match_at(matcher, text, length, at, &match), &match, due));
    }
}

static void check_searches(const strings_t *patterns, uint32_t flags, const char *text)
{
    pmatch_t *matcher;
    int status = pmatch_new(SPREAD(*patterns), flags, &matcher);
    if (status == PMATCH_ERROR_UNSUPPORTED && flags >= PMATCH_ISA_AVX2)
        return;
    CHECK(status == PMATCH_OK);
    const found_t *expected = expected_matches(patterns, flags, text);
    uint8_t *copy = exact_copy(text);
    uint64_t count;
    found.count = found.limit = 0;
    CHECK(pmatch_scan(matcher, copy, strlen(text), collect, &found) == PMATCH_OK);
    CHECK(same_matches(&found, expected));
    CHECK(pmatch_count(matcher, copy, strlen(text), &count) == PMATCH_OK
          && count == expected->count);
    int has_match = -1;
    pmatch_match_t first;
    CHECK(pmatch_is_match(matcher, copy, strlen(text), &has_match) == PMATCH_OK);
    CHECK(has_match == (count > 0));
    status = pmatch_find(matcher, copy, strlen(text), &first);
    CHECK(is_answer(status, &first, has_match ? expected->matches : NULL));

    /* Stopping is a success, in memory and in a stream, which then serves another text. */
    size_t limit = 1 + random_below(expected->count + 1);
    size_t due = limit < expected->count ? limit : expected->count;
    found.count = 0, found.limit = limit;
    CHECK(pmatch_scan(matcher, copy, strlen(text), collect, &found) == PMATCH_OK);
    CHECK(found.count == due && starts(&found, expected));
    pmatch_stream_t *stream;
    CHECK(pmatch_stream_new(matcher, &stream) == PMATCH_OK);
    CHECK(stream_text(stream, text, 1 + random_below(200), &found) == PMATCH_OK);
    CHECK(found.count == due && starts(&found, expected));
    found.limit = 0;
    CHECK(stream_text(stream, text, 1 + random_below(4), &found) == PMATCH_OK);
    CHECK(same_matches(&found, expected));

    CHECK(pmatch_stream_feed(stream, BYTES("a"), 1, collect, &found) == PMATCH_OK);
    pmatch_stream_free(stream);

    uint32_t any_kind = flags & ~(PMATCH_LEFTMOST_LONGEST | PMATCH_LEFTMOST_FIRST);
    check_anchored(matcher, flags, expected_matches(patterns, any_kind, text), copy, strlen(text));
    pmatch_free(matcher);
    free(copy);
}

static void check_replacement(const strings_t *patterns, uint32_t flags, const char *text)
{
    strings_t replacements = strings_of(WORDS("<1>", "", "a", "<4>", "5", "ab", "<7>", "8"));
    replacements.count = random_below(2) ? 1 : patterns->count;
    pmatch_replacer_t *replacer;
    CHECK(pmatch_replacer_new(SPREAD(*patterns), SPREAD(replacements), flags, &replacer)
          == PMATCH_OK);
    const output_t *expected = expected_output(patterns, &replacements, flags, text);
    uint8_t *replaced;
    size_t length;
    CHECK(pmatch_replace(replacer, BYTES(text), strlen(text), &replaced, &length) == PMATCH_OK);
    CHECK(same_output(replaced, length, expected) && replaced[length] == '\0');
    free(replaced);

    pmatch_replace_stream_t *stream;
    CHECK(pmatch_replace_stream_new(replacer, &stream) == PMATCH_OK);
    for (size_t step = 1; step < 100; step += 70) {
        CHECK(stream_replacing(stream, text, step, &output) == PMATCH_OK);
        CHECK(same_output(output.bytes, output.length, expected));
    }
    pmatch_replace_stream_free(stream);
    pmatch_replacer_free(replacer);
}

static void every_combination_of_flags_agrees_with_brute_force(void)
{
    for (uint32_t options = 0; options < 16; options++) {
        if (options & PMATCH_LEFTMOST_LONGEST && options & PMATCH_LEFTMOST_FIRST)
            continue;
        for (uint32_t engine = 0; engine <= PMATCH_ENGINE_COMPACT; engine += PMATCH_ENGINE_VECTOR) {
            char words[8][16], text[2001];
            size_t letters = 3 + random_below(14), shortest = 1 + random_below(6);
            random_words(text, random_below(sizeof text), letters);
            strings_t patterns = {.count = 1 + random_below(COUNT(words))};
            for (size_t i = 0; i < patterns.count; i++) {
                size_t length = patterns.lengths[i] = shortest + random_below(4);
                random_words(words[i], length, letters);
                patterns.patterns[i] = BYTES(words[i]);
                for (size_t at = random_below(99); at + length <= strlen(text);
                     at += 1 + random_below(300))
                    memcpy(text + at, words[i], length);
            }
            for (uint32_t isa = 0; isa <= PMATCH_ISA_NEON; isa += PMATCH_ISA_PORTABLE)
                check_searches(&patterns, options | engine | isa, text);
            check_replacement(&patterns, options | engine, text);
        }
    }
}

static void equal_patterns_go_by_the_lowest_index(void)
{
    strings_t patterns = strings_of(WORDS("x", "Ab", "ab", "ab"));
    check_searches(&patterns, 0, "ab Ab");
    CHECK(expected_matches(&patterns, 0, "ab")->matches[0].pattern == 2);
    check_searches(&patterns, PMATCH_IGNORE_CASE, "ab Ab");
}

static void patterns_are_copied_bytes_and_offsets_are_the_texts(void)
{
    uint8_t *pattern = exact_copy("\xC3\x9F?");
    pattern[2] = '\0';
    const uint8_t *patterns[] = {pattern};
    pmatch_t *matcher;
    CHECK(pmatch_new(patterns, (size_t[]){3}, 1, PMATCH_IGNORE_CASE, &matcher) == PMATCH_OK);
    free(pattern);
    /* A capital sharp s is a byte longer than the small one. */
    found.count = found.limit = 0;
    CHECK(pmatch_scan(matcher, BYTES("\xFF\xE1\xBA\x9E\0"), 5, collect, &found) == PMATCH_OK);
    CHECK(found.count == 1 && found.matches[0].start == 1 && found.matches[0].end == 5);
    pmatch_free(matcher);
}

/* The one match in `text` is what `marked` has a `#` for. The flags `without` count otherwise. */
static void check_option(pmatch_options_t options, uint32_t without, const char *pattern,
                         const char *text, const char *marked)
{
    strings_t patterns = strings_of(WORDS(pattern)), mark = strings_of(WORDS("#"));
    pmatch_replacer_t *replacer;
    uint8_t *replaced;
    size_t length;
    CHECK(pmatch_replacer_new_with(SPREAD(patterns), SPREAD(mark), &options, &replacer)
          == PMATCH_OK);
    CHECK(pmatch_replace(replacer, BYTES(text), strlen(text), &replaced, &length) == PMATCH_OK);
    CHECK_TEXT((const char *)replaced, marked);
    free(replaced);
    pmatch_replacer_free(replacer);

    pmatch_t *with, *plain;
    uint64_t count;
    CHECK(pmatch_new_with(SPREAD(patterns), &options, &with) == PMATCH_OK);
    CHECK(pmatch_new(SPREAD(patterns), without, &plain) == PMATCH_OK);
    CHECK(pmatch_count(with, BYTES(text), strlen(text), &count) == PMATCH_OK && count == 1);
    CHECK(pmatch_count(plain, BYTES(text), strlen(text), &count) == PMATCH_OK && count != 1);
    pmatch_free(with);
    pmatch_free(plain);
}

static void each_loose_option_reaches_the_matcher(void)
{
    typedef pmatch_options_t with;
    const uint32_t words = PMATCH_WHOLE_WORDS;
    check_option((with){.flags = PMATCH_NORMALIZE}, 0, "é", "e e\xCC\x81.", "e #.");
    check_option((with){.flags = PMATCH_IGNORE_ACCENTS}, PMATCH_NORMALIZE, "e", "né.", "n#.");
    check_option((with){.flags = PMATCH_LOOSE_SPACES}, 0, "a b", " a\r\n b ", " # ");
    check_option((with){.flags = words | PMATCH_UNSPACED}, words, "茶", "绿茶3", "绿#3");
    check_option((with){0, BYTES("\0*"), 2, NULL, 0}, 0, "ab", "*a*b*", "*#*");
    check_option((with){words, NULL, 0, BYTES("-"), 1}, words, "b", "a-b -b", "a-b -#");
}

static pmatch_t *shared_matcher;
static char shared_text[6000];

static void *scan_shared(void *result)
{
    CHECK(pmatch_scan(shared_matcher, BYTES(shared_text), strlen(shared_text), collect, result)
          == PMATCH_OK);
    return NULL;
}

static void threads_share_a_matcher(void)
{
    static found_t results[4];
    pthread_t threads[COUNT(results)];
    strings_t patterns = strings_of(WORDS("ab", "a b", "bbb"));
    random_words(shared_text, sizeof shared_text - 1, 4);
    CHECK(pmatch_new(SPREAD(patterns), PMATCH_IGNORE_CASE, &shared_matcher) == PMATCH_OK);
    for (size_t i = 0; i < COUNT(threads); i++)
        CHECK(pthread_create(&threads[i], NULL, scan_shared, &results[i]) == 0);
    for (size_t i = 0; i < COUNT(threads); i++) {
        CHECK(pthread_join(threads[i], NULL) == 0);
        CHECK(same_matches(&results[i],
                           expected_matches(&patterns, PMATCH_IGNORE_CASE, shared_text)));
    }
    pmatch_free(shared_matcher);
}

static int count_again(const pmatch_match_t *match, void *total)
{
    uint64_t count;
    CHECK(pmatch_count(shared_matcher, BYTES("aaa"), match->end, &count) == PMATCH_OK);
    *(uint64_t *)total += count;
    return 0;
}

static void a_callback_may_use_the_matcher(void)
{
    uint64_t total = 0;
    strings_t patterns = strings_of(WORDS("a"));
    CHECK(pmatch_new(SPREAD(patterns), 0, &shared_matcher) == PMATCH_OK);
    CHECK(pmatch_scan(shared_matcher, BYTES("aaa"), 3, count_again, &total) == PMATCH_OK);
    CHECK(total == 1 + 2 + 3);
    pmatch_free(shared_matcher);
}

int main(void)
{
    RUN(every_combination_of_flags_agrees_with_brute_force);
    RUN(equal_patterns_go_by_the_lowest_index);
    RUN(patterns_are_copied_bytes_and_offsets_are_the_texts);
    RUN(each_loose_option_reaches_the_matcher);
    RUN(threads_share_a_matcher);
    RUN(a_callback_may_use_the_matcher);
    return 0;
}
