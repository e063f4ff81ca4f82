/* Linked into a solution's library, and hidden there: only the solution's own calls come here. */
#include "bridge.h"

#include <limits.h>

#define HIDDEN __attribute__((visibility("hidden")))
/* A solution may define a function of that name itself. */
#define REPLACEABLE __attribute__((visibility("hidden"), weak))

static long steps_left = LONG_MAX;

CHECKER_EXPORT struct checker_hooks checker_hooks = {.steps_left = &steps_left};

/* -fsanitize-coverage=trace-pc calls this in each basic block. Optimised for x86-64 it changes no
 * register, so a function that lacks its `return` and works by luck still does. */
HIDDEN void __sanitizer_cov_trace_pc(void)
{
    if (__builtin_expect(--steps_left < 0, 0))
        checker_hooks.out_of_steps();
}

HIDDEN void *malloc(size_t size)
{
    return checker_hooks.must_fail() ? NULL : checker_hooks.allocate(size, 0);
}

REPLACEABLE void *calloc(size_t count, size_t size)
{
    size_t total;
    if (__builtin_mul_overflow(count, size, &total) || checker_hooks.must_fail())
        return NULL;
    return checker_hooks.allocate(total, 1);
}

REPLACEABLE void *realloc(void *block, size_t size)
{
    if (block == NULL)
        return malloc(size);
    return checker_hooks.must_fail() ? NULL : checker_hooks.resize(block, size);
}

/* These two are here so that their blocks are counted. They are never made to fail. */
REPLACEABLE char *strndup(const char *text, size_t most)
{
    size_t length = 0;
    while (length < most && text[length] != '\0')
        length++;
    return __builtin_memcpy(checker_hooks.allocate(length + 1, 1), text, length);
}

REPLACEABLE char *strdup(const char *text)
{
    size_t size = __builtin_strlen(text) + 1;
    return __builtin_memcpy(checker_hooks.allocate(size, 0), text, size);
}

HIDDEN void free(void *block)
{
    checker_hooks.release(block);
}

/* A delay that is left over from debugging would be paid on each of some hundred inputs. */
REPLACEABLE unsigned sleep(unsigned seconds)
{
    (void)seconds;
    return 0;
}

REPLACEABLE int usleep(unsigned microseconds)
{
    (void)microseconds;
    return 0;
}

/* The body of each function that the solution lacks. */
HIDDEN void checker_stop(const char *cause)
{
    checker_hooks.stop(cause);
}
