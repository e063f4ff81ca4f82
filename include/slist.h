/* The linked list of the course.
 * Written by cbindgen from the Rust source; `make headers` writes it again. */

#ifndef SLIST_H
#define SLIST_H

/* These have no parentheses, so that `state->slist_head(_transitions)` compiles. */
#define slist_head(l) l->head
#define slist_tail(l) l->tail
#define slist_size(l) l->size
#define slist_next(n) n->next
#define slist_data(n) n->data

/* Whether a node's data is freed with it. */
typedef enum { SLIST_LEAVE_DATA = 0, SLIST_FREE_DATA = 1 } slist_destroy_t;

/**
 * A node of a singly linked list.
 */
struct slist_node {
  /**
   * The item. It may be NULL.
   */
  void *data;
  /**
   * The next node, or NULL at the tail.
   */
  struct slist_node *next;
};

/**
 * The header of a linked list.
 */
struct slist {
  /**
   * The first node, or NULL when the list is empty.
   */
  struct slist_node *head;
  /**
   * The last node, or NULL when the list is empty.
   */
  struct slist_node *tail;
  /**
   * The number of nodes.
   */
  unsigned int size;
};

/**
 * The caller owns the header, on the stack or the heap. The list owns its nodes.
 */
typedef struct slist slist_t;

/**
 * A node is one `malloc` block, so C code may splice nodes and free them itself.
 */
typedef struct slist_node slist_node_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Makes `list` empty, whatever it held. Frees nothing.
 */
void slist_init(slist_t *list);

/**
 * Frees the nodes and, with `SLIST_FREE_DATA`, calls `free` on their data. The list is left
 * empty and usable. The header stays the caller's and is never freed.
 */
void slist_destroy(slist_t *list, slist_destroy_t mode);

/**
 * Frees the first node and hands its data to the caller. Returns NULL if the list is empty.
 */
void *slist_pop_first(slist_t *list);

/**
 * Adds `data`, which may be NULL and stays the caller's, at the tail.
 * Returns 0, or -1 with `errno` set and the list unchanged.
 */
int slist_append(slist_t *list, void *data);

/**
 * Adds `data`, which may be NULL and stays the caller's, at the head.
 * Returns 0, or -1 with `errno` set and the list unchanged.
 */
int slist_prepend(slist_t *list, void *data);

/**
 * Gives `to` a new node for each node of `from`, which may be `to` itself. The two lists then
 * share the data, so free it through one of them only.
 * Returns 0, or -1 with `errno` set and both lists unchanged.
 */
int slist_append_list(slist_t *to, slist_t *from);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* SLIST_H */
