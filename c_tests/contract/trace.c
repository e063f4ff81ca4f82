/* The lines of the trace. Where it goes by default is for link/redirect.c. */
#include "../support/foreign.h"
#include "suites.h"

#ifdef DBLLIST_H
#define MATCH_LINE(line) ""
#else
#define MATCH_LINE(line) line
#endif

static FILE *trace;

static void start_trace(void)
{
    CHECK((trace = tmpfile()) != NULL);
    pm_set_trace(trace);
}

/* Ends the trace, and compares it with a string literal that may hold NULs. */
#define CHECK_TRACE(expected) check_trace(expected, sizeof(expected) - 1)

static void check_trace(const char *expected, size_t length)
{
    char actual[1024] = "";
    pm_set_trace(NULL);
    rewind(trace);
    size_t actual_length = fread(actual, 1, sizeof actual - 1, trace);
    fclose(trace);
    CHECK_TEXT(actual, expected);
    CHECK(actual_length == length && memcmp(actual, expected, length) == 0);
}

static void only_new_states_are_traced(void)
{
    pm_t pm;
    start_trace();
    CHECK(pm_init(&pm) == 0);
    add_words(&pm, WORDS("ab", "a", "ab", "ac"));
    pm_destroy(&pm);
    CHECK_TRACE("Allocating state 1\n0 -> a -> 1\nAllocating state 2\n1 -> b -> 2\n"
                "Allocating state 3\n1 -> c -> 3\n");
}

static void failure_links_come_breadth_first_and_only_after_a_change(void)
{
    pm_t pm;
    CHECK(pm_init(&pm) == 0);
    add_words(&pm, WORDS("zza", "az", "za"));
    start_trace();
    CHECK(pm_makeFSM(&pm) == 0);
    CHECK_TRACE("Setting f(2) = 1\nSetting f(6) = 4\nSetting f(5) = 1\nSetting f(3) = 6\n");
    start_trace();
    add_words(&pm, WORDS("az"));
    CHECK(pm_makeFSM(&pm) == 0);
    free_matches(search(pm.zerostate, "x"));
    CHECK_TRACE("");
    pm_destroy(&pm);
}

static void a_search_of_a_changed_automaton_makes_it_first(void)
{
    pm_t pm;
    build(&pm, WORDS("ab"));
    add_words(&pm, WORDS("b"));
    start_trace();
    free_matches(search(pm.zerostate, "ab"));
    CHECK_TRACE(
        "Setting f(2) = 3\n" MATCH_LINE("Pattern: ab, start at: 0, ends at: 1, last state = 2\n")
            MATCH_LINE("Pattern: b, start at: 1, ends at: 1, last state = 2\n"));
    pm_destroy(&pm);
}

static void pattern_bytes_are_data(void)
{
    pm_t pm;
    start_trace();
    CHECK(pm_init(&pm) == 0 && pm_addstring(&pm, BYTES("%n\0\xFF"), 4) == 0);
    free_matches(pm_fsm_search(state_at(&pm, "%"), BYTES("n\0\xFF"), 3));
    CHECK_TRACE("Allocating state 1\n0 -> % -> 1\nAllocating state 2\n1 -> n -> 2\n"
                "Allocating state 3\n2 -> \0 -> 3\nAllocating state 4\n3 -> \xFF -> 4\n"
                "Setting f(2) = 0\nSetting f(3) = 0\nSetting f(4) = 0\n" MATCH_LINE(
                    "Pattern: %n, start at: -1, ends at: 2, last state = 4\n"));
    pm_destroy(&pm);
}

static void foreign_edges_and_matches_are_traced(void)
{
    pm_state_t *root = new_state(5, 0, NULL, NULL), *next = new_state(7, 1, root, "q");
    start_trace();
    CHECK(pm_goto_set(root, 'q', next) == 0 && pm_goto_set(root, 'q', root) == -1);
    free_matches(search(root, "q"));
    CHECK_TRACE(
        "5 -> q -> 7\n" MATCH_LINE("Pattern: q, start at: 0, ends at: 0, last state = 7\n"));
    free_state(root);
    free_state(next);
}

static void a_trace_that_cannot_be_written_fails_no_call(void)
{
    FILE *read_only = fopen("/dev/null", "r");
    CHECK(read_only != NULL);
    pm_set_trace(read_only);
    pm_t pm;
    build(&pm, WORDS("ab"));
    CHECK_TEXT(matches_of(pm.zerostate, "ab"), "ab:0-1@2 ");
    pm_destroy(&pm);
    pm_set_trace(NULL);
    fclose(read_only);
}

void trace_suite(void)
{
    RUN(only_new_states_are_traced);
    RUN(failure_links_come_breadth_first_and_only_after_a_change);
    RUN(a_search_of_a_changed_automaton_makes_it_first);
    RUN(pattern_bytes_are_data);
    RUN(foreign_edges_and_matches_are_traced);
    RUN(a_trace_that_cannot_be_written_fails_no_call);
}
