/* A plain solution to the exercise's list. It accepts NULL, since it also stands in for students'
 * lists that do. */
#include "slist.h"

#include <stdlib.h>

static slist_node_t *new_node(void *data, slist_node_t *next)
{
    slist_node_t *node = malloc(sizeof *node);
    if (node != NULL) {
        slist_data(node) = data;
        slist_next(node) = next;
    }
    return node;
}

void slist_init(slist_t *list)
{
    if (list == NULL)
        return;
    slist_head(list) = NULL;
    slist_tail(list) = NULL;
    slist_size(list) = 0;
}

void slist_destroy(slist_t *list, slist_destroy_t mode)
{
    while (list != NULL && slist_head(list) != NULL) {
        void *data = slist_pop_first(list);
        if (mode == SLIST_FREE_DATA)
            free(data);
    }
}

void *slist_pop_first(slist_t *list)
{
    slist_node_t *first = list != NULL ? slist_head(list) : NULL;
    if (first == NULL)
        return NULL;
    void *data = slist_data(first);
    slist_head(list) = slist_next(first);
    if (slist_head(list) == NULL)
        slist_tail(list) = NULL;
    slist_size(list)--;
    free(first);
    return data;
}

int slist_append(slist_t *list, void *data)
{
    slist_node_t *node = list != NULL ? new_node(data, NULL) : NULL;
    if (node == NULL)
        return -1;
    slist_node_t *last = slist_tail(list);
    if (last == NULL)
        slist_head(list) = node;
    else
        slist_next(last) = node;
    slist_tail(list) = node;
    slist_size(list)++;
    return 0;
}

int slist_prepend(slist_t *list, void *data)
{
    slist_node_t *node = list != NULL ? new_node(data, slist_head(list)) : NULL;
    if (node == NULL)
        return -1;
    if (slist_tail(list) == NULL)
        slist_tail(list) = node;
    slist_head(list) = node;
    slist_size(list)++;
    return 0;
}

int slist_append_list(slist_t *to, slist_t *from)
{
    if (from == NULL)
        return 0;
    /* The end is fixed first, since `to` may be `from`. */
    slist_node_t *last = slist_tail(from);
    for (slist_node_t *node = slist_head(from); node != NULL; node = slist_next(node)) {
        if (slist_append(to, slist_data(node)) != 0)
            return -1;
        if (node == last)
            break;
    }
    return 0;
}
