/* A program's own list that must never be called: the library has to use its own code for the
 * lists that it makes. */
#include "../edition.h"
#include "pattern_matching.h"

void slist_init(slist_t *list)
{
    (void)list, abort();
}
void slist_destroy(slist_t *list, slist_destroy_t mode)
{
    (void)list, (void)mode, abort();
}
int slist_append(slist_t *list, void *data)
{
    (void)list, (void)data, abort();
}
int slist_prepend(slist_t *list, void *data)
{
    (void)list, (void)data, abort();
}
#ifdef DBLLIST_H
int dbllist_remove(slist_t *list, slist_node_t *node, slist_destroy_t mode)
{
    (void)list, (void)node, (void)mode, abort();
}
#else
void *slist_pop_first(slist_t *list)
{
    (void)list, abort();
}
int slist_append_list(slist_t *to, slist_t *from)
{
    (void)to, (void)from, abort();
}
#endif

int main(void)
{
    pm_t pm;
    unsigned char text[] = "aa";
    if (pm_init(&pm) != 0 || pm_addstring(&pm, text, 1) != 0 || pm_addstring(&pm, text, 2) != 0
        || pm_makeFSM(&pm) != 0 || pm_goto_set(pm.zerostate, 'b', pm.zerostate) != 0)
        return 1;
    slist_t *found = pm_fsm_search(pm.zerostate, text, 2);
    if (found == NULL || found->size != 3)
        return 2;
    while (found->head != NULL) {
        slist_node_t *node = found->head;
        found->head = node->next;
        free(node->data);
        free(node);
    }
    free(found);
    pm_destroy(&pm);
    return 0;
}
