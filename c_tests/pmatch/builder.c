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

static pmatch_builder_t *with(pmatch_builder_t *builder, int option, uint32_t value)
{
    CHECK(pmatch_builder_set(builder, option, value) == PMATCH_OK);
    return builder;
}

static pmatch_builder_t *except(pmatch_builder_t *builder, const char *exception)
{
    CHECK(pmatch_builder_add_exception(builder, STRING(exception)) == PMATCH_OK);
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

static void each_rule_for_lists_reaches_the_matcher(void)
{
    const char *const *pair = WORDS("ab", "bc");
    check_finds(with(builder_of(0, pair), PMATCH_OPTION_COVER, 1), "abab abc",
                "0:0-2 0:2-4 0:5-8 ");
    check_finds(with(with(builder_of(0, pair), PMATCH_OPTION_COVER, 1), PMATCH_OPTION_COVER, 0),
                "abc", "0:0-2 1:1-3 ");
    check_finds(with(builder_of(PMATCH_LEFTMOST_FIRST, pair), PMATCH_OPTION_COVER, 0), "abc",
                "0:0-2 ");
    check_finds(except(builder_of(PMATCH_IGNORE_CASE, WORDS("ant")), "plant"), "PLANT, Ant",
                "0:7-10 ");
    check_finds(with(builder_of(0, WORDS("b.test")), PMATCH_OPTION_HOSTS, 1),
                "www.B.test old-b.test b.test.net", "0:4-10 ");
    check_finds(with(builder_of(0, WORDS("O'Neil")), PMATCH_OPTION_LOOSE_PUNCTUATION, 1),
                "O\xE2\x80\x99Neil ONeil", "0:0-8 ");

    pmatch_builder_t *builder = builder_of(0, WORDS("spam"));
    CHECK(pmatch_builder_set_chars(builder, PMATCH_CHARS_EQUATE, STRING("a4@")) == PMATCH_OK);
    CHECK(pmatch_builder_set_chars(builder, PMATCH_CHARS_EQUATE, STRING("s5")) == PMATCH_OK);
    check_finds(builder, "5p@m 4psm", "0:0-4 ");

    builder = except(with(builder_of(0, pair), PMATCH_OPTION_COVER, 1), "cab");
    CHECK(pmatch_builder_add_replacement(builder, STRING("#")) == PMATCH_OK);
    check_replaces(builder, "abc cab", "# cab");
}

static void near_matches_have_a_distance(void)
{
    const char *const *drug = WORDS("aspirin");
    const char *text = "asprin aspirim";
    check_finds(with(builder_of(PMATCH_WHOLE_WORDS, drug), PMATCH_OPTION_EDITS, 1), text,
                "0:0-6 0:7-14 ");
    check_finds(with(builder_of(0, drug), PMATCH_OPTION_MISMATCHES, 1), text, "0:7-14 ");

    pmatch_t *matcher;
    size_t distance = 9;
    pmatch_builder_t *builder = with(builder_of(PMATCH_IGNORE_CASE, drug), PMATCH_OPTION_EDITS, 1);
    CHECK(pmatch_builder_build(builder, &matcher) == PMATCH_OK);
    REFUSED(pmatch_distance(NULL, 0, STRING("aspirin"), &distance));
    REFUSED(pmatch_distance(matcher, 1, STRING("aspirin"), &distance));
    REFUSED(pmatch_distance(matcher, 0, NULL, 7, &distance));
    REFUSED(pmatch_distance(matcher, 0, STRING("aspirin"), NULL));
    CHECK(pmatch_distance(matcher, 0, STRING("asprim"), &distance) == PMATCH_NO_MATCH);
    CHECK(distance == 9);
    CHECK(pmatch_distance(matcher, 0, STRING("APSIRIN"), &distance) == PMATCH_OK && distance == 1);
    CHECK(pmatch_distance(matcher, 0, STRING("Aspirin"), &distance) == PMATCH_OK && distance == 0);
    pmatch_free(matcher);
    pmatch_builder_free(builder);
}

static void options_that_cannot_be_had_are_refused(void)
{
    const char *const *words = WORDS("abcdefg", "ab");
    check_refused(with(builder_of(0, words), PMATCH_OPTION_EDITS, 4), PMATCH_ERROR_OPTION,
                  SIZE_MAX);
    check_refused(with(with(builder_of(0, WORDS("abcde")), PMATCH_OPTION_EDITS, 1),
                       PMATCH_OPTION_MISMATCHES, 1),
                  PMATCH_ERROR_OPTION, SIZE_MAX);
    check_refused(with(builder_of(0, words), PMATCH_OPTION_MISMATCHES, 1),
                  PMATCH_ERROR_SHORT_PATTERN, 1);
    check_refused(except(except(builder_of(0, words), "abc"), ""), PMATCH_ERROR_EXCEPTION, 1);

    /* The ligature fi, which normalising splits. */
    pmatch_builder_t *builder = builder_of(PMATCH_NORMALIZE, words);
    CHECK(pmatch_builder_set_chars(builder, PMATCH_CHARS_EQUATE, STRING("x\xEF\xAC\x81"))
          == PMATCH_OK);
    check_refused(builder, PMATCH_ERROR_SET, SIZE_MAX);

    builder = builder_of(PMATCH_LEFTMOST_LONGEST, WORDS("ab", "bc"));
    CHECK(pmatch_builder_set(builder, PMATCH_OPTION_COVER, 1) == PMATCH_ERROR_OPTION);
    CHECK(pmatch_builder_set(builder, PMATCH_OPTION_HOSTS, 2) == PMATCH_ERROR_OPTION);
    CHECK(pmatch_builder_set(builder, PMATCH_OPTION_EDITS, 256) == PMATCH_ERROR_OPTION);
    /* Each setter refuses the other's options. */
    CHECK(pmatch_builder_set(builder, PMATCH_CHARS_IGNORE, 1) == PMATCH_ERROR_OPTION);
    CHECK(pmatch_builder_set_chars(builder, PMATCH_OPTION_COVER, "1", 1) == PMATCH_ERROR_OPTION);
    check_finds(builder, "abc", "0:0-2 ");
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
    REFUSED(pmatch_builder_add_exception(NULL, "a", 1));
    REFUSED(pmatch_builder_set(NULL, PMATCH_OPTION_HOSTS, 1));
    REFUSED(pmatch_builder_set_chars(NULL, PMATCH_CHARS_IGNORE, "a", 1));
    REFUSED(pmatch_builder_build(NULL, &matcher));
    REFUSED(pmatch_builder_build_replacer(NULL, &replacer));
    CHECK(pmatch_builder_refused(NULL) == SIZE_MAX && matcher == NULL && replacer == NULL);
    pmatch_builder_free(NULL);

    builder = builder_of(0, WORDS("ab"));
    REFUSED(pmatch_builder_add(builder, NULL, 1));
    REFUSED(pmatch_builder_add(builder, "a", SIZE_MAX));
    REFUSED(pmatch_builder_add_replacement(builder, NULL, 1));
    REFUSED(pmatch_builder_add_exception(builder, NULL, 1));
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
    RUN(each_rule_for_lists_reaches_the_matcher);
    RUN(near_matches_have_a_distance);
    RUN(options_that_cannot_be_had_are_refused);
    RUN(it_copies_its_strings_and_builds_again);
    RUN(a_replacer_takes_one_replacement_or_one_for_each);
    RUN(a_refused_pattern_is_named);
    RUN(a_bad_argument_changes_nothing);
    return 0;
}
