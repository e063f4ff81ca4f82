/* Commands on an automaton. The number of "add" and "search" is the n that they pass, and "switch"
 * turns to a second automaton, or back. */
#include "driver.h"

enum { MOST_SEARCHES = 16, MOST_MATCHES = 20000, LONGEST_PATTERN = 2000 };

/* The number of "init": which part of the pm_t holds garbage, and not zeros. */
enum { GARBAGE_IN_ZEROSTATE = 1, GARBAGE_ELSEWHERE = 2 };

static void *pm, *other_pm;
static void *results[MOST_SEARCHES];
static int result_count;

static void for_each_match(void *found, void (*visit)(struct checker_match))
{
    int count = 0;
    for (void *at = lists->read_list(found).head; at != NULL; at = lists->read_node(at).next) {
        if (++count > MOST_MATCHES)
            stop("returned a list of matches that does not end");
        visit(automata->read_match(lists->read_node(at).data));
    }
}

static unsigned printed;

static void print_match(struct checker_match match)
{
    const char *pattern = match.pattern != NULL ? match.pattern : "(NULL)";
    fprintf(report, "match %d %d ", match.start, match.end);
    for (int i = 0; i < LONGEST_PATTERN && pattern[i] != '\0'; i++)
        fprintf(report, "%02x", (unsigned char)pattern[i]);
    fputs("\n", report);
    printed++;
}

static void print_state(struct checker_match match)
{
    if (match.state != NULL)
        fprintf(report, "%u\n", automata->read_state(match.state).id);
    else
        fputs("NULL\n", report);
}

/* A match's pattern may be the automaton's, or a copy for main to free. Once watched, it is freed
 * just once either way, at the end. */
static void watch_pattern(struct checker_match match)
{
    if (match.pattern != NULL && !is_argument(match.pattern))
        watch((void *)match.pattern);
}

static void search(command_t command)
{
    void *found = automata->search(*automata->root(pm), command.bytes, command.number);
    if (found == NULL) {
        fputs("NULL\n", report);
        return;
    }
    results[result_count++] = found;
    printed = 0;
    for_each_match(found, print_match);
    if (lists->read_list(found).size != printed)
        fprintf(report, "but size is %d\n", (int)lists->read_list(found).size);
}

static void free_matches(void)
{
    while (result_count > 0) {
        void *found = results[--result_count];
        if (heap_mode == VALGRIND)
            for_each_match(found, watch_pattern);
        lists->destroy(watch(found), true);
    }
}

static void pass_null(unsigned char *bytes)
{
    automata->destroy(NULL);
    fprintf(report, "%d %d %d\n", automata->init(NULL), automata->addstring(NULL, bytes, 1),
            automata->make(NULL));
    fputs(automata->search(NULL, bytes, 0) == NULL ? "NULL\n" : "a list\n", report);
}

static void init(int garbage)
{
    pm = watch(malloc(automata->size));
    memset(pm, garbage & GARBAGE_ELSEWHERE ? GARBAGE_BYTE : 0, automata->size);
    memset(automata->root(pm), garbage & GARBAGE_IN_ZEROSTATE ? GARBAGE_BYTE : 0, sizeof(void *));
    report_status("pm_init", automata->init(pm));
}

void run_automaton_command(command_t command)
{
    if (is(command, "init")) {
        init(command.number);
    } else if (is(command, "switch")) {
        void *previous = pm;
        pm = other_pm;
        other_pm = previous;
    } else if (is(command, "add") || is(command, "add-then-overwrite")) {
        report_status("pm_addstring", automata->addstring(pm, command.bytes, command.number));
        if (is(command, "add-then-overwrite"))
            memset(command.bytes, '?', command.length);
    } else if (is(command, "make")) {
        report_status("pm_makeFSM", automata->make(pm));
    } else if (is(command, "search")) {
        search(command);
    } else if (is(command, "match-states")) {
        for (int i = 0; i < result_count; i++)
            for_each_match(results[i], print_state);
    } else if (is(command, "free-matches")) {
        free_matches();
    } else if (is(command, "destroy")) {
        automata->destroy(pm);
    } else if (is(command, "owner")) {
        fputs(was_freed(pm) ? "the pm_t was freed\n" : "", report);
    } else if (is(command, "null")) {
        pass_null(command.bytes);
    } else {
        run_trie_command(command, *automata->root(pm));
    }
}
