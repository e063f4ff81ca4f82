/* The example program.
 *
 *     example                 traces the exercise's worked example
 *     example PATTERNS TEXT   counts the matches of a file of patterns, one to a line, in a file
 */
#include <errno.h>

#include "files.h"
#include "pattern_matching.h"

/* The library reports errors; ending the program is up to main. */
static void fail(const char *subject, const char *cause)
{
    fprintf(stderr, "example: %s: %s\n", subject, cause);
    exit(-1);
}

static void add_pattern(pm_t *pm, unsigned char *pattern, size_t length)
{
    if (pm_addstring(pm, pattern, length) != 0)
        fail("cannot add a pattern", strerror(errno));
}

static unsigned count_matches(pm_t *pm, unsigned char *text, size_t length)
{
    if (pm_makeFSM(pm) != 0)
        fail("cannot build the automaton", strerror(errno));
    slist_t *found = pm_fsm_search(pm->zerostate, text, length);
    if (found == NULL)
        fail("cannot search",
             errno == EOVERFLOW ? "the text must be under 2 GiB" : strerror(errno));
    unsigned count = slist_size(found);
    slist_destroy(found, SLIST_FREE_DATA);
    free(found);
    return count;
}

static void trace_worked_example(pm_t *pm)
{
    char *patterns[] = {"a", "abc", "bca", "cab", "acb"};
    char *text = "xyzabcabde";
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++)
        add_pattern(pm, (unsigned char *)patterns[i], strlen(patterns[i]));
    count_matches(pm, (unsigned char *)text, strlen(text));
}

/* Adds each line that is not empty, whether lines end in LF, CRLF or CR, and counts them. */
static size_t add_lines(pm_t *pm, buffer_t file)
{
    size_t count = 0, padded = 0;
    for (size_t start = 0, end = 0; start < file.length; start = ++end) {
        while (end < file.length && file.bytes[end] != '\n' && file.bytes[end] != '\r')
            end++;
        if (end == start)
            continue;
        add_pattern(pm, file.bytes + start, end - start);
        count++;
        padded += file.bytes[start] == ' ' || file.bytes[end - 1] == ' ';
    }
    if (padded > 0)
        fprintf(stderr,
                "example: warning: %zu patterns start or end with a space, "
                "which must match too\n",
                padded);
    return count;
}

static void warn_of_encodings(buffer_t patterns, buffer_t text, unsigned matches)
{
    const char *cause = NULL;
    if (memchr(patterns.bytes, 0, patterns.length) != NULL)
        cause = "the patterns hold NUL bytes, as UTF-16 with no byte-order mark does";
    else if (matches == 0 && memchr(text.bytes, 0, text.length) != NULL)
        cause = "the text holds NUL bytes, as UTF-16 with no byte-order mark does";
    else if (!is_utf8(patterns) && is_utf8(text))
        cause = "the text is valid UTF-8 and the patterns are not";
    else if (matches == 0 && is_utf8(patterns) && !is_utf8(text))
        cause = "the patterns are valid UTF-8 and the text is not";
    if (cause != NULL)
        fprintf(stderr, "example: warning: %s; save both files as UTF-8\n", cause);
}

static buffer_t load(const char *path)
{
    buffer_t contents;
    if (read_file(path, &contents) != 0)
        fail(path, errno == EILSEQ ? "marked as UTF-16, but not valid UTF-16" : strerror(errno));
    return contents;
}

static void summarise_files(pm_t *pm, const char *patterns_path, const char *text_path)
{
    buffer_t patterns = load(patterns_path), text = load(text_path);
    pm_set_trace(NULL);
    size_t count = add_lines(pm, patterns);
    unsigned matches = count_matches(pm, text.bytes, text.length);
    warn_of_encodings(patterns, text, matches);
    printf("patterns: %zu\nstates: %u\ntext bytes: %zu\nmatches: %u\n", count, pm->newstate,
           text.length, matches);
    free(patterns.bytes);
    free(text.bytes);
}

int main(int argc, char **argv)
{
    bool with_files = argc == 3 && *argv[1] != '\0' && *argv[2] != '\0';
    if (argc > 1 && !with_files)
        fail("usage", "name both PATTERNS and TEXT, or neither");

    pm_t pm;
    if (pm_init(&pm) != 0)
        fail("cannot make an automaton", strerror(errno));
    if (with_files)
        summarise_files(&pm, argv[1], argv[2]);
    else
        trace_worked_example(&pm);
    pm_destroy(&pm);
    if (fflush(stdout) != 0 || ferror(stdout))
        fail("cannot write the output", strerror(errno));
    return 0;
}
