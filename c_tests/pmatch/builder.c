/* The builder of pmatch.h: each option reaches the matcher, and each mistake has its status. */
#include "../support/dictionary.h"

/* The two arguments by which a builder takes a string. */
#define STRING(string) (string), strlen(string)
#define REFUSED(call) CHECK((call) == PMATCH_ERROR_ARGUMENT)

static found_t found;

static pmatch_builder_t *builder_of(uint32_t flags, const char *const *patterns)
{
    pmatch_builder_t *builder;
    CHECK(pmatch_builder_new(flags, &builder) == PMATCH_OK);
    for (; *patterns != NULL; patterns++)
        CHECK(pmatch_builder_add(builder, STRING(*patterns)) == PMATCH_OK);
    return builder;
}

/* Describes the matches as "pattern:start-end ". Valid until the next call. */
static const char *described(const pmatch_t *matcher, const char *text)
{
    static char description[200];
    found.count = 0;
    CHECK(pmatch_scan(matcher, BYTES(text), strlen(text), collect, &found) == PMATCH_OK);
    char *end = strcpy(description, "");
    for (const pmatch_match_t *match = found.matches; match < found.matches + found.count; match++)
        end += sprintf(end, "%zu:%d-%d ", match->pattern, (int)match->start, (int)match->end);
    return description;
}

/* Checks the built matcher, and one that is loaded from its saved form. Frees the builder. */
static void check_finds(pmatch_builder_t *builder, const char *text, const char *expected)
{
    pmatch_t *matcher, *loaded;
    uint8_t *saved;
    size_t length;
    CHECK(pmatch_builder_build(builder, &matcher) == PMATCH_OK);
    pmatch_builder_free(builder);
    CHECK_TEXT(described(matcher, text), expected);
    CHECK(pmatch_save(matcher, NULL, NULL, &saved, &length) == PMATCH_OK);
    CHECK(pmatch_load(saved, length, &loaded) == PMATCH_OK);
    CHECK_TEXT(described(loaded, text), expected);
    free(saved);
    pmatch_free(loaded);
    pmatch_free(matcher);
}

/* Checks that both builds fail with `status` for the string at `index`. Frees the builder. */
static void check_refused(pmatch_builder_t *builder, int status, size_t index)
{
    pmatch_t *matcher = NULL;
    pmatch_replacer_t *replacer = NULL;
    CHECK(pmatch_builder_refused(builder) == SIZE_MAX);
    CHECK(pmatch_builder_add_replacement(builder, STRING("x")) == PMATCH_OK);
    CHECK(pmatch_builder_build_replacer(builder, &replacer) == status && replacer == NULL);
    CHECK(pmatch_builder_refused(builder) == index);
    CHECK(pmatch_builder_build(builder, &matcher) == status && matcher == NULL);
    CHECK(pmatch_builder_refused(builder) == index);
    pmatch_builder_free(builder);
}

/* Frees the builder. */
static void check_replaces(pmatch_builder_t *builder, const char *text, const char *expected)
{
    pmatch_replacer_t *replacer;
    uint8_t *replaced;
    size_t length;
    CHECK(pmatch_builder_build_replacer(builder, &replacer) == PMATCH_OK);
    pmatch_builder_free(builder);
    CHECK(pmatch_replace(replacer, BYTES(text), strlen(text), &replaced, &length) == PMATCH_OK);
    CHECK_TEXT((char *)replaced, expected);
    free(replaced);
    pmatch_replacer_free(replacer);
}

static void flags_and_sets_reach_the_matcher(void)
{
    check_finds(builder_of(0, WORDS(NULL)), "ab", "");
    check_finds(builder_of(0, WORDS("ab", "b")), "ab AB", "0:0-2 1:1-2 ");
    uint32_t flags = PMATCH_IGNORE_CASE | PMATCH_LEFTMOST_LONGEST;
    check_finds(builder_of(flags, WORDS("ab", "b")), "ab AB", "0:0-2 0:3-5 ");

    pmatch_builder_t *builder = builder_of(PMATCH_WHOLE_WORDS, WORDS("ab"));
    CHECK(pmatch_builder_set_chars(builder, PMATCH_CHARS_IGNORE, STRING("+")) == PMATCH_OK);
    CHECK(pmatch_builder_set_chars(builder, PMATCH_CHARS_IGNORE, STRING("*")) == PMATCH_OK);
    CHECK(pmatch_builder_set_chars(builder, PMATCH_CHARS_JOINERS, STRING("-")) == PMATCH_OK);
    check_finds(builder, "a*b a+b ab-c", "0:0-3 ");
}

