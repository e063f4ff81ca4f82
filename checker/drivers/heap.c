/* The solution's malloc and free. */
#include "driver.h"

#include <errno.h>

heap_mode_t heap_mode;
long blocks_in_use;

static struct {
    void *block;
    bool freed;
} watched[4096];
static size_t watched_count;
static bool has_freed, has_failed;
static int allocations_until_failure;

static size_t find(const void *block)
{
    size_t i = 0;
    while (i < watched_count && watched[i].block != block)
        i++;
    return i;
}

void *watch(void *block)
{
    if (find(block) == watched_count && watched_count < sizeof watched / sizeof *watched)
        watched[watched_count++].block = block;
    return block;
}

bool was_freed(const void *block)
{
    size_t i = find(block);
    return i < watched_count && watched[i].freed;
}

void free_watched(void)
{
    while (watched_count > 0)
        free(watched[--watched_count].block);
}

void *uninitialised(size_t size)
{
    return watch(memset(malloc(size), GARBAGE_BYTE, size));
}

void fail_allocation(int n)
{
    allocations_until_failure = n;
}

bool has_allocation_failed(void)
{
    return has_failed;
}

int must_fail(void)
{
    if (allocations_until_failure == 0 || --allocations_until_failure > 0)
        return false;
    fputs("! allocation failed\n", report);
    errno = ENOMEM;
    return has_failed = true;
}

static void *granted(void *block, size_t size)
{
    if (block == NULL && size > 0)
        stop("asked malloc for more than the 1 GiB allowed");
    return block;
}

void *solution_malloc(size_t size, int cleared)
{
    /* A program's heap is all zeros until it frees something. What the driver has left there must
     * not fail a solution that works under the course's own main. */
    bool zeros = cleared || (heap_mode == PLAIN && !has_freed);
    void *block = granted(zeros ? calloc(1, size) : malloc(size), size);
    blocks_in_use++;
    return heap_mode == GARBAGE && !zeros ? memset(block, GARBAGE_BYTE, size) : block;
}

void *solution_realloc(void *block, size_t size)
{
    void *resized = granted(realloc(block, size), size);
    /* With a size of 0, realloc may free the block. */
    blocks_in_use -= resized == NULL;
    return resized;
}

void solution_free(void *block)
{
    if (is_argument(block))
        stop("freed a pattern or a text that belongs to its caller");
    size_t i = find(block);
    if (i == watched_count) {
        has_freed |= block != NULL;
        blocks_in_use -= block != NULL;
        free(block);
    } else if (watched[i].freed) {
        stop("freed a block twice");
    } else {
        watched[i].freed = true;
    }
}
