/* A course program's main, with the habits that real ones have. It is valid as C99 and C++11, for
 * both editions, and prints the worked example. */
#ifdef INCLUDE_SOURCES
#include "slist.c"
#include "pattern_matching.c"
#endif
#include "pattern_matching.h"
#include "../edition.h"

/* Our headers and sources include these for the mains that forget them. */
#if defined COURSE_HEADERS && !defined INCLUDE_SOURCES
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#endif

int main(void)
{
#ifdef WITH_OTHER_LIBRARY
    extern _Bool other_library_catches_a_panic(void);
    if (!other_library_catches_a_panic())
        return 6;
#endif
    const char *patterns[] = {"a", "abc", "bca", "cab", "acb"};
    unsigned char text[] = "xyzabcabde";
    pm_t *pm = (pm_t *)malloc(sizeof(pm_t));
    if (pm == NULL || pm_init(pm) != 0)
        return 1;
    for (int i = 0; i < 5; i++)
        if (pm_addstring(pm, (unsigned char *)patterns[i], strlen(patterns[i])) != 0)
            return 2;
    if (pm_makeFSM(pm) != 0)
        return 3;
    slist_t *slist = pm_fsm_search(pm->zerostate, text, 10);
    if (slist == NULL || slist_size(slist) != 5)
        return 4;

    /* These compile only while the macros have no parentheses. */
    pm_state_t *pm_state = pm->zerostate;
    slist_node_t *slist_node = pm_state->slist_head(_transitions);
    slist_size(slist) = 5;
    if (((pm_labeled_edge_t *)slist_data(slist_node))->label != 'a')
        return 5;

#ifdef pm_fsm_search
    for (slist_node = slist_head(slist); slist_node != NULL; slist_node = slist_next(slist_node))
        free(((pm_match_t *)slist_data(slist_node))->pattern);
#endif
    slist_destroy(slist, SLIST_FREE_DATA);
    free(slist);
    pm_destroy(pm);
    free(pm);
    return 0;
}