static void it_copies_its_strings_and_builds_again(void)
{
    char pattern[] = "a\0b";
    pmatch_t *first;
    pmatch_builder_t *builder = builder_of(0, WORDS("b"));
    CHECK(pmatch_builder_add(builder, pattern, 3) == PMATCH_OK);
    CHECK(pmatch_builder_build(builder, &first) == PMATCH_OK);
    CHECK(pmatch_builder_add(builder, pattern, 1) == PMATCH_OK);
    memset(pattern, 'x', 3);
    check_finds(builder, "ab", "2:0-1 0:1-2 ");

    pmatch_match_t match;
    CHECK(pmatch_find(first, "a\0b", 3, &match) == PMATCH_OK && match.pattern == 1);
    pmatch_free(first);
}

static void a_replacer_takes_one_replacement_or_one_for_each(void)
{
    pmatch_replacer_t *replacer;
    pmatch_builder_t *builder = builder_of(0, WORDS("a", "ab"));
    CHECK(pmatch_builder_build_replacer(builder, &replacer) == PMATCH_ERROR_REPLACEMENT_COUNT);
    CHECK(pmatch_builder_add_replacement(builder, STRING("1")) == PMATCH_OK);
    CHECK(pmatch_builder_build_replacer(builder, &replacer) == PMATCH_OK);
    pmatch_replacer_free(replacer);
    CHECK(pmatch_builder_add_replacement(builder, NULL, 0) == PMATCH_OK);
    check_replaces(builder, "a ab.", "1 .");
}

static void a_refused_pattern_is_named(void)
{
    check_refused(builder_of(0, WORDS("a", "", "")), PMATCH_ERROR_EMPTY_PATTERN, 1);
    check_refused(builder_of(PMATCH_IGNORE_CASE, WORDS("\xC3")), PMATCH_ERROR_INVALID_UTF8, 0);

    /* A build that succeeds forgets the last refusal. */
    pmatch_t *matcher;
    pmatch_builder_t *builder = builder_of(0, WORDS("a", "*"));
    CHECK(pmatch_builder_set_chars(builder, PMATCH_CHARS_IGNORE, STRING("*")) == PMATCH_OK);
    CHECK(pmatch_builder_build(builder, &matcher) == PMATCH_ERROR_EMPTY_PATTERN);
    CHECK(pmatch_builder_refused(builder) == 1);
    CHECK(pmatch_builder_set_chars(builder, PMATCH_CHARS_IGNORE, NULL, 0) == PMATCH_OK);
    CHECK(pmatch_builder_build(builder, &matcher) == PMATCH_OK);
    CHECK(pmatch_builder_refused(builder) == SIZE_MAX);
    pmatch_free(matcher);
    pmatch_builder_free(builder);
}

static void a_bad_argument_changes_nothing(void)
{
    pmatch_t *matcher = NULL;
    pmatch_replacer_t *replacer = NULL;
    pmatch_builder_t *builder = NULL;
    CHECK(pmatch_builder_new(1u << 31, &builder) == PMATCH_ERROR_FLAGS && builder == NULL);
    REFUSED(pmatch_builder_new(0, NULL));
    REFUSED(pmatch_builder_add(NULL, "a", 1));
    REFUSED(pmatch_builder_add_replacement(NULL, "a", 1));
    REFUSED(pmatch_builder_set_chars(NULL, PMATCH_CHARS_IGNORE, "a", 1));
    REFUSED(pmatch_builder_build(NULL, &matcher));
    REFUSED(pmatch_builder_build_replacer(NULL, &replacer));
    CHECK(pmatch_builder_refused(NULL) == SIZE_MAX && matcher == NULL && replacer == NULL);
    pmatch_builder_free(NULL);

    builder = builder_of(0, WORDS("ab"));
    REFUSED(pmatch_builder_add(builder, NULL, 1));
    REFUSED(pmatch_builder_add(builder, "a", SIZE_MAX));
    REFUSED(pmatch_builder_add_replacement(builder, NULL, 1));
    REFUSED(pmatch_builder_set_chars(builder, PMATCH_CHARS_IGNORE, NULL, 1));
    REFUSED(pmatch_builder_build(builder, NULL));
    REFUSED(pmatch_builder_build_replacer(builder, NULL));
    CHECK(pmatch_builder_set_chars(builder, 0, "*", 1) == PMATCH_ERROR_OPTION);
    CHECK(pmatch_builder_set_chars(builder, PMATCH_CHARS_IGNORE, "*\xC3", 2) == PMATCH_ERROR_SET);
    check_finds(builder, "ab a*b", "0:0-2 ");
}

int main(void)
{
    RUN(flags_and_sets_reach_the_matcher);
    RUN(it_copies_its_strings_and_builds_again);
    RUN(a_replacer_takes_one_replacement_or_one_for_each);
    RUN(a_refused_pattern_is_named);
    RUN(a_bad_argument_changes_nothing);
    return 0;
}
