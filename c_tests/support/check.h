/* What the harness's programs share: assertions, and a brute-force oracle for searches. */
#ifndef CHECK_H
#define CHECK_H

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../edition.h"
#include "pattern_matching.h"

/* The course's own headers lack these two. */
void pm_set_trace(FILE *);
#ifdef DBLLIST_H
slist_t *pm_fsm_search_owned(pm_state_t *, unsigned char *, _size_t);
#else
slist_t *pm_fsm_search_owned(pm_state_t *, unsigned char *, size_t);
#endif

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define BYTES(string) ((unsigned char *)(string))
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define FOR_EACH(node, list) for (slist_node_t *node = (list)->head; node; node = node->next)

#define CHECK(condition) ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, #condition))
/* Checks that a call has the given result and sets errno to `code`. */
#define CHECK_ERROR(call, result, code) \
    (errno = 0, CHECK((call) == (result)), CHECK(errno == (code)))
#define CHECK_TEXT(actual, expected) check_text(__FILE__, __LINE__, actual, expected)
#define RUN(test) run_test(#test, test)

_Noreturn void check_failed(const char *file, int line, const char *condition);
void check_text(const char *file, int line, const char *actual, const char *expected);
void run_test(const char *name, void (*test)(void));

/* A number below `bound`, from a sequence that starts afresh in each test. */
size_t random_below(size_t bound);
/* Fills `length` bytes with the first `letters` letters at random, and ends them with a NUL. */
void random_text(char *text, size_t length, size_t letters);

/* Checks that head, tail, size and the links of a list agree. */
void check_links(const slist_t *list);
void free_matches(slist_t *found);

void add_words(pm_t *pm, const char *const *words);
/* pm_init, pm_addstring of each word up to a NULL, and pm_makeFSM. */
void build(pm_t *pm, const char *const *words);
/* The state that the edges spelling `label` lead to. */
pm_state_t *state_at(pm_t *pm, const char *label);
slist_t *search(pm_state_t *from, const char *text);
/* Searches, and describes the matches as "pattern:start-end@state ". Valid until the next call. */
const char *matches_of(pm_state_t *from, const char *text);
/* Checks `found` against a brute-force search for distinct `words`, and frees it. */
void check_matches(slist_t *found, const char *const *words, const char *text);

#endif
