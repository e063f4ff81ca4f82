/* The list header as a course program has it: fixed by the course, and not written by cbindgen. */
#ifndef SLIST_H
#define SLIST_H

typedef struct slist_node {
    void *data;
    struct slist_node *next;
} slist_node_t;

typedef struct slist {
    slist_node_t *head;
    slist_node_t *tail;
    unsigned int size;
} slist_t;

typedef enum { SLIST_LEAVE_DATA = 0, SLIST_FREE_DATA } slist_destroy_t;

#define slist_head(l) l->head
#define slist_tail(l) l->tail
#define slist_size(l) l->size
#define slist_next(n) n->next
#define slist_data(n) n->data

void slist_init(slist_t *);
void slist_destroy(slist_t *, slist_destroy_t);
void *slist_pop_first(slist_t *);
int slist_append(slist_t *, void *);
int slist_prepend(slist_t *, void *);
int slist_append_list(slist_t *, slist_t *);

#endif
