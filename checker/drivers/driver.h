/* The driver runs the commands in the file "commands" against a solution's library. The student's
 * trace has standard output to itself; the driver writes what it sees to the file "report".
 *
 * A command is a line: a name, a number, and bytes in hexadecimal. These lines of the report are
 * the same for all commands:
 *
 *   = N STEPS        the command is done in STEPS basic blocks; the trace has N bytes so far
 *   ? FUNCTION N     the function returned N, and not 0
 *   ! KEY VALUE      something about how the run was cut short; see stop.c */
#ifndef DRIVER_H
#define DRIVER_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bridge.h"

#if defined(__SANITIZE_ADDRESS__)
#define ADDRESS_SANITIZER 1
#elif defined(__has_feature)
#define ADDRESS_SANITIZER __has_feature(address_sanitizer)
#else
#define ADDRESS_SANITIZER 0
#endif

typedef struct {
    const char *name;
    int number;
    unsigned char *bytes;
    size_t length;
} command_t;

static inline bool is(command_t command, const char *name)
{
    return strcmp(command.name, name) == 0;
}

/* driver.c */
extern FILE *report;
extern const struct checker_list_bridge *lists;
extern const struct checker_automaton_bridge *automata;
void report_status(const char *function, int status);
/* Whether it points into a command's bytes, which last to the end, so that they can be borrowed. */
bool is_argument(const void *pointer);

/* list.c and automaton.c */
void run_list_command(command_t command);
void run_automaton_command(command_t command);

/* trie.c: the commands that look at the states. */
void run_trie_command(command_t command, void *root);

/* heap.c */
typedef enum { PLAIN, GARBAGE, VALGRIND } heap_mode_t;
extern heap_mode_t heap_mode;
enum { GARBAGE_BYTE = 0xAB };
/* The blocks that the solution has asked for and not freed. */
extern long blocks_in_use;
/* Makes the solution's nth allocation from now fail. The first is number 1. */
void fail_allocation(int n);
bool has_allocation_failed(void);
int must_fail(void);
void *solution_malloc(size_t size, int cleared);
void *solution_realloc(void *block, size_t size);
void solution_free(void *block);
/* Starts to watch a block. The solution's free then only marks it, and it stays readable. */
void *watch(void *block);
bool was_freed(const void *block);
void free_watched(void);
/* A watched block of garbage, as a list's init must expect. */
void *uninitialised(size_t size);

/* stop.c */
void catch_stops(const void *in_library);
void finish(void);
void stop(const char *cause);
void out_of_steps(void);

#endif
