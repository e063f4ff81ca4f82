#include "dictionary.h"

#include <ctype.h>

enum { LEFTMOST = PMATCH_LEFTMOST_LONGEST | PMATCH_LEFTMOST_FIRST };

strings_t strings_of(const char *const *words)
{
    strings_t strings = {.count = 0};
    for (; *words != NULL; words++, strings.count++) {
        strings.patterns[strings.count] = BYTES(*words);
        strings.lengths[strings.count] = strlen(*words);
    }
    return strings;
}

int collect(const pmatch_match_t *match, void *context)
{
    found_t *found = context;
    CHECK(found->count < MOST_MATCHES);
    found->matches[found->count++] = *match;
    return found->count == found->limit ? -7 : 0;
}

int write_output(const uint8_t *bytes, size_t length, void *context)
{
    output_t *output = context;
    CHECK(output->length + length <= MOST_OUTPUT);
    memcpy(output->bytes + output->length, bytes, length);
    output->length += length;
    return 0;
}

static bool is_word(char letter)
{
    return letter == '_' || isalnum((unsigned char)letter);
}

static bool occurs(const uint8_t *pattern, size_t length, uint32_t flags, const char *text,
                   size_t start)
{
    const uint8_t *at = BYTES(text) + start;
    for (size_t i = 0; i < length; i++)
        if (flags & PMATCH_IGNORE_CASE ? tolower(at[i]) != tolower(pattern[i])
                                       : at[i] != pattern[i])
            return false;
    return !(flags & PMATCH_WHOLE_WORDS)
           || !((start > 0 && is_word(text[start - 1])) || is_word(text[start + length]));
}

static int by_end_then_start(const void *left, const void *right)
{
    const pmatch_match_t *a = left, *b = right;
    if (a->end != b->end)
        return a->end < b->end ? -1 : 1;
    return a->start < b->start ? -1 : a->start > b->start;
}

const found_t *expected_matches(const strings_t *patterns, uint32_t flags, const char *text)
{
    static found_t found;
    found.count = 0;
    for (size_t start = 0; text[start] != '\0';) {
        size_t first_here = found.count;
        for (size_t i = 0; i < patterns->count; i++) {
            pmatch_match_t match = {i, start, start + patterns->lengths[i]};
            bool is_new = occurs(patterns->patterns[i], patterns->lengths[i], flags, text, start);
            for (size_t earlier = first_here; earlier < found.count; earlier++)
                is_new &= found.matches[earlier].end != match.end;
            if (is_new && (found.count == first_here || !(flags & LEFTMOST)))
                collect(&match, &found);
            else if (is_new && flags & PMATCH_LEFTMOST_LONGEST
                     && match.end > found.matches[first_here].end)
                found.matches[first_here] = match;
        }
        start = flags & LEFTMOST && found.count > first_here ? found.matches[first_here].end
                                                             : start + 1;
    }
    qsort(found.matches, found.count, sizeof *found.matches, by_end_then_start);
    return &found;
}

const output_t *expected_output(const strings_t *patterns, const strings_t *replacements,
                                uint32_t flags, const char *text)
{
    static output_t output;
    output.length = 0;
    flags |= flags & LEFTMOST ? 0 : PMATCH_LEFTMOST_LONGEST;
    const found_t *found = expected_matches(patterns, flags, text);
    size_t copied = 0;
    for (const pmatch_match_t *match = found->matches; match < found->matches + found->count;
         match++) {
        size_t which = replacements->count == 1 ? 0 : match->pattern;
        write_output(BYTES(text) + copied, match->start - copied, &output);
        write_output(replacements->patterns[which], replacements->lengths[which], &output);
        copied = match->end;
    }
    write_output(BYTES(text) + copied, strlen(text) - copied, &output);
    return &output;
}

bool starts(const found_t *found, const found_t *expected)
{
    for (size_t i = 0; i < found->count && i < expected->count; i++)
        if (found->matches[i].pattern != expected->matches[i].pattern
            || by_end_then_start(&found->matches[i], &expected->matches[i]) != 0)
            return false;
    return found->count <= expected->count;
}

bool same_matches(const found_t *found, const found_t *expected)
{
    return found->count == expected->count && starts(found, expected);
}

bool same_output(const uint8_t *bytes, size_t length, const output_t *expected)
{
    return length == expected->length && memcmp(bytes, expected->bytes, length) == 0;
}

static size_t chunk_length(size_t left, size_t step)
{
    return left < step ? left : step;
}

static int first_bad(int earlier, int later)
{
    return earlier != PMATCH_OK ? earlier : later;
}

int stream_text(pmatch_stream_t *stream, const char *text, size_t step, found_t *found)
{
    int status = PMATCH_OK;
    found->count = 0;
    for (size_t at = 0, length = strlen(text); at < length; at += step)
        status =
            first_bad(status, pmatch_stream_feed(stream, BYTES(text) + at,
                                                 chunk_length(length - at, step), collect, found));
    return first_bad(status, pmatch_stream_finish(stream, collect, found));
}

int stream_replacing(pmatch_replace_stream_t *stream, const char *text, size_t step,
                     output_t *output)
{
    int status = PMATCH_OK;
    output->length = 0;
    for (size_t at = 0, length = strlen(text); at < length; at += step)
        status = first_bad(status, pmatch_replace_stream_feed(stream, BYTES(text) + at,
                                                              chunk_length(length - at, step),
                                                              write_output, output));
    return first_bad(status, pmatch_replace_stream_finish(stream, write_output, output));
}
