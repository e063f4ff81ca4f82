/* Linked into a solution's library, and hidden there: only the solution's own calls come here. */
#include "bridge.h"

#define HIDDEN __attribute__((visibility("hidden")))

CHECKER_EXPORT struct checker_hooks checker_hooks;

HIDDEN void *malloc(size_t size)
{
    return checker_hooks.allocate(size);
}

HIDDEN void free(void *block)
{
    checker_hooks.release(block);
}

/* The body of each function that the solution lacks. */
HIDDEN void checker_stop(const char *cause)
{
    checker_hooks.stop(cause);
}
