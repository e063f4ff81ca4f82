/* Prints the worked example from a thread whose cancellation is pending throughout. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>

#include "pattern_matching.h"
#include "../edition.h"

static void *work(void *finished)
{
    const char *patterns[] = {"a", "abc", "bca", "cab", "acb"};
    pm_t pm;
    pthread_cancel(pthread_self());
    pm_init(&pm);
    for (int i = 0; i < 5; i++)
        pm_addstring(&pm, (unsigned char *)patterns[i], strlen(patterns[i]));
    pm_makeFSM(&pm);
    slist_t *found = pm_fsm_search(pm.zerostate, (unsigned char *)"xyzabcabde", 10);
    slist_destroy(found, SLIST_FREE_DATA);
    free(found);
    pm_destroy(&pm);
    *(int *)finished = 1;
    pthread_testcancel();
    return NULL;
}

int main(void)
{
    pthread_t thread;
    void *result;
    int finished = 0;
    /* Each piece of the trace is then a write(), which is a cancellation point. */
    setvbuf(stdout, NULL, _IONBF, 0);
    if (pthread_create(&thread, NULL, work, &finished) != 0 || pthread_join(thread, &result) != 0)
        return 1;
    return finished && result == PTHREAD_CANCELED ? 0 : 2;
}
