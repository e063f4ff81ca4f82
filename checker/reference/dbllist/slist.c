/* A plain solution to the list of the doubly linked edition. It accepts NULL, since it also
 * stands in for students' lists that do. */
#include "slist.h"

#include <stdlib.h>

static int insert(dbllist_t *list, dbllist_node_t *prev, void *data, dbllist_node_t *next)
{
    dbllist_node_t *node = malloc(sizeof *node);
    if (node == NULL)
        return -1;
    *node = (dbllist_node_t){.data = data, .next = next, .prev = prev};
    *(prev != NULL ? &dbllist_next(prev) : &dbllist_head(list)) = node;
    *(next != NULL ? &dbllist_prev(next) : &dbllist_tail(list)) = node;
    dbllist_size(list)++;
    return 0;
}

void dbllist_init(dbllist_t *list)
{
    if (list != NULL)
        *list = (dbllist_t){NULL, NULL, 0};
}

void dbllist_destroy(dbllist_t *list, dbllist_destroy_t mode)
{
    while (list != NULL && dbllist_head(list) != NULL)
        dbllist_remove(list, dbllist_head(list), mode);
}

int dbllist_append(dbllist_t *list, void *data)
{
    return list != NULL ? insert(list, dbllist_tail(list), data, NULL) : -1;
}

int dbllist_prepend(dbllist_t *list, void *data)
{
    return list != NULL ? insert(list, NULL, data, dbllist_head(list)) : -1;
}

int dbllist_remove(dbllist_t *list, dbllist_node_t *node, dbllist_destroy_t mode)
{
    if (list == NULL || node == NULL)
        return -1;
    dbllist_node_t *prev = dbllist_prev(node), *next = dbllist_next(node);
    *(prev != NULL ? &dbllist_next(prev) : &dbllist_head(list)) = next;
    *(next != NULL ? &dbllist_prev(next) : &dbllist_tail(list)) = prev;
    dbllist_size(list)--;
    if (mode == DBLLIST_FREE_DATA)
        free(dbllist_data(node));
    free(node);
    return 0;
}
