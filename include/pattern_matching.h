/* The Aho-Corasick automaton of the course.
 * Written by cbindgen from the Rust source; `make headers` writes it again. */

#ifndef PATTERN_MATCHING_H
#define PATTERN_MATCHING_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "slist.h"

/**
 * The number of symbols: a pattern may hold any byte.
 */
#define PM_CHARACTERS 256

/**
 * A state's id or depth.
 */
typedef unsigned int pm_int_t;

/**
 * A state. Those that the library makes never move, and are read-only but for `pm_goto_set`.
 */
struct pm_state {
  /**
   * 0 for the root, then in the order of making.
   */
  pm_int_t id;
  /**
   * The number of edges from the root.
   */
  pm_int_t depth;
  /**
   * The `char *` patterns that end here, longest first. States share these lists' tails.
   */
  slist_t *output;
  /**
   * The failure link, set by `pm_makeFSM`. NULL at the root.
   */
  struct pm_state *fail;
  /**
   * The `pm_labeled_edge_t *` edges that leave here, in the order of making.
   */
  slist_t *_transitions;
};

/**
 * An automaton. The caller owns this struct, on the stack or the heap.
 */
struct pm {
  /**
   * The id of the next state.
   */
  pm_int_t newstate;
  /**
   * The root.
   */
  struct pm_state *zerostate;
};

/**
 * An automaton.
 */
typedef struct pm pm_t;

/**
 * A state.
 */
typedef struct pm_state pm_state_t;

/**
 * An edge of the goto function.
 */
struct pm_labeled_edge {
  /**
   * The byte that it reads.
   */
  unsigned char label;
  /**
   * The state that it enters.
   */
  struct pm_state *state;
};

/**
 * An edge.
 */
typedef struct pm_labeled_edge pm_labeled_edge_t;

/**
 * An occurrence of a pattern.
 */
struct pm_match {
  /**
   * The pattern, ended by a NUL. It is the automaton's, and lasts until `pm_destroy`.
   */
  char *pattern;
  /**
   * The offset of the first byte. Negative only if the search began below the root.
   */
  int start_pos;
  /**
   * The offset of the last byte.
   */
  int end_pos;
  /**
   * The state reached on the last byte. It is the automaton's.
   */
  struct pm_state *fstate;
};

/**
 * A match.
 */
typedef struct pm_match pm_match_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Makes `automaton`, which may be uninitialised, an automaton with only its root. What this and
 * the later calls allocate is the library's until `pm_destroy`.
 * Returns 0, or -1 with `errno` set and `automaton` unchanged.
 */
int pm_init(pm_t *automaton);

/**
 * Adds a copy of the `n` bytes at `pattern`, which stay the caller's. Adding a pattern again
 * changes nothing. An empty pattern is an error.
 * Returns 0, or -1 with `errno` set and the automaton unchanged.
 */
int pm_addstring(pm_t *automaton, unsigned char *pattern, size_t n);

/**
 * Sets the failure links and the outputs, unless nothing was added since the last call. After
 * it, any number of threads may search at once. All that it allocates is the library's.
 * Returns 0, or -1 with `errno` set and the automaton unchanged.
 */
int pm_makeFSM(pm_t *automaton);

/**
 * Adds an edge for `symbol`, which `from` must not have yet. On a state that the caller made, the
 * edge and its list node are `malloc` blocks for the caller to free. On a library state they are
 * freed by `pm_destroy`, and that automaton takes no more patterns. `to` is never freed.
 * Returns 0, or -1 with `errno` set and nothing changed.
 */
int pm_goto_set(pm_state_t *from, unsigned char symbol, pm_state_t *to);

/**
 * Returns the state that the edge for `symbol` enters, or NULL if there is no such edge, at the
 * root too. The caller does not come to own that state.
 */
pm_state_t *pm_goto_get(pm_state_t *state, unsigned char symbol);

/**
 * Reads the `n` bytes at `text` from `state`, usually the root. Returns a list of `pm_match_t *`
 * with every occurrence, by end and then longest first. Runs `pm_makeFSM` first if that is due.
 *
 * The header, the nodes and the matches are `malloc` blocks that the caller owns: destroy the
 * list with its data, then `free` the header. Each `pattern` and `fstate` is the automaton's.
 * Returns NULL with `errno` set on an error, such as `EOVERFLOW` for `n > INT_MAX`.
 */
slist_t *pm_fsm_search(pm_state_t *state, unsigned char *text, size_t n);

/**
 * `pm_fsm_search`, but each match's `pattern` is a `malloc`ed copy for the caller to free.
 * A program that frees them builds with `-Dpm_fsm_search=pm_fsm_search_owned`.
 */
slist_t *pm_fsm_search_owned(pm_state_t *state, unsigned char *text, size_t n);

/**
 * Frees all that the library made for `automaton`, but not the struct itself, the caller's own
 * states or the lists from searches. It may be called again, and `pm_init` may follow it.
 */
void pm_destroy(pm_t *automaton);

/**
 * Sends the trace to `stream`, or with NULL turns it off, whatever `PM_TRACE` says. The stream
 * stays the caller's, and must stay open while it is the trace's. The default is `stdout`.
 */
void pm_set_trace(FILE *stream);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PATTERN_MATCHING_H */
