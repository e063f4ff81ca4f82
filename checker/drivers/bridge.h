/* All that the driver and a solution know of each other.
 *
 * A solution is built into a shared library that shows nothing but the tables below. The driver
 * includes none of its headers and links to none of its symbols, so no name can clash. */
#ifndef CHECKER_BRIDGE_H
#define CHECKER_BRIDGE_H

#include <stddef.h>

#define CHECKER_EXPORT __attribute__((visibility("default")))

/* Copies of the exercise's structs, whose layout a student's header may have changed. */
struct checker_list {
    void *head, *tail;
    unsigned size;
};
struct checker_node {
    void *data, *next, *prev;
};
struct checker_state {
    unsigned id, depth;
    void *fail, *transitions;
};
struct checker_edge {
    unsigned char label;
    void *state;
};
struct checker_match {
    const char *pattern;
    int start, end;
    void *state;
};

/* The functions of the other edition are NULL. */
struct checker_list_bridge {
    int doubly_linked;
    size_t list_size, node_size;
    struct checker_list (*read_list)(void *);
    struct checker_node (*read_node)(void *);
    void (*write_list)(void *, struct checker_list);
    void (*write_node)(void *, struct checker_node);
    void (*init)(void *);
    void (*destroy)(void *, int free_data);
    int (*append)(void *, void *);
    int (*prepend)(void *, void *);
    void *(*pop_first)(void *);
    int (*append_list)(void *, void *);
    int (*remove)(void *, void *node, int free_data);
};

struct checker_automaton_bridge {
    size_t size;
    void **(*root)(void *);
    void (*write_fail)(void *state, void *fail);
    struct checker_state (*read_state)(void *);
    struct checker_edge (*read_edge)(void *);
    struct checker_match (*read_match)(void *);
    int (*init)(void *);
    int (*addstring)(void *, unsigned char *, size_t);
    int (*make)(void *);
    int (*goto_set)(void *, unsigned char, void *);
    void *(*goto_get)(void *, unsigned char);
    void *(*search)(void *, unsigned char *, size_t);
    void (*destroy)(void *);
};

/* What the solution calls in the driver, which fills in the functions. */
struct checker_hooks {
    long *steps_left;
    void (*out_of_steps)(void);
    int (*must_fail)(void);
    void *(*allocate)(size_t, int cleared);
    void *(*resize)(void *, size_t);
    void (*release)(void *);
    void (*stop)(const char *cause);
};

#endif
