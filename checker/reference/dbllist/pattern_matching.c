/* The plain solution, carried over to the doubly linked edition. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "edition.h"
#include "pattern_matching.h"

static void *slist_pop_first(dbllist_t *list)
{
    dbllist_node_t *first = dbllist_head(list);
    if (first == NULL)
        return NULL;
    void *data = dbllist_data(first);
    dbllist_remove(list, first, DBLLIST_LEAVE_DATA);
    return data;
}

static int slist_append_list(dbllist_t *to, dbllist_t *from)
{
    int status = 0;
    for (dbllist_node_t *node = dbllist_head(from); node && status == 0; node = dbllist_next(node))
        status = dbllist_append(to, dbllist_data(node));
    return status;
}

#define size_t _size_t
#include "../pattern_matching.c"
