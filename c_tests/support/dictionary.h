/* Dictionaries for pmatch.h, and what brute force finds with them. Nothing here allocates. */
#ifndef DICTIONARY_H
#define DICTIONARY_H

#include "check.h"
#include "pmatch.h"

enum { MOST_PATTERNS = 16, MOST_MATCHES = 20000, MOST_OUTPUT = 40000 };

typedef struct {
    const uint8_t *patterns[MOST_PATTERNS];
    size_t lengths[MOST_PATTERNS];
    size_t count;
} strings_t;

/* The three arguments by which pmatch.h takes a list of strings. */
#define SPREAD(strings) (strings).patterns, (strings).lengths, (strings).count

typedef struct {
    size_t count;
    size_t limit; /* `collect` stops the scan at this many, unless it is 0 */
    pmatch_match_t matches[MOST_MATCHES];
} found_t;

typedef struct {
    size_t length;
    uint8_t bytes[MOST_OUTPUT];
} output_t;

strings_t strings_of(const char *const *words);

/* Callbacks whose context is a found_t and an output_t. */
int collect(const pmatch_match_t *match, void *found);
int write_output(const uint8_t *bytes, size_t length, void *output);

/* The oracles know only ASCII. Each result is valid until the next call of either. */
const found_t *expected_matches(const strings_t *patterns, uint32_t flags, const char *text);
const output_t *expected_output(const strings_t *patterns, const strings_t *replacements,
                                uint32_t flags, const char *text);

/* Whether `found` is all of `expected`, or the start of it. */
bool starts(const found_t *found, const found_t *expected);
bool same_matches(const found_t *found, const found_t *expected);
bool same_output(const uint8_t *bytes, size_t length, const output_t *expected);

/* Feed all of `text` in chunks of `step` bytes and finish. They return the first bad status. */
int stream_text(pmatch_stream_t *stream, const char *text, size_t step, found_t *found);
int stream_replacing(pmatch_replace_stream_t *stream, const char *text, size_t step,
                     output_t *output);

#endif
