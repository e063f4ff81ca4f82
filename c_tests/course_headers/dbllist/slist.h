/* The list header as a course program has it: fixed by the course, and not written by cbindgen. */
#ifndef DBLLIST_H
#define DBLLIST_H

typedef struct dbllist_node {
    void *data;
    struct dbllist_node *next;
    struct dbllist_node *prev;
} dbllist_node_t;

typedef struct dbllist {
    dbllist_node_t *head;
    dbllist_node_t *tail;
    unsigned int size;
} dbllist_t;

typedef enum { DBLLIST_LEAVE_DATA = 0, DBLLIST_FREE_DATA } dbllist_destroy_t;

#define dbllist_head(l) l->head
#define dbllist_tail(l) l->tail
#define dbllist_size(l) l->size
#define dbllist_next(n) n->next
#define dbllist_prev(n) n->prev
#define dbllist_data(n) n->data

void dbllist_init(dbllist_t *);
void dbllist_destroy(dbllist_t *, dbllist_destroy_t);
int dbllist_append(dbllist_t *, void *);
int dbllist_prepend(dbllist_t *, void *);
int dbllist_remove(dbllist_t *, dbllist_node_t *, dbllist_destroy_t);

#endif
