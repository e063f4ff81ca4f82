/* The linked list of the course.
 * Written by cbindgen from the Rust source; `make headers` writes it again. */

#ifndef DBLLIST_H
#define DBLLIST_H

/* These have no parentheses, so that `state->dbllist_head(_transitions)` compiles. */
#define dbllist_head(l) l->head
#define dbllist_tail(l) l->tail
#define dbllist_size(l) l->size
#define dbllist_next(n) n->next
#define dbllist_prev(n) n->prev
#define dbllist_data(n) n->data

/* Whether a node's data is freed with it. */
typedef enum { DBLLIST_LEAVE_DATA = 0, DBLLIST_FREE_DATA = 1 } dbllist_destroy_t;

/**
 * A node of a doubly linked list.
 */
struct dbllist_node {
  /**
   * The item. It may be NULL.
   */
  void *data;
  /**
   * The next node, or NULL at the tail.
   */
  struct dbllist_node *next;
  /**
   * The previous node, or NULL at the head.
   */
  struct dbllist_node *prev;
};

/**
 * The header of a linked list.
 */
struct dbllist {
  /**
   * The first node, or NULL when the list is empty.
   */
  struct dbllist_node *head;
  /**
   * The last node, or NULL when the list is empty.
   */
  struct dbllist_node *tail;
  /**
   * The number of nodes.
   */
  unsigned int size;
};

/**
 * The caller owns the header, on the stack or the heap. The list owns its nodes.
 */
typedef struct dbllist dbllist_t;

/**
 * A node is one `malloc` block, so C code may splice nodes and free them itself.
 */
typedef struct dbllist_node dbllist_node_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Makes `list` empty, whatever it held. Frees nothing.
 */
void dbllist_init(dbllist_t *list);

/**
 * Frees the nodes and, with `DBLLIST_FREE_DATA`, calls `free` on their data. The list is left
 * empty and usable. The header stays the caller's and is never freed.
 */
void dbllist_destroy(dbllist_t *list, dbllist_destroy_t mode);

/**
 * Adds `data`, which may be NULL and stays the caller's, at the tail.
 * Returns 0, or -1 with `errno` set and the list unchanged.
 */
int dbllist_append(dbllist_t *list, void *data);

/**
 * Adds `data`, which may be NULL and stays the caller's, at the head.
 * Returns 0, or -1 with `errno` set and the list unchanged.
 */
int dbllist_prepend(dbllist_t *list, void *data);

/**
 * Unlinks and frees `node`, a node of `list`, in constant time. Its data is freed too with
 * `DBLLIST_FREE_DATA`, and otherwise stays the caller's.
 * Returns 0, or -1 with `errno` set and nothing changed.
 */
int dbllist_remove(dbllist_t *list, dbllist_node_t *node, dbllist_destroy_t mode);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* DBLLIST_H */
