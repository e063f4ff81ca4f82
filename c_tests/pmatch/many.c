/* pmatch_scan_many against pmatch_scan, on any number of threads. */
#include <pthread.h>

#include "../support/dictionary.h"

#define REFUSED(call) CHECK((call) == PMATCH_ERROR_ARGUMENT)

enum { TEXTS = 9000 };

static pmatch_t *matcher;
static const uint8_t *texts[TEXTS];
static size_t lengths[TEXTS], text_of[MOST_MATCHES];
static found_t found, expected;
static pthread_t caller;

static int collect_from(size_t text, const pmatch_match_t *match, void *into)
{
    CHECK(pthread_equal(pthread_self(), caller) && text == text_of[found.count]);
    return collect(match, into);
}

static void each_text_gets_its_own_matches(void)
{
    static char letters[5000];
    random_text(letters, sizeof letters - 1, 6);
    for (size_t i = 0; i < TEXTS; i++) {
        lengths[i] = i % 1000 == 0 ? 3000 : random_below(30);
        texts[i] = lengths[i] == 0 ? NULL : BYTES(letters + random_below(2000));
        size_t first = expected.count;
        CHECK(pmatch_scan(matcher, texts[i], lengths[i], collect, &expected) == PMATCH_OK);
        while (first < expected.count)
            text_of[first++] = i;
    }
    CHECK(expected.count > 1000);
    for (unsigned threads = 0; threads < 4; threads++) {
        for (found.limit = 0; found.limit < 1000; found.limit += 700) {
            found.count = 0;
            CHECK(pmatch_scan_many(matcher, texts, lengths, TEXTS, threads, collect_from, &found)
                  == PMATCH_OK);
            CHECK(found.count == (found.limit ? found.limit : expected.count));
            CHECK(starts(&found, &expected));
        }
    }
}

static void bad_arguments_are_refused_before_any_match(void)
{
    found.count = 0;
    CHECK(pmatch_scan_many(matcher, NULL, NULL, 0, 2, collect_from, &found) == PMATCH_OK);
    REFUSED(pmatch_scan_many(NULL, texts, lengths, 1, 1, collect_from, &found));
    REFUSED(pmatch_scan_many(matcher, NULL, lengths, 1, 1, collect_from, &found));
    REFUSED(pmatch_scan_many(matcher, texts, NULL, 1, 1, collect_from, &found));
    REFUSED(pmatch_scan_many(matcher, texts, lengths, SIZE_MAX, 1, collect_from, &found));
    REFUSED(pmatch_scan_many(matcher, texts, lengths, 1, 1, NULL, &found));
    lengths[1000] = SIZE_MAX;
    REFUSED(pmatch_scan_many(matcher, texts, lengths, TEXTS, 1, collect_from, &found));
    texts[1000] = NULL, lengths[1000] = 1;
    REFUSED(pmatch_scan_many(matcher, texts, lengths, TEXTS, 1, collect_from, &found));
    CHECK(found.count == 0);
}

int main(void)
{
    strings_t patterns = strings_of(WORDS("abc", "bc", "fade", "cab"));
    CHECK(pmatch_new(SPREAD(patterns), 0, &matcher) == PMATCH_OK);
    caller = pthread_self();
    RUN(each_text_gets_its_own_matches);
    RUN(bad_arguments_are_refused_before_any_match);
    pmatch_free(matcher);
    return 0;
}
